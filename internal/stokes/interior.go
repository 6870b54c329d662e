package stokes

import (
	"slices"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

// An interior is how the inside of a body bears the force on its surface: as a [fluid], as a [creeping] one, or as a [rigid] body.
// Its methods take the body's number among the solver's drops.
type interior interface {
	// bear leaves in the solver's force only what is to be summed, and sets the body's pressure. It may give the body another interior.
	bear(s *Solver, k int, body *model.Drop)
	// bearTension does the same for a change of the surface's own force, where the surface moves by δ + iδ_α at the nodes.
	bearTension(w *curve.Workspace, q *coupled, k int, shape []complex128)
	// bearChange does it for the whole change, with that of contact.
	bearChange(q *coupled, k int)
	// stress returns what the body adds to the drops' stress, from the integral over its surface.
	stress(integral [2][2]float64) [2][2]float64
	// setVelocity gives the body that of the solve in hand.
	setVelocity(w *curve.Workspace, s *Solver, k int, body *model.Drop)
}

func interiorOf(d *model.Drop) interior {
	if d.IsParticle() {
		return rigid{}
	}
	return fluid{}
}

// fluid bears only a uniform pressure.
type fluid struct{}

func (fluid) bear(s *Solver, k int, body *model.Drop) {
	d := &s.system.drops[k]
	s.pressures[k], d.borne = -s.system.removePressure(d, s.force), d.nodes(s.force)
	s.splitIfCreeping(k, body)
}

func (fluid) bearTension(*curve.Workspace, *coupled, int, []complex128) {}

func (fluid) bearChange(*coupled, int) {}

func (fluid) stress(integral [2][2]float64) [2][2]float64 { return integral }

func (fluid) setVelocity(w *curve.Workspace, s *Solver, k int, body *model.Drop) {
	body.Velocity = atPoints(w, s.velocity(w, k, s.system.drops[k].nodes(s.unknowns)), body)
}

// atPoints returns values at a body's nodes as values at its points. The result is never temporary.
func atPoints(w *curve.Workspace, values []complex128, body *model.Drop) []complex128 {
	n := len(body.Points)
	return slices.Clone(w.Samples(w.FromPanels(values, n), n, 0))
}

// rigid bears all but the net force and torque (method.md, "Rigid particles").
type rigid struct{ fluid }

func (rigid) bear(s *Solver, k int, body *model.Drop) {
	d := &s.system.drops[k]
	s.system.keepNetLoad(d, s.force, body.Particle.Torque)
	s.pressures[k], d.borne = -s.system.removePressure(d, s.force), d.nodes(s.external)
}

func (rigid) bearChange(q *coupled, k int) { q.keepNetLoad(&q.equations.drops[k], q.acting, 0) }

// stress leaves out the trace, which would depend on the zero of pressure.
func (rigid) stress(integral [2][2]float64) [2][2]float64 {
	half := (integral[0][0] - integral[1][1]) / 2
	integral[0][0], integral[1][1] = half, -half
	return integral
}

func (rigid) setVelocity(w *curve.Workspace, s *Solver, k int, body *model.Drop) {
	d := &s.system.drops[k]
	body.SetMotion(d.rigid.at(d.origin), d.rigid.spin)
	body.Particle.Density = atPoints(w, d.nodes(s.unknowns), body)
}

// keepNetLoad replaces the force on a body by the smoothest with the same net force and torque, and adds an applied torque.
func (q *equations) keepNetLoad(d *dropPanels, forces []complex128, torque float64) {
	force := d.nodes(forces)
	net := q.nearestRigid(d, force)
	net.spin += torque * d.inertia.perMoment
	for i, z := range d.nodes(q.Points) {
		force[i] = net.at(z)
	}
}
