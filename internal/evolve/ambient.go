package evolve

import (
	"math"

	"dropflow/internal/evolve/integrator"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

// farthest is how far the flow may carry the drops in the unbounded plane.
const farthest = 1e150

// followDrops finishes a step in the unbounded plane. It returns an error if the drops have gone beyond the limits.
func (s *Stepper) followDrops(state *model.State, solved []model.Drop) error {
	if !s.Problem.Unbounded {
		return nil
	}
	s.Team.Each(len(state.Drops), func(w *curve.Workspace, k int) { integrator.KeepAtRest(w, s.Problem, &state.Drops[k], &solved[k]) })
	cloud, finest := s.Problem.LatticeOf(s.Comm, state.Drops, 0), []float64{0}
	for k := range state.Drops {
		finest[0] = max(finest[0], math.Sqrt(math.Pi/state.Drops[k].InitialArea))
	}
	s.Comm.Max(finest)
	switch {
	case !(curve.Abs(cloud.Corner) < farthest):
		return outOfReach("at t = %.9g the flow has carried the drops more than %g from (0, 0); "+
			"use an earlier time.end, or put a lone drop's centroid at (0, 0)", state.Time, farthest)
	case cloud.LongerSide()*finest[0] > model.MaxSpread:
		return outOfReach("at t = %.9g the flow has carried the drops more than %g radii apart, where they no longer feel each other "+
			"and rounding would spoil their shapes; use an earlier time.end, or run each drop alone", state.Time, model.MaxSpread)
	}
	return nil
}

// longestInPlane returns the step in which the flow in the unbounded plane strains by 1, or +Inf elsewhere.
// A steady drop would allow any step, but its path is an exponential.
func (s *Stepper) longestInPlane(state *model.State) float64 {
	a := state.Flow.Gradient
	return 1 / math.Sqrt(math.Abs(a[0][0]*a[0][0]+a[0][1]*a[1][0]))
}
