package main

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"

	"golang.org/x/sys/unix"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"dropflow/internal/output/naming"
	"dropflow/internal/output/runlog"
	"dropflow/jobs"
	"dropflow/parallel"
)

// The steps that are counted. By the first of them the step has grown to its usual length, and they hold one check of the meshes.
const firstStep, lastStep = 16, 20

// count is what the ranks do in a step. Traffic is that of the busiest rank, and times are seconds of a core.
type count struct {
	drops, ranks                         int
	meanWork, mostWork                   float64
	messages, bytes, reductions, reduced float64
	sums                                 float64 // Ewald sums, one for each solve and each iteration
	snapshot                             float64 // the part of writing one that the ranks do not share
}

// reading is a rank's totals at one moment.
type reading struct {
	work, process float64
	parallel.Traffic
}

func read(comm *parallel.Comm) reading {
	return reading{clock(unix.CLOCK_THREAD_CPUTIME_ID), clock(unix.CLOCK_PROCESS_CPUTIME_ID), comm.Traffic()}
}

func clock(id int32) float64 {
	var t unix.Timespec
	_ = unix.ClockGettime(id, &t) // the clocks always exist
	return float64(t.Nano()) / 1e9
}

// tally is a rank's readings before the counted steps, after them, and once it has saved the last.
type tally struct{ before, after, saved reading }

// measure counts the steps of a job with so many drops.
func measure(text string, settings []string, drops, ranks int) (count, error) {
	folder, err := os.MkdirTemp("", "dropflow-scaling")
	if err != nil {
		return count{}, err
	}
	defer os.RemoveAll(folder) //nolint:errcheck // only temporary files are left
	tallies, err := run(folder, text, settings, ranks)
	if err != nil {
		return count{}, err
	}
	c, work, saving := count{drops: drops, ranks: ranks}, make([]float64, ranks), make([]float64, ranks)
	for rank, t := range tallies {
		perStep := func(before, after int) float64 { return float64(after-before) / (lastStep - firstStep) }
		work[rank], saving[rank] = (t.after.work-t.before.work)/(lastStep-firstStep), t.saved.work-t.after.work
		c.messages = max(c.messages, perStep(t.before.Messages, t.after.Messages))
		c.bytes = max(c.bytes, perStep(t.before.Bytes, t.after.Bytes))
		c.reductions = max(c.reductions, perStep(t.before.Reductions, t.after.Reductions))
		c.reduced = max(c.reduced, perStep(t.before.ReducedBytes, t.after.ReducedBytes))
	}
	c.meanWork, c.mostWork = stat.Mean(work, nil), slices.Max(work)
	c.snapshot = tallies[0].saved.process - tallies[0].after.process - floats.Sum(saving[1:])
	c.sums, err = sumsPerStep(filepath.Join(folder, "run", naming.Steps))
	return c, err
}

func sumsPerStep(path string) (float64, error) {
	table, err := runlog.Scan(path, runlog.Steps(), runlog.Span{})
	if err != nil {
		return 0, err
	}
	solves, iterations := slices.Index(table.Columns, "velocity_solves"), slices.Index(table.Columns, "gmres_iterations")
	soFar := map[int]float64{}
	err = table.Each(func(row runlog.Row, cells []string) bool {
		soFar[row.Step] = runlog.Number(cells[solves]) + runlog.Number(cells[iterations])
		return true
	})
	return (soFar[lastStep] - soFar[firstStep]) / (lastStep - firstStep), err
}

// run stops the job after the last of the counted steps.
func run(folder, text string, settings []string, ranks int) ([]tally, error) {
	file := filepath.Join(folder, "job.toml")
	if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
		return nil, err
	}
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	debug.SetGCPercent(25) // the ranks share one heap
	tallies := make([]tally, ranks)
	return tallies, parallel.InProcess(ranks, func(comm *parallel.Comm) error {
		runtime.LockOSThread() // so that the thread's clock is the rank's
		defer runtime.UnlockOSThread()
		job, err := jobs.LoadOn(comm, file, settings...)
		if err != nil {
			return err
		}
		own := &tallies[comm.Rank()]
		progress := func(p jobs.Progress) {
			switch p.Step {
			case firstStep:
				own.before = read(comm)
			case lastStep:
				own.after = read(comm)
				stop()
				debug.SetGCPercent(-1) // collecting all ranks' heap would pass for the snapshot's cost
			}
		}
		_, err = job.Run(ctx, jobs.Options{Folder: filepath.Join(folder, "run"), Comm: comm, Threads: 1, Progress: progress})
		own.saved = read(comm)
		if !errors.Is(err, jobs.ErrStopped) {
			return errors.Join(err, errors.New("the run ended before it was stopped"))
		}
		return nil
	})
}
