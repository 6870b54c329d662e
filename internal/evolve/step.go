package evolve

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"dropflow/internal/curve"
	"dropflow/internal/model"
)

// rejection is why a step was not accepted. A shorter one may be.
type rejection struct {
	fault    fault
	unsolved error // the solver's, if it is why
}

func (*rejection) Error() string { return "the step was rejected" }

// Step returns the state one accepted step later. On an error it returns the state it was given,
// which is still whole. It must not be called once the run has reached its end.
func (s *Stepper) Step(ctx context.Context, state model.State) (model.State, error) {
	if state.Time >= s.schedule.End {
		return state, fmt.Errorf("no step is left: t = %g is not before time.end", state.Time)
	}
	if err := s.checkPace(state); err != nil {
		return state, err
	}
	start := state
	for {
		if s.displaced {
			start.Drops = s.readopt(state.Drops)
		}
		end := nextTime(s.schedule, start.Time, start.StepSize)
		next, err := s.attempt(ctx, &start, end)
		var why *rejection
		if crossing := (*model.CrossingError)(nil); errors.As(err, &crossing) || errors.Is(err, model.ErrUnsolved) {
			why = &rejection{unsolved: err}
		} else if !errors.As(err, &why) {
			if err != nil {
				return state, err
			}
			if start.Counters.RejectedSteps > state.Counters.RejectedSteps {
				next.StepSize = min(next.StepSize, start.StepSize) // no growth straight after a rejection
			}
			return next, nil
		}
		start.Counters.RejectedSteps++
		start.StepSize = s.shortened(end-start.Time, why)
		if start.StepSize < s.shortestStep(start) {
			return state, s.collapse(start, why)
		}
	}
}

// checkPace ends a run that would never finish. It leaves the step time to grow from a cautious start.
func (s *Stepper) checkPace(state model.State) error {
	const settled, hopeless = 100, 1e11
	left := (s.schedule.End - state.Time) / state.StepSize
	if state.Step < settled || left < hopeless || s.schedule.Stop != (model.StopConditions{}) {
		return nil
	}
	return fmt.Errorf("at t = %.9g the step is %.3g, so time.end is %.0e steps away; "+
		"check flow.capillary, surfactant.peclet and time.end, which may be in other units than the geometry", state.Time, state.StepSize, left)
}

// attempt tries one step from start to the time end, counting its solves in start.
func (s *Stepper) attempt(ctx context.Context, start *model.State, end float64) (model.State, error) {
	dt, n := end-start.Time, len(start.Drops)
	if !(dt > 0) {
		return model.State{}, fmt.Errorf("a step of %.3g is lost in rounding at t = %.9g", start.StepSize, start.Time)
	}
	steps, last, err := s.runStages(ctx, start, dt)
	if err != nil {
		return model.State{}, err
	}
	drops, faults := make([]model.Drop, n), make([]fault, n)
	s.each(n, func(w *curve.Workspace, k int) {
		steps[k].record(w, &last[k])
		drops[k] = steps[k].finish(w, dt)
		if faults[k] = steps[k].fault; faults[k].kind == noFault {
			faults[k] = steps[k].estimate(dt)
		}
	})
	f := gravest(faults...)
	worst := []float64{float64(f.kind), f.size / s.schedule.Tolerance, topSpeed(last)}
	s.comm.Max(worst)
	if kind := faultKind(worst[0]); kind > inaccurate || worst[1] > 1 {
		return model.State{}, &rejection{fault: f.share(s.comm, kind)}
	}

	control := controller{start.StepSize, start.LastError}
	control.accept(dt, worst[1])
	next := model.State{Time: end, Step: start.Step + 1, StepSize: control.proposal, LastError: control.lastError, Drops: drops}
	err = s.settle(ctx, &next, last, worst[2], &start.Counters)
	next.Counters = start.Counters
	return next, err
}

// runStages solves for each stage after the first. It returns the last, whose rates are not yet recorded.
func (s *Stepper) runStages(ctx context.Context, start *model.State, dt float64) ([]*dropStep, []model.Drop, error) {
	steps, solved := make([]*dropStep, len(start.Drops)), start.Drops
	for i := 1; i < stages; i++ {
		drops := make([]model.Drop, len(steps))
		s.each(len(steps), func(w *curve.Workspace, k int) {
			if i == 1 {
				steps[k] = newDropStep(w, s.problem, solved[k])
			} else {
				steps[k].record(w, &solved[k])
			}
			drops[k] = steps[k].stage(w, i, dt)
		})
		if err := s.solve(ctx, drops, &start.Counters); err != nil {
			return nil, nil, err
		}
		solved = drops
	}
	return steps, solved, nil
}

// settle remeshes the state that a step has reached, solves for it, and limits its next step.
// The last stage, which is at the same time, supplies the gaps and the velocity for the mesh.
func (s *Stepper) settle(ctx context.Context, next *model.State, last []model.Drop, top float64, counters *model.Counters) error {
	gaps := make([][]model.Gap, len(last))
	if s.problem.Numerics.Refine {
		gaps = s.solver.Gaps(last)
	}
	meshed, former, f := s.remesh(next.Drops, last, gaps, top, runningMesh)
	next.Drops, s.displaced = s.solver.Adopt(meshed, former), true
	if err := s.solve(ctx, next.Drops, counters); err != nil {
		return err
	}
	stiffest, f := s.review(*next, f)
	switch {
	case f.kind >= tooFine:
		return fmt.Errorf("at t = %.9g %s", next.Time, f.explain(s.problem))
	case f.kind != noFault:
		return &rejection{fault: f}
	}
	next.StepSize = s.limited(next.StepSize, stiffest)
	next.Flow, s.displaced = s.flow(next.Time), false
	return nil
}

// shortened returns the step to try after one of length dt was rejected.
func (s *Stepper) shortened(dt float64, why *rejection) float64 {
	if why.fault.kind == inaccurate {
		return retryStep(dt, why.fault.size/s.schedule.Tolerance)
	}
	return faultShrinkage * dt
}

// shortestStep returns the step below which a run has collapsed.
func (s *Stepper) shortestStep(state model.State) float64 {
	fastest := s.largest(state.Drops, func(w *curve.Workspace, p *model.Problem, d *model.Drop, f curve.Frame) float64 {
		return max(stiffness(w, p, d, f), changeRate(w, p, d, f))
	})
	return max(collapseRatio*min(1/fastest, s.schedule.End), 100*sameTime*state.Time)
}

// collapse returns the error of a run whose step has shrunk to nothing.
func (s *Stepper) collapse(state model.State, why *rejection) error {
	if errors.Is(why.unsolved, model.ErrUnsolved) {
		return fmt.Errorf("at t = %.9g, however short the step, %w", state.Time, why.unsolved)
	}
	if why.unsolved != nil {
		return fmt.Errorf("at t = %.9g %w, however short the step; %s", state.Time, why.unsolved, filmRemedy(s.problem))
	}
	f := why.fault
	if f.kind == noTension {
		return fmt.Errorf("at t = %.9g %s", state.Time, f.explain(s.problem))
	}
	if s.displaced {
		state.Drops = s.readopt(state.Drops)
		s.displaced = true // the caller's drops may be on other ranks
	}
	return fmt.Errorf("at t = %.9g the step fell to %.3g: %s", state.Time, state.StepSize, s.withGap(state.Drops, f).explain(s.problem))
}

// withGap adds to a fault, which all ranks hold, the film in which it lies.
func (s *Stepper) withGap(drops []model.Drop, f fault) fault {
	gaps := s.solver.Gaps(drops)
	var placed fault
	if k := slices.IndexFunc(drops, func(d model.Drop) bool { return d.ID == f.drop }); k >= 0 {
		d, nearest := &drops[k], 0
		for j, p := range d.Points {
			if curve.Abs(d.Origin+p-f.at) < curve.Abs(d.Origin+d.Points[nearest]-f.at) {
				nearest = j
			}
		}
		placed = survey{Drop: d, frame: s.workspaces[0].Frame(d.Curve), gaps: gaps[k]}.faultAt(f.kind, nearest, f.size)
	}
	return placed.share(s.comm, f.kind)
}
