package jobs

import (
	"context"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"dropflow/internal/model"
	"dropflow/internal/output/naming"
	"dropflow/internal/stokes"
	"dropflow/parallel"
)

// A stumbling solver fails between two times, unless its meshes are finer than a resolution. It also fails if they are still finer at t = 0.45.
type stumbling struct {
	*stokes.Solver
	from, to, resolution float64
}

func (s stumbling) Solve(ctx context.Context, c model.Configuration) (model.Solution, error) {
	if finer := s.Problem.Numerics.TimeTolerance < s.resolution; c.Time > s.from && c.Time < s.to && !finer || c.Time > 0.45 && finer {
		return model.Solution{}, model.ErrUnsolved
	}
	return s.Solver.Solve(ctx, c)
}

// stumble runs a job that saves each step into a folder, and returns its warnings and its failure.
func stumble(t *testing.T, folder string, ranks int, s stumbling) (warnings []string, err error) {
	t.Helper()
	err = parallel.InProcess(ranks, func(comm *parallel.Comm) error {
		job, o := runJob(t, runBox+runDrops, "time.end=0.5", "output.every=1")
		o.Folder, o.Comm, o.Resume, o.Warn = folder, comm, true, func(w string) { warnings = append(warnings, w) }
		o.stepWith = func(solver *stokes.Solver) model.Solver { return stumbling{solver, s.from, s.to, s.resolution} }
		_, err := job.Run(t.Context(), o)
		return err
	})
	return warnings, err
}

// holdsOneHistory fails unless a folder's snapshots and its table of steps have each step once, at the same rising times.
func holdsOneHistory(t *testing.T, folder string) {
	t.Helper()
	table, err := os.ReadFile(filepath.Join(folder, "steps.csv"))
	runCheck(t, err)
	rows, summaries := strings.Split(strings.TrimSpace(string(table)), "\n")[1:], runSummaries(t, folder)
	if len(rows) != len(summaries) {
		t.Fatalf("%d rows for the snapshots %v", len(rows), runSteps(t, naming.Snapshots, folder))
	}
	for k, s := range summaries {
		cell, _, _ := strings.Cut(rows[k], ",")
		if time, _ := strconv.ParseFloat(cell, 64); s.Step != k || time != s.Time || k > 0 && s.Time <= summaries[k-1].Time {
			t.Errorf("snapshot %d is of step %d at t = %v, and its row has t = %s", k, s.Step, s.Time, cell)
		}
	}
}

func TestARunGoesBackAndTriesMoreTightly(t *testing.T) {
	unbroken := t.TempDir()
	_, err := stumble(t, unbroken, 1, stumbling{})
	runCheck(t, err)
	want := runSummaries(t, unbroken)
	for _, ranks := range []int{1, 3} {
		folder := t.TempDir()
		warnings, err := stumble(t, folder, ranks, stumbling{from: 0.25, to: 0.27, resolution: 1e-6})
		runCheck(t, err)
		if len(warnings) != 1 || !strings.Contains(warnings[0], "at t = 0.25 no step could be taken; trying again") {
			t.Errorf("the warnings are %q", warnings)
		}
		holdsOneHistory(t, folder)
		got := runSummaries(t, folder)
		if end, same := got[len(got)-1], want[len(want)-1]; end.Time != 0.5 || math.Abs(end.MaxDeformation-same.MaxDeformation) > 1e-5 {
			t.Errorf("the deformation is %v at t = %v, and %v without the failure", end.MaxDeformation, end.Time, same.MaxDeformation)
		}
	}
}

func TestARunThatFailsTwiceCanBeResumed(t *testing.T) {
	for _, ranks := range []int{1, 3} {
		folder := t.TempDir()
		warnings, err := stumble(t, folder, ranks, stumbling{from: 0.25, to: 1})
		if err == nil || !strings.Contains(err.Error(), "The last good state, at t = 0.2") || len(warnings) != 1 {
			t.Fatalf("the run ends with %v, and the warnings %q", err, warnings)
		}
		holdsOneHistory(t, folder)
		_, err = stumble(t, folder, ranks, stumbling{})
		runCheck(t, err)
		holdsOneHistory(t, folder)
	}
}
