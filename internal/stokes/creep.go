package stokes

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/numerics/krylov"
	"dropflow/internal/ranks/collectives"
	"dropflow/internal/stokes/boundary"
	"dropflow/internal/stokes/films"
	"dropflow/internal/stokes/layers"
)

// creepRatio is how much faster a drop's force would drive a fluid of the bulk's viscosity than the drop
// really moves, before that costs more digits than numerics.tolerance has to spare.
const creepRatio = 100

// A drop creeps if it is so viscous that nearly all of its force is borne inside it. Outside such a drop its two layers
// cancel, and their errors would swamp the flow. So its deformation is solved for first, and is then
// given to the main solve, like a solid's velocity (method.md, "Very viscous drops").
type creep struct {
	// At the nodes, and zero on other bodies: the force borne inside, and the velocity that it drives.
	force, velocity []complex128
	films           *films.Inverse // for the solve in which the drops are rigid
}

// separateCreep moves to s.creep all of each creeping drop's force but its net force and torque.
// It leaves s.creep nil if no drop creeps on any rank, and is collective.
func (s *Solver) separateCreep(drops []model.Drop) {
	q, some := s.system, false
	for k := range q.drops {
		d := &q.drops[k]
		d.creeps = !s.unsplit && !d.particle && d.lambda > creepRatio && curve.Largest(d.nodes(s.force))*d.radius > creepRatio*curve.Largest(drops[k].Velocity)
		some = some || d.creeps
	}
	s.creep = nil
	if !s.mayCreep || !collectives.Any(s.Comm, some) {
		return
	}
	s.creep = &creep{force: make([]complex128, len(s.force)), velocity: make([]complex128, q.size())}
	for k := range q.drops {
		d := &q.drops[k]
		if !d.creeps {
			continue
		}
		// Tension has no net force or torque. Leaving it out of the fit leaves out its rounding too.
		net := q.nearestRigid(d, d.nodes(s.external))
		inner, outer, points, weights := d.nodes(s.creep.force), d.nodes(s.force), d.nodes(q.Points), q.Weights[d.first*order:]
		for i, z := range points {
			inner[i], outer[i] = outer[i]-net.at(z), net.at(z)
			// All that the inner force adds to the drop's stress is a pressure.
			s.pressures[k] -= weights[i] * curve.Dot(inner[i], z+q.Panels[d.first].ZeroModeOffset) / (2 * math.Pi * d.radius * d.radius)
		}
	}
}

// creepFilms inverts the films beside drops, with λ = ∞ in the creeping ones. It is collective.
func (q *equations) creepFilms(moving []boundary.Film) *films.Inverse {
	const allButRigid = 1e12
	panels, rigid := slices.Clone(q.Panels), slices.Clone(moving)
	for _, d := range q.drops {
		for k := d.first; k < d.end && d.creeps; k++ {
			panels[k].DoubleCoeff = allButRigid
		}
	}
	for k, film := range moving {
		if film.Amplification > creepRatio && panels[k].ViscosityRatio() > 1 {
			rigid[k].Amplification = film.Rigid
		}
	}
	inverse := films.New(q.Env)
	inverse.Build(panels, rigid)
	return inverse
}

// solveCreep finds the velocity that the inner force drives. It solves with that force alone and with λ = ∞
// in the rows of the creeping drops, so that there is no flow outside them. While the start is refined, each pass goes on from the last.
func (s *Solver) solveCreep(ctx context.Context, parts []part, refining bool) (model.Convergence, error) {
	q := s.system
	x, b := make([]complex128, q.size()), make([]complex128, q.size())
	s.singleLayerRows(b, s.creep.force)
	for _, p := range parts {
		if refining && p.has(model.PastCreep, 1) {
			copy(x[p.lo:p.hi], p.fields[model.PastCreep].Rows[0])
		}
	}
	q.infinite, q.errorScale = true, 0
	ordinary := q.movingFilms
	q.movingFilms = s.creep.films
	defer func() { q.infinite, q.movingFilms = false, ordinary }()
	convergence, err := s.iterate(ctx, q, q, x, b, nil, krylov.Goal{Tolerance: q.tolerance()})
	if err == nil && refining {
		s.remember(parts, model.PastCreep, q.time, x, 1)
	}
	deflated := q.deflateRigid(x)
	for k := range q.drops {
		if d := &q.drops[k]; d.creeps {
			copy(d.nodes(s.creep.velocity), d.nodes(deflated))
		}
	}
	return convergence, err
}

// singleLayerRows sets b to what a force on the drops puts on the right-hand side. It needs the force's corrections to have been kept.
func (s *Solver) singleLayerRows(b, force []complex128) {
	s.system.deflateRigid(make([]complex128, len(b)))
	s.system.formRows(layers.Full, b, force)
	cmplxs.ScaleReal(-1, b)
}
