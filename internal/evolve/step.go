package evolve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"dropflow/internal/evolve/fault"
	"dropflow/internal/evolve/integrator"
	"dropflow/internal/evolve/mesh"
	"dropflow/internal/evolve/motion"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

const (
	// faultShrinkage is for a step that failed without an error estimate.
	faultShrinkage = 0.25
	// collapseRatio is the shortest step worth trying, relative to the drops' fastest time scale.
	collapseRatio = 1e-8
	// spentTension is a σ so near 0 that a run which is heading there need not go on.
	spentTension = 5e-4
)

// An OutOfReachError says that a job asks for what no tolerance can give.
type OutOfReachError struct{ error }

func outOfReach(format string, values ...any) error {
	return OutOfReachError{fmt.Errorf(format, values...)}
}

// Step returns the state one accepted step later. On an error it returns the state it was given,
// which is still whole. It must not be called once the run has reached its end.
func (s *Stepper) Step(ctx context.Context, state model.State) (model.State, error) {
	if state.Time >= s.Schedule.End {
		return state, fmt.Errorf("no step is left: t = %g is not before time.end", state.Time)
	}
	if err := s.checkStall(&state); err != nil {
		return state, err
	}
	start := state
	solve := s.counted(ctx, &start.Counters)
	for rejections := 0; ; rejections++ {
		end := s.stepEnd(&start)
		next, err := s.attempt(solve, &start, end, rejections)
		if err == nil {
			next.Counters = start.Counters
			if rejections > 0 {
				next.StepSize = min(next.StepSize, start.StepSize) // no growth straight after a rejection
			}
			return next, nil
		}
		why := asRejection(err)
		if why == nil {
			return state, err
		}
		start.Counters.RejectedSteps++
		start.StepSize = cmp.Or(why.Retry, faultShrinkage*(end-start.Time))
		if start.StepSize < s.shortestStep(start) || why.Fault.Kind == fault.NoTension && s.largest(start.Drops, s.tensionLost) > 1-spentTension {
			return state, s.collapse(start, why)
		}
	}
}

// asRejection returns nil for an error that a shorter step cannot cure.
func asRejection(err error) (why *integrator.Rejection) {
	var crossing *model.CrossingError
	if errors.As(err, &crossing) || errors.Is(err, model.ErrUnsolved) {
		return &integrator.Rejection{Unsolved: err}
	}
	errors.As(err, &why)
	return why
}

// attempt tries one step from start to the time end. It finishes an accepted one: the drops get their new
// meshes and ranks, and are solved for unless the step has done that.
func (s *Stepper) attempt(solve integrator.Solve, start *model.State, end float64, rejections int) (model.State, error) {
	if !(end > start.Time) {
		return model.State{}, fmt.Errorf("a step of %.3g is lost in rounding at t = %.9g", start.StepSize, start.Time)
	}
	step, err := s.integrator(start).Attempt(solve, start, motion.Variables(s.Comm, s.Problem, start), end, rejections)
	if err != nil {
		return model.State{}, err
	}
	if err := s.finishInPlane(&step.Next, step.Nearby); err != nil {
		return model.State{}, err
	}
	if step.Multistep {
		s.followStress(start, &step.Next)
	}
	f := s.maintainMeshes(&step)
	next := step.Next
	s.repartition(&next)
	if restarted := s.restartAtBreak(&next); restarted || !step.Multistep {
		if err := solveFor(solve, &next); err != nil {
			return model.State{}, err
		}
	}
	f = s.check(&next, f)
	if f.Kind == fault.None && s.Problem.ChangesTopology() {
		f, err = s.changeTopology(solve, &next, step.Multistep)
	}
	switch {
	case err != nil:
		return model.State{}, err
	case f.Kind >= fault.TooFine:
		return model.State{}, fmt.Errorf("at t = %.9g %s", next.Time, f.Explain(s.Problem))
	case f.Kind != fault.None:
		return model.State{}, &integrator.Rejection{Fault: f}
	}
	if err := s.boundApproach(&next); err != nil {
		return model.State{}, err
	}
	s.watchPace(&next, step.Limit)
	return next, nil
}

// tensionLost returns the largest 1 − σ on a drop, or 0.
func (s *Stepper) tensionLost(b motion.Body, _ *curve.Workspace) float64 {
	return 1 - slices.Min(append(s.Problem.Surface(b.Drop).Tensions(b.Concentration), 1))
}

// shortestStep returns the step below which a run has collapsed.
func (s *Stepper) shortestStep(state model.State) float64 {
	fastest := s.largest(state.Drops, func(b motion.Body, w *curve.Workspace) float64 { return max(b.Stiffness(w), b.ChangeRate(w)) })
	return max(collapseRatio*min(1/fastest, s.Schedule.End), 100*sameTime*state.Time)
}

// collapse returns the error of a run whose step has shrunk to nothing.
func (s *Stepper) collapse(state model.State, why *integrator.Rejection) error {
	var crossing *model.CrossingError
	if errors.As(why.Unsolved, &crossing) && crossing.Bodies[0] == crossing.Bodies[1] {
		// A drop may cross itself through a film or through a neck, and the remedies differ.
		id, _ := crossing.Bodies[0].Drop()
		why = &integrator.Rejection{Fault: fault.Fault{Kind: fault.Inaccurate, Drop: id, At: crossing.At}}
	}
	switch {
	case errors.Is(why.Unsolved, model.ErrUnsolved):
		return fmt.Errorf("at t = %.9g, however short the step, %w", state.Time, why.Unsolved)
	case why.Unsolved != nil:
		return fmt.Errorf("at t = %.9g %w, however short the step; %s", state.Time, why.Unsolved, fault.FilmRemedy(s.Problem))
	case why.Fault.Kind == fault.NoTension:
		return fmt.Errorf("at t = %.9g %s", state.Time, why.Fault.Explain(s.Problem))
	}
	return fmt.Errorf("at t = %.9g the step fell to %.3g: %s", state.Time, state.StepSize, s.diagnose(&state, why.Fault).Explain(s.Problem))
}

// diagnose adds to a fault, which all ranks hold, the sharp feature at which it lies.
func (s *Stepper) diagnose(state *model.State, f fault.Fault) fault.Fault {
	gaps := s.solver.Gaps(state.Configuration(), math.Inf(1))
	var placed fault.Fault
	if k := slices.IndexFunc(state.Drops, func(d model.Drop) bool { return d.ID == f.Drop }); k >= 0 {
		d, nearest := &state.Drops[k], 0
		distance := func(p complex128) float64 {
			return curve.Abs(s.Problem.Strained(state.Strain).NearestImage(d.Origin + p - f.At))
		}
		for j, p := range d.Points {
			if distance(p) < distance(d.Points[nearest]) {
				nearest = j
			}
		}
		placed = mesh.Survey{Drop: d, Frame: new(curve.Workspace).Frame(d.Curve), Gaps: gaps[k]}.FaultAt(f.Kind, nearest, f.Size)
	}
	return fault.Agree(s.Comm, placed)
}
