package jobs

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"dropflow/internal/model"
	"dropflow/internal/model/inputerror"
	"dropflow/internal/ranks/collectives"
	"dropflow/internal/stokes"
	"dropflow/io/snapshot"
	"dropflow/kernels"
	"dropflow/parallel"
)

// Options says where and how a job runs. Only Folder is needed.
type Options struct {
	Folder string
	// At most one of the next three. With none, a folder that holds a run is refused.
	Resume     bool   // go on from the folder's newest whole snapshot, if it has one
	ResumeFrom string // go on from this snapshot, setting later ones aside
	Overwrite  bool   // remove the folder's run

	Deadline time.Time      // the run saves and stops before this, unless it is zero
	Comm     *parallel.Comm // nil for this process alone
	Threads  int            // of this rank; 0 for all that Go may use
	Kernel   string         // "avx512", "avx2" or "portable"; "" or "auto" for the best that the CPU has

	// These may be nil.
	Warn     func(message string) // on rank 0 only
	Progress func(Progress)       // on every rank, at the start and after each step
	// Preparing is told, on every rank, what part of the solids' preconditioner has been built before the first solve.
	Preparing func(done float64)

	checkpointEvery time.Duration // 0 for checkpointInterval
	// stepWith returns what the steps call in a solver's place, so that a test can make them fail. It is nil for the solver itself.
	stepWith func(*stokes.Solver) model.Solver
}

// Progress is where a run has got to.
type Progress struct {
	Time, End float64
	Step      int
	StepSize  float64
}

// Result is how a run ended. It is filled in on rank 0 only.
type Result struct {
	Path    string           // of the last snapshot; "" if none was saved
	Last    snapshot.Summary // what it says
	Elapsed time.Duration
	Phases  []Phase // they add up to Elapsed
}

// Phase is the time that rank 0 spent on one kind of work.
type Phase struct {
	Name string
	Time time.Duration
}

// Errors that a run can wrap. Any other means that it failed, and saved its last good state if it could.
var (
	// ErrRefused says that the job, the options or the folder are at fault, and that nothing was changed.
	ErrRefused = inputerror.Err
	// ErrStopped says that the context ended or the deadline drew near. Resuming goes on.
	ErrStopped = errors.New("stopped")
)

// complete fills in the defaults, and silences the ranks other than 0.
func (o Options) complete() Options {
	if o.Comm == nil {
		o.Comm = parallel.Single()
	}
	if o.Warn == nil || o.Comm.Rank() > 0 {
		o.Warn = func(string) {}
	}
	if o.Progress == nil {
		o.Progress = func(Progress) {}
	}
	if o.stepWith == nil {
		o.stepWith = func(solver *stokes.Solver) model.Solver { return solver }
	}
	o.Kernel, o.checkpointEvery = cmp.Or(o.Kernel, "auto"), cmp.Or(o.checkpointEvery, checkpointInterval)
	return o
}

func (o Options) check() error {
	switch {
	case o.Folder == "":
		return errors.New("the output folder has no name")
	case o.Overwrite && o.Resume || (o.Overwrite || o.Resume) && o.ResumeFrom != "":
		return errors.New("give at most one of --resume, --resume-from and --overwrite")
	case o.Threads < 0 || o.Threads > maxThreads:
		return fmt.Errorf("--threads must be from 1 to %d", maxThreads)
	}
	_, err := kernels.Choose(o.Kernel)
	return err
}

const maxThreads = 1024

// onFirstRank does work on rank 0 alone, and gives all ranks its error. It is collective.
func onFirstRank(comm *parallel.Comm, work func() error) (err error) {
	if comm.Rank() == 0 {
		err = work()
	}
	return collectives.Agree(comm, err)
}
