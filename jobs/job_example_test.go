package jobs_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"dropflow/jobs"
)

// The drag on a square array of cylinders, for which Sangani and Acrivos (1982) give 51.53.
func ExampleJob_Run() {
	job, err := jobs.Load("testdata/cylinders.toml", "solid.0.radius=sqrt(0.2/pi)")
	if err != nil {
		log.Fatal(err)
	}
	folder, err := os.MkdirTemp("", "cylinders")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(folder) }()

	result, err := job.Run(context.Background(), jobs.Options{Folder: folder})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("drag: %.5f\n", result.Last.Forces[0][0])
	// Output: drag: 51.52695
}

func ExampleLoad_faults() {
	_, err := jobs.Load("testdata/cylinders.toml", "solid.0.radius=0.6", "time.ned=1")
	fmt.Println(err)
	// Output:
	// --set time.ned=1: time.ned: unknown key; did you mean "end"?
	// testdata/cylinders.toml:9: solid.0: solid 0 touches or overlaps its own periodic image: the box is too small for it
}
