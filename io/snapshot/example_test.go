package snapshot_test

import (
	"fmt"
	"log"

	"dropflow/io/snapshot"
)

// This prints the drops of a run's last snapshot.
func Example() {
	paths, err := snapshot.List("../../test/endtoend/testdata/format1")
	if err != nil || len(paths) == 0 {
		log.Fatal("no snapshots: ", err)
	}
	file, err := snapshot.Open(paths[len(paths)-1])
	if err != nil {
		log.Fatal(err)
	}
	drops, err := file.Drops()
	if err != nil {
		log.Fatal(err)
	}
	for k, drop := range drops {
		fmt.Printf("t = %g: drop %d has area %.4f\n", file.Time, k, drop.Area)
	}
	if err := file.Close(); err != nil {
		log.Fatal(err)
	}
	// Output: t = 0.05: drop 0 has area 0.5027
}
