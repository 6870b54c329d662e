package stokes

import (
	"math"

	"gonum.org/v1/gonum/cmplxs"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/model/surface"
	"dropflow/internal/numerics/quadrature"
	"dropflow/internal/ranks/collectives"
	"dropflow/internal/stokes/boundary"
)

// yield finds how the surfaces change for the unknowns x, and sets the force that acts. That is its change alone, or the whole.
func (q *coupled) yield(x []float64, whole bool) {
	s := q.solver
	q.eachDrop(func(w *curve.Workspace, k int) {
		_, response, viscous := q.partsOf(k, x)
		d := &q.equations.drops[k]
		var change model.SurfaceChange
		if q.responses != nil {
			change = q.responses[k].Yield(w, response)
			q.setForceChange(w, k, change)
		} else {
			clear(d.nodes(q.acting))
		}
		if v := q.viscousSurfaceOf(k); v != nil {
			q.addTension(w, d, q.acting, v.yield(w, viscous, change.Tension, q.Problem.Surface(&q.drops[k]).Capillary))
		}
	})
	if s.contact != nil && q.responses != nil {
		q.contactChange = s.contact.AddChange(q.acting, q.shape, q.strainChange(x, whole))
	}
	q.Team.Each(len(q.drops), func(_, k int) {
		d := &q.equations.drops[k]
		if d.particle {
			q.keepNetLoad(d, q.acting, 0)
		}
		if whole {
			cmplxs.Add(d.nodes(q.acting), d.nodes(s.force))
		}
		q.pressures[k] = -q.removePressure(d, q.acting)
	})
}

// findGrading sets s_αα/s_α at a drop's nodes.
func (q *coupled) findGrading(d *dropPanels) {
	for k := d.first; k < d.end; k++ {
		p, grading := &q.Panels[k], (*quadrature.Reals)(q.grading[k*order:])
		q.Rule.RealDerivative(grading, &p.Speed)
		for j, speed := range &p.Speed {
			grading[j] *= 2 / (p.Width * speed)
		}
	}
}

// setForceChange takes the change of drop k to its nodes, and sets the change of its surface's force there.
func (q *coupled) setForceChange(w *curve.Workspace, k int, change model.SurfaceChange) {
	s, d, law, bodyForce := q.solver, &q.equations.drops[k], q.Problem.Surface(&q.drops[k]), q.drops[k].BodyForce
	panels, forces := q.Panels[d.first:d.end], d.nodes(s.force)
	if d.creeps {
		forces = cmplxs.AddTo(w.Room(len(forces)), forces, d.nodes(s.creep.force))
	}
	if d.particle {
		forces = d.nodes(s.external)
	}
	values, slopes := w.OnPanels(change.Shape, len(panels), 0), w.OnPanels(change.Shape, len(panels), 1)
	var tensionChanges []complex128
	if change.Tension != nil {
		tensionChanges = w.OnPanels(change.Tension, len(panels), 0)
	}
	for i := range panels {
		p, value, slope, force := &panels[i], boundary.On(values, i), boundary.On(slopes, i), boundary.On(forces, i)
		shape, acting, grading := boundary.On(q.shape, d.first+i), boundary.On(q.acting, d.first+i), (*quadrature.Reals)(q.grading[(d.first+i)*order:])
		for j, t := range &p.Tangents {
			delta, kappa, perSpeed := real(value[j]), p.Curvature[j], p.Width/(2*p.Speed[j])
			// δκ = −δ_ss − κ²δ
			element, by := surface.Element{Curvature: kappa, Tension: 1}, surface.Element{Curvature: (grading[j]*imag(value[j])-imag(slope[j]))*perSpeed*perSpeed - kappa*kappa*delta}
			if tensionChanges != nil {
				sigma := tensionChanges[i*order+j]
				element.Tension, by.Tension, by.TensionSlope = s.tensions[(d.first+i)*order+j], real(sigma), imag(sigma)*perSpeed
			}
			shape[j] = complex(delta, by.Curvature)
			acting[j] = law.ForceChange(t, element, by) + carried(force[j], curve.Scale(kappa, force[j])+bodyForce, t, delta, imag(value[j])*perSpeed)
		}
	}
	if d.creeps {
		q.balanceTension(w, k, values)
	}
	if v := q.viscousSurfaceOf(k); v != nil {
		shape, acting := d.nodes(q.shape), d.nodes(q.acting)
		for i, tau := range v.atNodes { // the viscous tension pulls on the change of curvature, as σ does
			acting[i] += complex(0, tau*imag(shape[i])) * panels[i/order].Tangents[i%order]
		}
	}
}

// carried returns the change of a force that is there when the surface moves by δ, with the slope δ_s. It turns with the surface, its normal part stretches
// with it, and the body force's pressure changes with the place. These terms are not stiff, but without them δφ has a net force, whose flow reaches far.
// The caller gives κ times the force, plus the body force, as the pull.
func carried(force, pull, tangent complex128, delta, slope float64) complex128 {
	pressure := delta * curve.Cross(pull, tangent)
	return complex(pressure*imag(tangent)+slope*imag(force), -pressure*real(tangent)-slope*real(force))
}

// balanceTension takes out of a creeping drop's change of force the net force and torque that only errors give to its tension. Such a drop
// moves as a whole far more easily than it deforms, so they would swamp its motion. It takes δ + iδ_α at the nodes.
func (q *coupled) balanceTension(w *curve.Workspace, k int, shape []complex128) {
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

// forceGain returns how much larger the sum's terms are than the unknowns, whose norm is 1. The force of a yielding
// surface is of the size of the velocity that it drives, except on a very viscous drop.
func (q *coupled) forceGain() float64 {
	if !q.solver.mayCreep {
		return 1
	}
	square := 0.0
	for k := range q.equations.drops {
		d := &q.equations.drops[k]
		speed := cmplxs.Norm(d.nodes(q.acting), 2) * d.radius / 8
		square += speed * speed
	}
	collectives.SumEach(q.Comm, &square)
	return max(math.Sqrt(square), 1)
}
