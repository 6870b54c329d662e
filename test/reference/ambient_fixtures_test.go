package reference

import (
	"math"
	"testing"

	"dropflow/io/snapshot"
	"dropflow/jobs"
	"dropflow/parallel"
)

// saved is one snapshot.
type saved struct {
	snapshot.Summary
	drops []snapshot.Drop
	path  string
}

// runIn runs the text of a job in a folder, or goes on with the run that is there. It returns all the snapshots.
func runIn(t *testing.T, folder, text string, ranks int, overrides ...string) (all []saved) {
	t.Helper()
	path := jobFile(t, text)
	check(t, parallel.InProcess(ranks, func(comm *parallel.Comm) error {
		job, err := jobs.Load(path, overrides...)
		if err == nil {
			_, err = job.Run(t.Context(), jobs.Options{Folder: folder, Comm: comm, Threads: 1, Resume: true})
		}
		return err
	}))
	paths, err := snapshot.List(folder)
	check(t, err)
	for _, path := range paths {
		file, err := snapshot.Open(path)
		check(t, err)
		drops, err := file.Drops()
		check(t, err)
		check(t, file.Close())
		all = append(all, saved{file.Summary, drops, path})
	}
	return all
}

func runToEnd(t *testing.T, text string, overrides ...string) saved {
	t.Helper()
	all := runIn(t, t.TempDir(), text, 1, overrides...)
	return all[len(all)-1]
}

func expectNear(t *testing.T, what string, got, want, within float64) {
	t.Helper()
	t.Logf("%s is off by %.2g", what, got-want)
	if !(math.Abs(got-want) <= within) {
		t.Errorf("%s is %.12g, want %.12g within %g", what, got, want, within)
	}
}

// meanRound returns the mean of a smooth function of period 2π.
func meanRound(f func(float64) float64) (mean float64) {
	const n = 256
	for j := range n {
		mean += f(2*math.Pi*float64(j)/n) / n
	}
	return mean
}
