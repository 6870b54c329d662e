package evolve

import (
	"math"
	"slices"

	"dropflow/internal/evolve/motion"
	"dropflow/internal/evolve/topology"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/geometry/spatial"
	"dropflow/internal/model"
	"dropflow/internal/ranks/collectives"
)

// isSteady reports whether the bodies' shapes and relative places change more slowly than stop.steady, and nothing
// is to come that would disturb them.
func (s *Stepper) isSteady(state *model.State) bool {
	limit := s.Schedule.Stop.Steady
	return s.largest(state.Drops, motion.Body.Unsteadiness) < limit && s.relativeSpeed(state) < limit &&
		s.signalsHaveSettled(state.Time) && !s.awaitsCoalescence(state)
}

// awaitsCoalescence reports whether a film is thin enough to break, and its join has not yet been tried.
func (s *Stepper) awaitsCoalescence(state *model.State) bool {
	return slices.ContainsFunc(state.Films, func(film model.Film) bool {
		return film.Since >= 0 && (state.Step == 0 || !topology.IsDue(s.Problem.Coalescence, film, state.Time))
	})
}

// relativeSpeed returns how fast the bodies move relative to each other, to the solids and to the walls. It is the diagonal of
// the least rectangle that holds all their velocities, and so lies between the largest relative speed and √2 times that.
func (s *Stepper) relativeSpeed(state *model.State) float64 {
	velocities := spatial.Around(s.centroidVelocities(state)...).OverRanks(s.Comm)
	for k := 0; k < len(s.Problem.Solids) && !velocities.IsEmpty(); k++ {
		// A solid or wall stays in its place, so it adds the velocity 0. A flat wall has no place in x.
		if still := complex(real(velocities.Lo), 0); s.Problem.Solids[k].IsFlat() {
			velocities = velocities.With(still)
		} else {
			velocities = velocities.With(0)
		}
	}
	return velocities.Diagonal()
}

// centroidVelocities returns the velocities of this rank's bodies, less the ambient flow's at the lowest-numbered body of all.
// The images of a body in a sheared box differ in speed from row to row, so it takes the image that is nearest to that body.
func (s *Stepper) centroidVelocities(state *model.State) []complex128 {
	drops := state.Drops
	centroids, velocities := make([]complex128, len(drops)), make([]complex128, len(drops))
	s.Team.EachTemporarily(len(drops), func(w *curve.Workspace, k int) {
		centroids[k], velocities[k] = motion.Of(w, s.Problem, &drops[k]).Centroid()
	})
	first := []float64{math.Inf(1), 0, 0}
	if len(drops) > 0 {
		first = []float64{float64(drops[0].ID), real(centroids[0]), imag(centroids[0])}
	}
	first = collectives.Least(s.Comm, first)
	lattice := s.Problem.Strained(state.Strain)
	for k, centroid := range centroids {
		velocities[k] += state.Flow.Gradient.Apply(lattice.NearestImage(centroid - complex(first[1], first[2])))
	}
	return velocities
}
