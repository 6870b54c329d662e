package jobs

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"dropflow/internal/output/naming"
	"dropflow/io/snapshot"
	"dropflow/parallel"
)

const (
	runBox = `
domain = { size = [3, 3] }
time = { end = 0.05, tolerance = 1e-6, max_step = 0.01 }
`
	runDrops = `drop = [{ center = [-0.6, 0], axes = [0.5, 0.4], viscosity_ratio = 2 }, { center = [0.6, 0.1], radius = 0.4 }]
`
)

func runCheck(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// runJob loads a job, and returns options with a new folder.
func runJob(t *testing.T, text string, overrides ...string) (*Job, Options) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "job.toml")
	runCheck(t, os.WriteFile(path, []byte(text), 0o666))
	job, err := Load(path, overrides...)
	runCheck(t, err)
	return job, Options{Folder: filepath.Join(t.TempDir(), "run"), Threads: 1}
}

// runSummaries returns what each snapshot in a folder says.
func runSummaries(t *testing.T, folder string) (summaries []snapshot.Summary) {
	t.Helper()
	paths, err := snapshot.List(folder)
	runCheck(t, err)
	for _, path := range paths {
		file, err := snapshot.Open(path)
		runCheck(t, err)
		summaries = append(summaries, file.Summary)
		runCheck(t, file.Close())
	}
	return summaries
}

func runSteps(t *testing.T, series naming.Series, folder string) []int {
	t.Helper()
	files, err := naming.List(folder, series)
	var steps []int
	for _, file := range files {
		steps = append(steps, file.Step)
	}
	runCheck(t, err)
	return steps
}

func TestRunSavesWhatOutputAsksFor(t *testing.T) {
	job, o := runJob(t, runBox+runDrops, "output.every=0", "output.interval=0.02")
	_, err := job.Run(t.Context(), o)
	runCheck(t, err)
	var times []float64
	for _, s := range runSummaries(t, o.Folder) {
		if times = append(times, s.Time); (s.StopReason != "") != (s.Time == 0.05) {
			t.Errorf("at t = %v the stop reason is %q", s.Time, s.StopReason)
		}
	}
	if !slices.Equal(times, []float64{0, 0.02, 0.04, 0.05}) {
		t.Errorf("saved the times %v", times)
	}

	job, o = runJob(t, runBox+runDrops, "output.every=4", "time.max_step=0.005")
	result, err := job.Run(t.Context(), o)
	runCheck(t, err)
	want, last := []int{0, 4, 8}, result.Last.Step
	for step := 12; step < last; step += 4 {
		want = append(want, step)
	}
	if steps := runSteps(t, naming.Snapshots, o.Folder); !slices.Equal(steps, append(want, last)) {
		t.Errorf("a run of %d steps saved the steps %v", last, steps)
	}
}

func TestRunResumesFromTheNewestCheckpoint(t *testing.T) {
	job, o := runJob(t, runBox+runDrops, "output.every=0")
	o.checkpointEvery = time.Nanosecond
	unbroken, err := job.Run(t.Context(), o)
	runCheck(t, err)
	last := unbroken.Last.Step
	if steps := runSteps(t, naming.Checkpoints, o.Folder); !slices.Equal(steps, []int{last - 2, last - 1}) {
		t.Fatalf("a run of %d steps left the checkpoints %v", last, steps)
	}
	runCheck(t, os.Remove(unbroken.Path))
	var steps []int
	o.Resume, o.Progress = true, func(p Progress) { steps = append(steps, p.Step) }
	resumed, err := job.Run(t.Context(), o)
	runCheck(t, err)
	if !slices.Equal(steps, []int{last - 1, last}) || math.Abs(resumed.Last.MaxDeformation-unbroken.Last.MaxDeformation) > 1e-7 {
		t.Errorf("went through the steps %v to\n%+v\nwant\n%+v", steps, resumed.Last, unbroken.Last)
	}
	if saved := runSteps(t, naming.Snapshots, o.Folder); !slices.Equal(saved, []int{0, last}) {
		t.Errorf("saved the steps %v", saved)
	}
}

func TestRunStopsOnAllRanksWhenOneIsAsked(t *testing.T) {
	job, o := runJob(t, runBox+runDrops, "output.every=0")
	asked, stop := context.WithCancel(t.Context())
	defer stop()
	o.Progress = func(p Progress) {
		if p.Step == 2 {
			stop()
		}
	}
	runCheck(t, parallel.InProcess(3, func(comm *parallel.Comm) error {
		ctx, own := t.Context(), o
		if own.Comm = comm; comm.Rank() == 2 {
			ctx = asked
		}
		if _, err := job.Run(ctx, own); !errors.Is(err, ErrStopped) {
			t.Errorf("rank %d got the error %v", comm.Rank(), err)
		}
		return nil
	}))
	if saved := runSummaries(t, o.Folder); len(saved) != 2 || saved[1].Step != 2 || saved[1].StopReason != reasonSignal {
		t.Errorf("saved %+v", saved)
	}
}

func TestRunFromAnEarlierSnapshotSetsLaterOnesAside(t *testing.T) {
	job, o := runJob(t, runBox+runDrops)
	first, err := job.Run(t.Context(), o)
	runCheck(t, err)
	o.ResumeFrom = filepath.Join(o.Folder, naming.Snapshots.Name(2))
	again, err := job.Run(t.Context(), o)
	runCheck(t, err)
	aside := filepath.Join(o.Folder, "set_aside_1")
	if steps := runSteps(t, naming.Snapshots, aside); len(steps) != first.Last.Step-2 || again.Last.VelocitySolves != first.Last.VelocitySolves {
		t.Errorf("set aside %v, and ended with\n%+v\nwant\n%+v", steps, again.Last, first.Last)
	}

	o.Folder, o.ResumeFrom = t.TempDir(), filepath.Join(aside, naming.Snapshots.Name(3))
	_, err = job.Run(t.Context(), o)
	runCheck(t, err)
	if steps := runSteps(t, naming.Snapshots, o.Folder); steps[0] != 3 || steps[len(steps)-1] != first.Last.Step {
		t.Errorf("a new folder got the steps %v", steps)
	}
}

func TestRunEndsAtTheFirstStateThatMeetsAStopCondition(t *testing.T) {
	const shear = `channel = { length = 3, bottom = -1, top = 1, bottom_velocity = -1, top_velocity = 1 }
time = { end = 5, tolerance = 1e-6 }
`
	for reason, c := range map[string]struct {
		job  string
		past func(snapshot.Summary) bool
	}{
		"deformation": {"drop = [{ center = [1, 0], radius = 0.5 }]\nstop = { deformation = 0.1 }",
			func(s snapshot.Summary) bool { return s.MaxDeformation > 0.1 }},
		"gap": {"drop = [{ center = [1, 0.2], radius = 0.3 }, { center = [1.8, -0.2], radius = 0.3 }]\nstop = { gap = 0.25 }",
			func(s snapshot.Summary) bool { return s.MinGap < 0.25 }},
	} {
		job, o := runJob(t, shear+c.job)
		for _, o.Resume = range []bool{false, true} { // resuming takes it no further
			_, err := job.Run(t.Context(), o)
			runCheck(t, err)
			saved := runSummaries(t, o.Folder)
			if last := len(saved) - 1; last == 0 || slices.IndexFunc(saved, c.past) != last || saved[last].StopReason != reason {
				t.Errorf("for %s it ended with %+v", reason, saved[last])
			}
		}
	}
}

// A drop that is carried along is steady once it is round. With λ = 1 the deformation D of a lone
// drop of radius R decays at the rate 1/(2R Ca), so its normal velocity is D/(2 Ca).
func TestRunEndsWhenAMovingDropIsSteady(t *testing.T) {
	job, o := runJob(t, `domain = { size = [10, 10] }
flow = { mean_velocity = [1, 0.5] }
drop = [{ axes = [0.51, 0.49] }]
time = { end = 20 }
stop = { steady = 1e-7 }`)
	result, err := job.Run(t.Context(), o)
	runCheck(t, err)
	if last := result.Last; last.StopReason != "steady" || last.MaxDeformation > 2.1e-7 || last.MaxDeformation < 1e-7 {
		t.Errorf("it ended with %+v", last)
	}
}

func TestRunStartsFromAnotherRunsDrops(t *testing.T) {
	job, source := runJob(t, runBox+runDrops)
	before, err := job.Run(t.Context(), source)
	runCheck(t, err)
	start := "start.snapshot=" + source.Folder

	blocked, o := runJob(t, runBox+"solid = [{ center = [0.6, 0.5], radius = 0.2 }]", start)
	if _, err = blocked.Run(t.Context(), o); !errors.Is(err, ErrRefused) || !strings.Contains(err.Error(), "drop 1") {
		t.Errorf("a solid across a drop gave the error %v", err)
	}

	job, o = runJob(t, runBox+"surfactant = { elasticity = 0.1 }\nflow = { capillary = 2 }", start)
	runCheck(t, parallel.InProcess(3, func(comm *parallel.Comm) error {
		own := o
		own.Comm = comm
		_, err := job.Run(t.Context(), own)
		return err
	}))
	first := runSummaries(t, o.Folder)[0]
	if first.Time != 0 || first.DropCount != 2 || !first.Surfactant || math.Abs(first.MaxDeformation-before.Last.MaxDeformation) > 1e-7 {
		t.Errorf("it began with\n%+v\nafter\n%+v", first, before.Last)
	}

	// Neither going on nor starting again needs the other run.
	runCheck(t, os.RemoveAll(source.Folder))
	job, err = Load(filepath.Join(o.Folder, naming.Job), "time.end=0.06")
	runCheck(t, err)
	for _, again := range []Options{{Folder: o.Folder, Resume: true}, {Folder: o.Folder, Overwrite: true}} {
		if result, err := job.Run(t.Context(), again); err != nil || result.Last.Time != 0.06 {
			t.Errorf("%+v reached t = %v (%v)", again, result.Last.Time, err)
		}
	}
}
