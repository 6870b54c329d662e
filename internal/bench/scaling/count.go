package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"

	"golang.org/x/sys/unix"
	"gonum.org/v1/gonum/stat"

	"dropflow/internal/bench"
	"dropflow/jobs"
	"dropflow/parallel"
)

// count is what the ranks do for each sum of a step, everything else in the step included. Traffic is
// that of the busiest rank, and times are seconds of a core.
type count struct {
	drops, ranks                         int
	meanWork, mostWork                   float64
	messages, bytes, reductions, reduced float64
	snapshot                             float64 // the time to write one, over the sums in a step
}

// tally is the totals of one run.
type tally struct {
	work     []float64
	traffic  []parallel.Traffic
	sums     int
	snapshot float64
}

// measure takes the difference between a run of one step and a run of none.
func measure(drops, ranks int) (count, error) {
	start, err := run(drops, ranks, 0)
	if err != nil {
		return count{}, err
	}
	step, err := run(drops, ranks, 1e-3)
	if err != nil {
		return count{}, err
	}
	sums := float64(step.sums - start.sums)
	c, work := count{drops: drops, ranks: ranks, snapshot: start.snapshot / sums}, make([]float64, ranks)
	for r, after := range step.traffic {
		before := start.traffic[r]
		work[r] = (step.work[r] - start.work[r]) / sums
		c.messages = max(c.messages, float64(after.Messages-before.Messages)/sums)
		c.bytes = max(c.bytes, float64(after.Bytes-before.Bytes)/sums)
		c.reductions = max(c.reductions, float64(after.Reductions-before.Reductions)/sums)
		c.reduced = max(c.reduced, float64(after.ReducedBytes-before.ReducedBytes)/sums)
	}
	c.meanWork, c.mostWork = stat.Mean(work, nil), slices.Max(work)
	return c, nil
}

func run(drops, ranks int, end float64) (tally, error) {
	folder, err := os.MkdirTemp("", "dropflow-scaling")
	if err != nil {
		return tally{}, err
	}
	defer os.RemoveAll(folder) //nolint:errcheck // only temporary files are left
	file, err := bench.Suspension().Write(folder)
	if err != nil {
		return tally{}, err
	}
	job, err := jobs.Load(file, fmt.Sprint("suspension.0.count=", drops), fmt.Sprint("channel.length=", (drops+50)/100*8), fmt.Sprint("time.end=", end))
	if err != nil {
		return tally{}, err
	}
	t := tally{work: make([]float64, ranks), traffic: make([]parallel.Traffic, ranks)}
	err = parallel.InProcess(ranks, func(comm *parallel.Comm) error {
		runtime.LockOSThread() // so that the thread's clock is the rank's
		defer runtime.UnlockOSThread()
		began := threadTime()
		result, err := job.Run(context.Background(), jobs.Options{Folder: filepath.Join(folder, "run"), Comm: comm, Threads: 1})
		t.work[comm.Rank()], t.traffic[comm.Rank()] = threadTime()-began, comm.Traffic()
		if comm.Rank() == 0 {
			// Besides its iterations, a solve sums for the right-hand side and for the first residual.
			t.sums = result.Last.GMRESIterations + 2*result.Last.VelocitySolves
			if k := slices.IndexFunc(result.Phases, func(p jobs.Phase) bool { return p.Name == "output" }); k >= 0 {
				t.snapshot = result.Phases[k].Time.Seconds()
			}
		}
		return err
	})
	return t, err
}

func threadTime() float64 {
	var t unix.Timespec
	_ = unix.ClockGettime(unix.CLOCK_THREAD_CPUTIME_ID, &t) // the clock always exists
	return float64(t.Nano()) / 1e9
}
