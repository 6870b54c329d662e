package jobs

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"dropflow/internal/evolve"
	"dropflow/internal/model"
	"dropflow/internal/stokes"
)

// A step that fails is mostly the end of a fault that began some steps earlier, and that a tighter tolerance avoids. So a run
// goes back and tries again before it gives up (time-stepping.md, "Failure").

// anchorSteps is the least number of steps between two anchors.
const anchorSteps = 8

// An anchor is a state that a run can go back to, with how far its output had got.
type anchor struct {
	state  model.State
	output outputMark
}

// retries is what a run keeps in order to go back.
type retries struct {
	older, newer *anchor
	// While the run is tightened, until is the time at which it has left the failure behind. Otherwise it is 0.
	until float64
	count int // of the retries so far; each stays tight for longer
}

// pass takes note of a state that a step is about to leave. Steps that collapse gain ever less time, so the anchors stay behind them.
func (r *retries) pass(state model.State, output outputMark) {
	if r.newer != nil {
		older, newer := &r.older.state, &r.newer.state
		if state.Step < newer.Step+anchorSteps || state.Time-newer.Time < (newer.Time-older.Time)/4 {
			return
		}
	}
	r.older, r.newer = r.newer, &anchor{withoutGuesses(state), output}
	if r.older == nil {
		r.older = r.newer
	}
}

// withoutGuesses returns a state less the solver's past solutions, which take most of its memory.
func withoutGuesses(state model.State) model.State {
	state.Drops = slices.Clone(state.Drops)
	for k := range state.Drops {
		for name := range model.FieldCount {
			if name.OnNodes() {
				state.Drops[k].Fields[name] = model.Field{}
			}
		}
	}
	return state
}

// tightening returns the factor on a tolerance for a second try, which stays clear of rounding.
func tightening(tolerance float64) float64 {
	return min(max(0.01, min(0.1, 1e-8/tolerance), 1e-11/tolerance), 1)
}

// advance returns the next state. If a step fails, that is the one after an anchor. With an error it returns a state that is fit to be saved.
func (s *simulation) advance(ctx context.Context, state model.State) (model.State, error) {
	r := &s.retries
	r.pass(state, s.output.outputMark)
	var err error
	if r.until > 0 && state.Time >= r.until {
		r.until = 0
		if state, err = s.takeUp(ctx, state, 1); err != nil {
			return state, err
		}
	}
	next, err := s.stepper.Step(ctx, state)
	if err == nil || errors.As(err, new(evolve.OutOfReachError)) {
		return next, err
	}
	if why, _ := s.poll(ctx); why != uninterrupted {
		return state, err
	}
	if r.until > 0 {
		return s.giveUp(ctx, state, err)
	}

	back, factor := r.older, tightening(s.schedule.Tolerance)
	s.Warn(fmt.Sprintf("at t = %.6g no step could be taken; trying again from t = %.6g, with a tolerance of %.2g for a while",
		state.Time, back.state.Time, factor*s.schedule.Tolerance))
	r.count++
	r.newer, r.until = back, state.Time+float64(r.count)*(state.Time-back.state.Time)/2+s.schedule.End*model.SameTime
	if err := s.output.goBack(back.output, back.state); err != nil {
		return back.state, err
	}
	if state, err = s.takeUp(ctx, back.state, factor); err != nil {
		return state, err
	}
	return s.advance(ctx, state)
}

// giveUp returns the state from which no step could be taken, unless its own surfaces cross. The run then ends at an anchor.
func (s *simulation) giveUp(ctx context.Context, state model.State, failure error) (model.State, error) {
	var crossing *model.CrossingError
	if _, err := s.solver.Solve(ctx, state.Configuration()); !errors.As(err, &crossing) {
		return state, failure
	}
	back := s.retries.newer
	if back.state.Step == state.Step {
		back = s.retries.older
	}
	return back.state, errors.Join(failure, s.output.goBack(back.output, back.state))
}

// takeUp goes on from a state with a new solver, and with the job's tolerances times a factor.
func (s *simulation) takeUp(ctx context.Context, state model.State, factor float64) (model.State, error) {
	problem, schedule := *s.stepper.Problem, s.schedule
	problem.Numerics, schedule.Tolerance = s.numerics, factor*schedule.Tolerance
	problem.Numerics.TimeTolerance *= factor
	problem.Numerics.Tolerance *= max(factor, tightening(100*s.numerics.Tolerance))
	machine := s.solver.Machine
	machine.Preparing = nil
	solver, err := stokes.New(&problem, machine)
	if err != nil {
		return state, err
	}
	solver.Times, s.solver = s.solver.Timings(), solver
	s.stepper.Retune(&problem, schedule, s.stepWith(solver), solver.Curves)
	resumed, err := s.stepper.Resume(ctx, state)
	if err != nil {
		return state, err
	}
	return resumed, nil
}
