package stokes

import (
	"context"
	"math"
	"slices"

	"dropflow/internal/stokes/films"

	"dropflow/internal/accuracy"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/ranks/collectives"
)

// This file is all that a solve does about very viscous drops (method.md, "Very viscous drops").

// A drop is creeping if it is so viscous that nearly all of its force is borne inside it. Outside such a drop its two layers
// cancel, and their errors would swamp the flow. So its deformation is solved for first, and is then
// given to the main solve, like a solid's velocity.
type creeping struct {
	fluid
	inner []complex128 // the force that is borne inside, at the nodes
}

// splitIfCreeping leaves in the solver's force only the net force and torque on drop k, if it creeps.
func (s *Solver) splitIfCreeping(k int, body *model.Drop) {
	q, d := s.system, &s.system.drops[k]
	if s.unsplit || !accuracy.IsVeryViscous(d.lambda) || !accuracy.Creeps(d.lambda, curve.Largest(body.Velocity), curve.Largest(d.borne)*d.radius) {
		return
	}
	d.borne = slices.Clone(d.borne)
	// Tension has no net force or torque. Leaving it out of the fit leaves out its rounding too.
	net, inner, outer := q.nearestRigid(d, d.nodes(s.external)), slices.Clone(d.borne), d.nodes(s.force)
	for i, z := range d.nodes(q.Points) {
		inner[i], outer[i] = inner[i]-net.at(z), net.at(z)
		// All that the inner force adds to the drop's stress is a pressure.
		s.pressures[k] -= q.Weights[d.first*order+i] * curve.Dot(inner[i], z+q.Panels[d.first].ZeroModeOffset) / (2 * math.Pi * d.radius * d.radius)
	}
	d.interior = creeping{inner: inner}
}

// bearTension takes out the net force and torque that only errors give to the tension. The drop
// moves as a whole far more easily than it deforms, so they would swamp its motion.
func (creeping) bearTension(w *curve.Workspace, q *coupled, k int, shape []complex128) {
	d := &q.equations.drops[k]
	acting, external, ofTension := d.nodes(q.acting), d.nodes(q.solver.external), w.Room(len(shape))
	for i, delta := range shape {
		p, j := &q.Panels[d.first+i/order], i%order
		pull := curve.Scale(p.Curvature[j], external[i]) + q.drops[k].BodyForce
		ofTension[i] = acting[i] - carried(external[i], pull, p.Tangents[j], real(delta), imag(delta)*p.Width/(2*p.Speed[j]))
	}
	net := q.nearestRigid(d, ofTension)
	for i, z := range d.nodes(q.Points) {
		acting[i] -= net.at(z)
	}
}

// creepingDrops returns this rank's drops that creep.
func (q *equations) creepingDrops() (drops []*dropPanels) {
	for k := range q.drops {
		if _, creeps := q.drops[k].interior.(creeping); creeps {
			drops = append(drops, &q.drops[k])
		}
	}
	return drops
}

// solveCreep gives the creeping drops the velocity that their inner force drives. It solves with that force alone and with λ = ∞
// in their rows, so that there is no flow outside them. It is collective.
func (s *Solver) solveCreep(ctx context.Context) (iterations int, err error) {
	q, drops := s.system, s.system.creepingDrops()
	if !s.mayCreep || !collectives.Any(s.Comm, len(drops) > 0) {
		return 0, nil
	}
	x, b, force := make([]complex128, q.size()), make([]complex128, q.size()), make([]complex128, len(s.force))
	ordinary := q.movingFilms
	q.useFilms(q.creepFilms(drops))
	defer q.useFilms(ordinary)
	q.errorScale = 0 // only the creep is kept, and the residual is not weighed by its effect on the rest
	for _, d := range drops {
		copy(d.nodes(force), d.interior.(creeping).inner)
		d.densityFactor = 2 / (d.lambda - 1) // so that μ = 2 (x − x_rig)
	}
	q.addLoad(b, load{force: force})
	convergence, err := s.solveEquations(ctx, q, x, b)
	deflated := q.deflateRigid(x)
	for _, d := range drops {
		d.given, d.densityFactor = slices.Clone(d.nodes(deflated)), 2/(d.lambda+1)
	}
	return convergence.Iterations, err
}

// creepFilms inverts the films beside drops, with λ = ∞ in the creeping ones. It is collective.
func (q *equations) creepFilms(drops []*dropPanels) *films.Inverse {
	const allButRigid = 1e12
	panels, rigid := slices.Clone(q.Panels), slices.Clone(q.moving)
	for _, d := range drops {
		for k := d.first; k < d.end; k++ {
			panels[k].DoubleCoeff = allButRigid
		}
	}
	for k, film := range q.moving {
		if film.Amplification > accuracy.Spare && panels[k].ViscosityRatio() > 1 {
			rigid[k].Amplification = film.Rigid
		}
	}
	inverse := films.New(q.Env)
	inverse.Build(panels, rigid)
	return inverse
}

// imbalance returns the speed that a creeping drop gets from errors in its film's width, over twice their size. The forces on a film's
// two sides no longer cancel, by a random sum of Π δh/h over the nodes. Any other drop is moved far more by Π itself.
func (s *Solver) imbalance() (speed float64) {
	const (
		mobility = 0.25 // about that of a free drop
		scatter  = 3    // the sum is drawn again at each step, and this is about its largest value over its RMS
	)
	for _, d := range s.system.creepingDrops() {
		var squares float64
		for i := d.first * order; i < d.end*order; i++ {
			force := s.system.Weights[i] * curve.Abs(s.external[i]) / s.contact.Width(i/order)
			squares += force * force
		}
		speed = max(speed, scatter*mobility*math.Sqrt(squares))
	}
	return speed
}
