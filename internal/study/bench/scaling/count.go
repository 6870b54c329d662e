package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"

	"golang.org/x/sys/unix"
	"gonum.org/v1/gonum/stat"

	"dropflow/internal/study/bench"
	"dropflow/io/snapshot"
	"dropflow/jobs"
	"dropflow/parallel"
)

// size is a suspension, and the ranks that share it.
type size struct{ drops, ranks int }

// count is what the ranks do for each sum of a step, everything else in the step included. Traffic is
// that of the busiest rank, and times are seconds of a core.
type count struct {
	size
	meanWork, mostWork                   float64
	messages, bytes, reductions, reduced float64
	snapshot                             float64 // the time to write one, over the sums in a step
}

// reading is a rank's totals at one moment.
type reading struct {
	work float64
	parallel.Traffic
}

// tally is what a run of one step leaves: each rank's readings before the step, after it, and at the end.
type tally struct {
	readings [][]reading
	sums     int
	snapshot float64
}

// measure counts the first step. A snapshot comes before the step and another after it, so the second
// is taken from the first and the step.
func measure(s size) (count, error) {
	t, err := run(s)
	if err != nil {
		return count{}, err
	}
	sums := float64(t.sums)
	c, work := count{size: s, snapshot: t.snapshot / sums}, make([]float64, s.ranks)
	for rank, r := range t.readings {
		perSum := func(of func(reading) float64) float64 { return (2*of(r[1]) - of(r[0]) - of(r[2])) / sums }
		work[rank] = perSum(func(r reading) float64 { return r.work })
		c.messages = max(c.messages, perSum(func(r reading) float64 { return float64(r.Messages) }))
		c.bytes = max(c.bytes, perSum(func(r reading) float64 { return float64(r.Bytes) }))
		c.reductions = max(c.reductions, perSum(func(r reading) float64 { return float64(r.Reductions) }))
		c.reduced = max(c.reduced, perSum(func(r reading) float64 { return float64(r.ReducedBytes) }))
	}
	c.meanWork, c.mostWork = stat.Mean(work, nil), slices.Max(work)
	return c, nil
}

func run(s size) (tally, error) {
	folder, err := os.MkdirTemp("", "dropflow-scaling")
	if err != nil {
		return tally{}, err
	}
	defer os.RemoveAll(folder) //nolint:errcheck // only temporary files are left
	file, err := bench.Suspension().Write(folder)
	if err != nil {
		return tally{}, err
	}
	job, err := jobs.Load(file, fmt.Sprint("suspension.0.count=", s.drops), fmt.Sprint("channel.length=", (s.drops+50)/100*8), "time.end=1e-3")
	if err != nil {
		return tally{}, err
	}
	t, output := tally{readings: make([][]reading, s.ranks)}, filepath.Join(folder, "run")
	err = parallel.InProcess(s.ranks, func(comm *parallel.Comm) error {
		runtime.LockOSThread() // so that the thread's clock is the rank's
		defer runtime.UnlockOSThread()
		own := &t.readings[comm.Rank()]
		read := func(jobs.Progress) { *own = append(*own, reading{threadTime(), comm.Traffic()}) }
		result, err := job.Run(context.Background(), jobs.Options{Folder: output, Comm: comm, Threads: 1, Progress: read})
		read(jobs.Progress{})
		if err != nil || comm.Rank() != 0 {
			return err
		}
		if len(*own) != 3 {
			return errors.New("the run did not take just one step")
		}
		if k := slices.IndexFunc(result.Phases, func(p jobs.Phase) bool { return p.Name == "output" }); k >= 0 {
			t.snapshot = result.Phases[k].Time.Seconds() / 2
		}
		start, err := firstSummary(output)
		t.sums = sumsUpTo(result.Last) - sumsUpTo(start)
		return err
	})
	return t, err
}

// sumsUpTo counts that a solve, besides its iterations, sums for the right-hand side and for the first residual.
func sumsUpTo(s snapshot.Summary) int { return s.GMRESIterations + 2*s.VelocitySolves }

func firstSummary(folder string) (snapshot.Summary, error) {
	paths, err := snapshot.List(folder)
	if err != nil {
		return snapshot.Summary{}, err
	}
	file, err := snapshot.Open(paths[0])
	if err != nil {
		return snapshot.Summary{}, err
	}
	return file.Summary, file.Close()
}

func threadTime() float64 {
	var t unix.Timespec
	_ = unix.ClockGettime(unix.CLOCK_THREAD_CPUTIME_ID, &t) // the clock always exists
	return float64(t.Nano()) / 1e9
}
