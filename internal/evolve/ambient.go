package evolve

import (
	"math"

	"dropflow/internal/evolve/motion"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/ranks/collectives"
)

// farthest is how far the flow may carry the drops in the unbounded plane.
const farthest = 1e150

// finishInPlane finishes a step in the unbounded plane. It returns an error if the drops have gone beyond the limits.
func (s *Stepper) finishInPlane(state *model.State, solved []model.Drop) error {
	if !s.Problem.Unbounded {
		return nil
	}
	s.Team.Each(len(state.Drops), func(w *curve.Workspace, k int) { motion.KeepAtRest(w, s.Problem, &state.Drops[k], &solved[k]) })
	cloud, finest := s.Problem.LatticeOf(s.Comm, state.Drops, 0), 0.0
	for k := range state.Drops {
		finest = max(finest, math.Sqrt(math.Pi/state.Drops[k].InitialArea))
	}
	finest = collectives.Largest(s.Comm, finest)
	switch {
	case !(curve.Abs(cloud.Corner) < farthest):
		return outOfReach("at t = %.9g the flow has carried the drops more than %g from (0, 0); "+
			"use an earlier time.end, or put a lone drop's centroid at (0, 0)", state.Time, farthest)
	case cloud.LongerSide()*finest > model.MaxSpread:
		return outOfReach("at t = %.9g the flow has carried the drops more than %g radii apart, where they no longer feel each other "+
			"and rounding would spoil their shapes; use an earlier time.end, or run each drop alone", state.Time, model.MaxSpread)
	}
	return nil
}

// longestInExtension returns the step in which an ambient flow stretches or turns by 1. It is +Inf for a simple shear.
// A steady drop would allow any step, but its path is an exponential.
func longestInExtension(a model.Matrix) float64 {
	return 1 / math.Sqrt(math.Abs(a[0][0]*a[0][0]+a[0][1]*a[1][0]))
}

// savedVelocity returns that of a saved body, or nil if it includes an ambient flow, which far from the origin leaves it few digits.
func (s *Stepper) savedVelocity(d *model.Drop) []complex128 {
	if s.Problem.Ambient != nil {
		return nil
	}
	return d.Velocity
}
