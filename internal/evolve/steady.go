package evolve

import (
	"math"
	"slices"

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
	return s.largest(state.Drops, unsteadiness) < limit && s.relativeSpeed(state) < limit &&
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
	velocities := spatial.Around(s.centroidVelocities(state)...)
	most := []float64{real(velocities.Hi), imag(velocities.Hi), -real(velocities.Lo), -imag(velocities.Lo)}
	s.Comm.Max(most)
	for k := range s.Problem.Solids {
		// A solid or wall stays in its place, so it adds the velocity 0. A flat wall has no place in x.
		most[1], most[3] = max(most[1], 0), max(most[3], 0)
		if !s.Problem.Solids[k].IsFlat() {
			most[0], most[2] = max(most[0], 0), max(most[2], 0)
		}
	}
	return math.Hypot(max(most[0]+most[2], 0), max(most[1]+most[3], 0)) // without bodies the sides are negative
}

// centroidVelocities returns the velocities of this rank's bodies, less the ambient flow's at the lowest-numbered body of all.
// The images of a body in a sheared box differ in speed from row to row, so it takes the image that is nearest to that body.
func (s *Stepper) centroidVelocities(state *model.State) []complex128 {
	drops := state.Drops
	centroids, velocities := make([]complex128, len(drops)), make([]complex128, len(drops))
	s.Team.EachTemporarily(len(drops), func(w *curve.Workspace, k int) {
		centroids[k], velocities[k] = centroidMotion(&drops[k], w.Frame(drops[k].Curve))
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

// centroidMotion returns the centroid of a body with frame f, and its velocity less any ambient flow's there.
func centroidMotion(d *model.Drop, f curve.Frame) (centroid, velocity complex128) {
	if d.IsParticle() {
		return d.Origin, d.Particle.Translation
	}
	measures := f.Measure(d.Curve)
	return measures.Centroid, f.CentroidVelocity(d.Curve, measures, d.Velocity)
}

// unsteadiness returns the largest normal velocity relative to the body's centroid. A drop can keep its
// shape while its surfactant still moves, so a tenth of the speed at which that piles up counts too.
func unsteadiness(w *curve.Workspace, problem *model.Problem, d *model.Drop, f curve.Frame) float64 {
	if d.Particle.Round {
		return 0 // a disc's spin would otherwise show through the error in its normals
	}
	_, velocity := centroidMotion(d, f)
	u := curve.Shifted(d.Velocity, -velocity)
	return max(curve.Largest(curve.Complex(f.NormalPart(u))), pilingSpeed(w, problem, d, f, u)/10)
}

// pilingSpeed returns how much the surfactant's flux ρ u_t − ρ_s/Pe varies round a drop, over the largest ρ.
// What the bulk supplies on the way is taken off the flux, and the net supply counts too.
func pilingSpeed(w *curve.Workspace, problem *model.Problem, d *model.Drop, f curve.Frame, u []complex128) float64 {
	if d.Concentration == nil || problem.Surface(d).Surfactant.Level(slices.Max(d.Concentration)) <= 0 {
		return 0
	}
	s, flux := problem.Surface(d).Surfactant, w.RealDerivative(d.Concentration)
	gains := make([]complex128, len(flux))
	for j, rho := range d.Concentration {
		gains[j] = complex(f.Speed[j]*s.Adsorption(rho), 0)
	}
	gained := w.Antiderivative(gains)
	for j, slope := range flux {
		flux[j] = d.Concentration[j]*curve.Dot(u[j], f.Tangent[j]) - slope/f.Speed[j]/s.Peclet - real(gained[j])
	}
	return (slices.Max(flux) - slices.Min(flux) + 2*math.Pi*math.Abs(real(curve.Mean(gains)))) / s.Level(slices.Max(d.Concentration))
}
