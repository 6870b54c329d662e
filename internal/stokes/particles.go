package stokes

import (
	"slices"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/stokes/boundary"
)

// keepNetLoad replaces the force on a particle by the smoothest with the same net force and torque, and adds an applied
// torque. The rest is borne inside the particle and moves nothing (method.md, "Rigid particles").
func (q *equations) keepNetLoad(d *dropPanels, forces []complex128, torque float64) {
	force, points := d.nodes(forces), d.nodes(q.Points)
	net := q.nearestRigid(d, force)
	net.spin += torque * d.inertia.perMoment
	for i, z := range points {
		force[i] = net.at(z)
	}
}

// setParticleMotion gives particle k the motion and the density of the solve in hand.
func (s *Solver) setParticleMotion(w *curve.Workspace, k int, particle *model.Drop) {
	d, n := &s.system.drops[k], len(particle.Points)
	particle.SetMotion(d.rigid.at(d.origin), d.rigid.spin)
	w.Temporarily(func() {
		particle.Particle.Density = slices.Clone(w.Samples(w.FromPanels(d.nodes(s.unknowns), n), n, 0))
	})
}

// addWithoutTrace adds a particle's stress to a sum. Its trace would depend on the zero of pressure.
func addWithoutTrace(sum *[2][2]float64, stress [2][2]float64) {
	half := (stress[0][0] - stress[1][1]) / 2
	stress[0][0], stress[1][1] = half, -half
	boundary.AddTensor(sum, 1, stress)
}
