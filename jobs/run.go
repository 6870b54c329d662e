package jobs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"time"

	"dropflow/internal/evolve"
	"dropflow/internal/model"
	"dropflow/internal/model/inputerror"
	"dropflow/internal/output/naming"
	"dropflow/internal/output/quantity"
	"dropflow/internal/output/snapshotfile"
	"dropflow/internal/ranks/collectives"
	"dropflow/internal/stokes"
	"dropflow/kernels"
	"dropflow/parallel"
)

// Run simulates the job, and saves it in a folder. When the context ends on any rank, all drop the
// step under way, save the last accepted one and return [ErrStopped]. Every rank must call it, from
// the goroutine that owns its communicator, and all get the same error.
func (j *Job) Run(ctx context.Context, o Options) (Result, error) {
	began := time.Now()
	o = o.complete()
	waited := o.Comm.Traffic().Waiting
	if err := inputerror.Agree(o.Comm, j.checkMemory(o.Comm)); err != nil {
		return Result{}, err
	}
	from, err := j.findOrigin(o)
	if err != nil {
		return Result{}, err
	}
	defer from.claim.release()
	j = from.job
	solver, err := j.newSolver(o)
	if err != nil {
		return Result{}, err
	}
	for _, warning := range j.file.Warnings {
		o.Warn(warning)
	}
	if err = onFirstRank(o.Comm, func() error { return from.claim.apply() }); err != nil {
		return Result{}, err
	}

	var result Result
	if finished := from.InFolder && from.stopReason == "end" && from.state.Time >= j.file.Schedule.End; !finished {
		result.Phases, err = j.simulate(ctx, o, from, solver)
	}
	unread := onFirstRank(o.Comm, func() error { return from.claim.result(&result) })
	result.Elapsed = time.Since(began)
	result.Phases = append(result.Phases, Phase{"communication", o.Comm.Traffic().Waiting - waited})
	rest := result.Elapsed
	for _, phase := range result.Phases {
		rest -= phase.Time
	}
	result.Phases = append(result.Phases, Phase{"stepping and set-up", max(rest, 0)})
	return result, cmp.Or(err, unread)
}

// newSolver refuses a job that cannot be solved with these options. It is collective.
func (j *Job) newSolver(o Options) (*stokes.Solver, error) {
	level, err := kernels.Choose(o.Kernel)
	if err = inputerror.Agree(o.Comm, err); err != nil {
		return nil, err
	}
	team := parallel.NewTeam(cmp.Or(o.Threads, runtime.GOMAXPROCS(0)))
	solver, err := stokes.New(j.file.Problem.WithDeepSlab(), stokes.Machine{Comm: o.Comm, Team: team, Kernel: level, Preparing: o.Preparing})
	return solver, inputerror.Agree(o.Comm, err)
}

// A simulation is a run under way.
type simulation struct {
	Options
	schedule model.Schedule
	numerics model.Numerics
	solver   *stokes.Solver
	stepper  *evolve.Stepper
	retries  retries
	output   *output
	alarm    alarm
}

func (j *Job) simulate(ctx context.Context, o Options, from *origin, solver *stokes.Solver) ([]Phase, error) {
	ctx, abort := context.WithCancelCause(ctx)
	defer abort(nil)
	s := simulation{Options: o, schedule: j.file.Schedule, numerics: j.file.Problem.Numerics, solver: solver, alarm: newAlarm(o.Deadline, abort)}
	defer s.alarm.Stop()
	writer := snapshotfile.NewWriter(j.file.Problem, j.file.Text, from.Run, o.Comm, solver.Team)
	s.output = newOutput(writer, quantity.NewMeter(j.file.Problem, o.Comm, solver.Team), o.Comm, from, abort)
	s.stepper = evolve.New(j.file.Problem.WithDeepSlab(), j.file.Schedule, o.stepWith(solver), o.Comm, solver.Curves, o.Warn)

	err := s.run(ctx, from)
	if failure := collectives.Agree(o.Comm, s.output.close()); failure != nil {
		if errors.Is(err, ErrStopped) || errors.Is(err, errUnsaved) {
			err = nil
		}
		err = errors.Join(err, failure)
	}
	t := s.solver.Timings()
	return []Phase{
		{"real space", t.RealSpace}, {"spreading", t.Spreading}, {"FFT", t.FFT}, {"gathering", t.Gathering},
		{"neighbour lists", t.Neighbours}, {"special quadrature", t.Quadrature},
		{"preconditioner", t.Preconditioner}, {"GMRES", t.Krylov}, {"output", s.output.spent},
	}, err
}

func (s *simulation) run(ctx context.Context, from *origin) error {
	state, err := s.open(ctx, from)
	if err != nil {
		if why, _ := s.poll(ctx); why != uninterrupted {
			return fmt.Errorf("%w before the first solve ended, with nothing new to save", ErrStopped)
		}
		return err
	}
	for first := true; ; first = false {
		s.output.record(state)
		s.Progress(Progress{state.Time, s.schedule.End, state.Step, state.StepSize})
		if len(state.Events) > 0 || first && s.stepper.Problem.ChangesTopology() {
			if err := s.output.addEvents(&state); err != nil {
				return err
			}
		}
		if reason := s.stepper.StopReason(state); reason != "" {
			s.output.snapshot(state, reason)
			return nil
		}
		why, checkpointDue := s.poll(ctx)
		switch {
		case why != uninterrupted:
			return s.interrupt(state, why)
		case s.isDue(state) || first && s.ResumeFrom != "":
			s.output.snapshot(state, "")
		case checkpointDue:
			s.output.save(naming.Checkpoints, state, "")
		}
		if state, err = s.advance(ctx, state); err != nil {
			return s.fail(ctx, state, err)
		}
	}
}

// open returns the first solved state, and lets go of the drops that it came from.
func (s *simulation) open(ctx context.Context, from *origin) (model.State, error) {
	state := from.state
	from.state = model.State{}
	if from.Resumed {
		return s.stepper.Resume(ctx, state)
	}
	return s.stepper.Begin(ctx, state.Drops)
}

func (s *simulation) isDue(state model.State) bool {
	return state.Step == 0 || s.schedule.Every > 0 && state.Step%s.schedule.Every == 0 || s.stepper.OnInterval(state)
}

// poll makes the ranks agree on what their clocks and signals say.
func (s *simulation) poll(ctx context.Context) (why interruption, checkpointDue bool) {
	s.alarm.allowFor(time.Duration(s.output.slowest.Load()))
	news := []float64{float64(interruptionOf(ctx)), float64(time.Since(s.output.saved))}
	s.Comm.Max(news)
	return interruption(news[0]), time.Duration(news[1]) >= s.checkpointEvery
}

func (s *simulation) interrupt(state model.State, why interruption) error {
	reason, cause := reasonSignal, "on a signal"
	switch why {
	case unsaved:
		return errUnsaved
	case outOfTime:
		reason, cause = reasonWallTime, "for the wall time"
	}
	s.output.snapshot(state, reason)
	return fmt.Errorf("%w %s at t = %.8g (step %d), and saved; --resume goes on", ErrStopped, cause, state.Time, state.Step)
}

// fail saves the state from which a step could not be taken.
func (s *simulation) fail(ctx context.Context, state model.State, err error) error {
	if why, _ := s.poll(ctx); why != uninterrupted {
		return s.interrupt(state, why)
	}
	s.output.snapshot(state, reasonFailed)
	return fmt.Errorf("%w\nThe last good state, at t = %.8g, is %s", err, state.Time, naming.Snapshots.Name(state.Step))
}
