package bench

import (
	"math"
	"strings"
	"testing"

	"dropflow/jobs"
)

func load(t *testing.T, j Job, settings ...string) *jobs.Job {
	t.Helper()
	file, err := j.Write(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	job, err := jobs.Load(file, append(j.settings, settings...)...)
	if err != nil {
		t.Fatal(err)
	}
	return job
}

func TestEveryJobLoads(t *testing.T) {
	for _, j := range Jobs() {
		load(t, j)
	}
}

func TestOnlyErrorsBeyondTheirLimitsAreNamed(t *testing.T) {
	result := JobResult{Name: "slug", Checks: []Check{{"speed", 1e-5, 1e-4}}}
	if err := result.Inaccuracy(); err != nil {
		t.Error(err)
	}
	for _, off := range []float64{2e-4, math.NaN()} {
		result.Checks = append(result.Checks[:1], Check{"film", off, 1e-4})
		if err := result.Inaccuracy(); err == nil || !strings.Contains(err.Error(), "film") || strings.Contains(err.Error(), "speed") {
			t.Errorf("a film that is off by %g gives: %v", off, err)
		}
	}
}
