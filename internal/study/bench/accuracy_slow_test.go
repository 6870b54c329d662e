//go:build slow

package bench

import (
	"math"
	"slices"
	"testing"

	"dropflow/jobs"
)

func simulate(t *testing.T, j Job, settings ...string) (folder string, result jobs.Result) {
	t.Helper()
	folder = t.TempDir()
	result, err := load(t, j, settings...).Run(t.Context(), jobs.Options{Folder: folder, Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	t.Logf("%d steps, %d rejected, %d points", result.Last.Step, result.Last.RejectedSteps, result.Last.DropPoints)
	return folder, result
}

func TestJobsAgreeWithTheirAnswers(t *testing.T) {
	for _, j := range Jobs() {
		if j.accuracy == nil {
			continue
		}
		t.Run(j.Name, func(t *testing.T) {
			var settings []string
			if j.file == "emulsion.toml" {
				settings = []string{"time.end=2"}
			}
			folder, _ := simulate(t, j, settings...)
			checks, err := j.accuracy(folder)
			if err != nil {
				t.Fatal(err)
			}
			t.Log(checks)
			if err := (JobResult{Name: j.Name, Checks: checks}).Inaccuracy(); err != nil {
				t.Error(err)
			}
		})
	}
}

// A bubble of speed U, in a channel of half-width 1 and mean speed 1, leaves a film 1 − 1/U thick. This one is steady by t = 7.
func TestBrethertonsFilm(t *testing.T) {
	const capillary = 0.001
	all := Jobs()
	_, result := simulate(t, all[slices.IndexFunc(all, func(j Job) bool { return j.Name == "slug" })], "flow.capillary=0.001", "time.end=7")
	speed := result.Last.MeanDropVelocity[0]
	film, limit := 1-1/speed, 0.643*math.Pow(3*capillary*speed, 2./3)
	fit := limit / (1 + 2.5*limit)
	t.Logf("the speed is %.6f and the film %.6f; the limit of small Ca is %.6f, and the fit %.6f", speed, film, limit, fit)
	if !(math.Abs(film/fit-1) < 4e-3) {
		t.Error("the film is further from the fit than ten times the stated 0.04 %")
	}
}
