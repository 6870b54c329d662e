package evolve

import (
	"context"
	"errors"
	"slices"

	"dropflow/internal/evolve/fault"
	"dropflow/internal/evolve/mesh"
	"dropflow/internal/evolve/motion"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/ranks/collectives"
)

// Begin returns the state at t = 0 of this rank's drops, which may be sampled in any smooth parameter.
// Unless the spacing is fixed, it refines them until their gaps and their velocity are resolved.
func (s *Stepper) Begin(ctx context.Context, drops []model.Drop) (model.State, error) {
	drops, err := mesh.Discretise(s.Problem, drops, s.Team)
	err = collectives.Agree(s.Comm, err)
	if err != nil {
		return model.State{}, err
	}
	state := model.State{Drops: drops, Strain: s.Problem.FirstStrain()}
	s.distribute(&state)
	for _, solved := range []bool{false, true} {
		if err := s.refineStart(ctx, &state, solved); err != nil {
			return model.State{}, err
		}
	}
	s.Team.Each(len(state.Drops), func(w *curve.Workspace, k int) {
		mesh.SetInvariants(s.Problem, &state.Drops[k], w.Frame(state.Drops[k].Curve))
	})
	return s.open(state)
}

// distribute divides the box among the ranks, and sends each drop to its owner.
func (s *Stepper) distribute(state *model.State) {
	state.Strips = s.Problem.EvenStrips(s.Problem.LatticeOf(s.Comm, state.Drops, state.Strain), s.Comm.Size())
	state.Drops = slices.SortedFunc(slices.Values(state.Drops), model.ByID)
	s.repartition(state)
}

// refineStart adds points until the gaps are resolved and, if solved is set, the velocity too.
func (s *Stepper) refineStart(ctx context.Context, state *model.State, solved bool) error {
	for pass := 0; ; pass++ {
		if solved {
			if err := solveFor(s.counted(ctx, &state.Counters), state); err != nil {
				return err
			}
		}
		if !s.Problem.Numerics.Adapts() || pass == mesh.MaxPasses {
			return nil
		}
		changed, f := s.remesh(state, state.Drops, collectives.Largest(s.Comm, model.TopSpeed(state.Drops)), mesh.Starting, true)
		f = fault.Agree(s.Comm, f)
		if f.Kind != fault.None {
			return errors.New(f.Explain(s.Problem))
		}
		if !collectives.Any(s.Comm, changed) {
			return nil
		}
		s.repartition(state)
	}
}

// Resume takes up a saved state, of which each rank may hold any drops. It keeps the mesh, the
// step size and the counters, and the velocity too if the integrator can go on from that.
func (s *Stepper) Resume(ctx context.Context, state model.State) (model.State, error) {
	resumed, faults := state, make([]fault.Fault, len(state.Drops))
	resumed.Drops = slices.Clone(state.Drops)
	s.Team.Each(len(faults), func(w *curve.Workspace, k int) {
		d := &resumed.Drops[k]
		d.Velocity = s.savedVelocity(d)
		faults[k] = fault.Inspect(s.Problem, d, d)
		if faults[k].Kind == fault.None {
			*d = mesh.WithPanels(w, s.Problem, *d)
		}
	})
	if f := fault.Agree(s.Comm, fault.Gravest(faults...)); f.Kind != fault.None {
		return state, errors.New(f.Explain(s.Problem))
	}
	s.distribute(&resumed)
	unsolved := slices.ContainsFunc(resumed.Drops, func(d model.Drop) bool {
		return d.Velocity == nil || !s.integrator(&state).Continues(motion.Body{Drop: &d})
	})
	if collectives.Any(s.Comm, unsolved) {
		if err := solveFor(s.counted(ctx, &model.Counters{}), &resumed); err != nil {
			return state, err
		}
	}
	return s.open(resumed)
}

// open completes the solved state that a run starts or resumes from.
func (s *Stepper) open(state model.State) (model.State, error) {
	if drops := model.DropsAmong(state.Drops); len(drops) > 0 {
		state.NextID = max(state.NextID, drops[len(drops)-1].ID+1)
	}
	state.NextID = int(collectives.Largest(s.Comm, float64(state.NextID)))
	if state.StepSize == 0 {
		state.StepSize = s.integrator(&state).FirstStep(s.largest(state.Drops, motion.Body.ChangeRate))
	}
	if f := s.check(&state, fault.Fault{}); f.Kind != fault.None {
		return model.State{}, errors.New(f.Explain(s.Problem))
	}
	// The first snapshot shows the drops as they were given. An event that is due already ends a first step of next to no length.
	const instant = 1e-7
	if state.Step == 0 {
		s.watchFilms(&state, 0)
		if rule := s.Problem.Breakup; len(s.dueTouches(&state)) > 0 || rule != nil && state.MinNeck <= rule.Neck {
			state.StepSize = min(state.StepSize, instant*s.Schedule.End)
		}
	}
	err := s.boundApproach(&state)
	return state, err
}
