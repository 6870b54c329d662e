package stokes

import (
	"gonum.org/v1/gonum/cmplxs"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/model/surface"
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/numerics/quadrature"
	"dropflow/internal/stokes/boundary"
)

// yield finds how the surfaces change for the unknowns x, and sets the force that acts. That is its change alone, or the whole.
func (q *coupled) yield(x []float64, whole bool) {
	s := q.solver
	q.eachDrop(func(w *curve.Workspace, k int) { q.setForceChange(w, k, q.responses[k].Yield(w, q.ofResponse(k, x))) })
	q.contactStress = [2][2]float64{}
	if s.contact != nil && q.implicit {
		q.contactStress = s.contact.AddChange(q.acting, q.shape, q.strainChange(x, whole))
	}
	boundary.AddTensor(&q.contactStress, oneIf(whole), s.contactStress)
	q.Team.Each(len(q.drops), func(_, k int) {
		d := &q.equations.drops[k]
		d.interior.bearChange(q, k)
		if whole {
			cmplxs.Add(d.nodes(q.acting), d.nodes(s.force))
		}
		q.pressures[k] = -q.removePressure(d, q.acting)
	})
}

func (q *coupled) actingLoad() load { return load{q.acting, q.contactStress[0][1]} }

// strainChange returns the change of the strain for the unknowns x, which are whole or an increment. It is collective.
func (q *coupled) strainChange(x []float64, whole bool) float64 {
	if q.strain.Compliance == 0 {
		return 0
	}
	rate := q.drivenFlow(buffer.Complexes(x)).Gradient[0][1]
	if whole {
		return q.strain.Change(rate)
	}
	return q.strain.Compliance * rate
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
	d, bodyForce := &q.equations.drops[k], q.drops[k].BodyForce
	panels := q.Panels[d.first:d.end]
	values, slopes := w.OnPanels(change.Shape, len(panels), 0), w.OnPanels(change.Shape, len(panels), 1)
	var tensionChanges []complex128
	if change.Tension != nil {
		tensionChanges = w.OnPanels(change.Tension, len(panels), 0)
	}
	for i := range panels {
		p, value, slope, force := &panels[i], boundary.On(values, i), boundary.On(slopes, i), boundary.On(d.borne, i)
		shape, acting, grading := boundary.On(q.shape, d.first+i), boundary.On(q.acting, d.first+i), (*quadrature.Reals)(q.grading[(d.first+i)*order:])
		for j, t := range &p.Tangents {
			delta, kappa, perSpeed := real(value[j]), p.Curvature[j], p.Width/(2*p.Speed[j])
			// δκ = −δ_ss − κ²δ
			element := surface.Element{Curvature: kappa, Tension: q.solver.tensions[(d.first+i)*order+j]}
			by := surface.Element{Curvature: (grading[j]*imag(value[j])-imag(slope[j]))*perSpeed*perSpeed - kappa*kappa*delta}
			if tensionChanges != nil {
				by.Tension, by.TensionSlope = real(tensionChanges[i*order+j]), imag(tensionChanges[i*order+j])*perSpeed
			}
			shape[j] = complex(delta, by.Curvature)
			acting[j] = element.ForceChange(t, by) + carried(force[j], curve.Scale(kappa, force[j])+bodyForce, t, delta, imag(value[j])*perSpeed)
		}
	}
	d.interior.bearTension(w, q, k, values)
}

// carried returns the change of a force that is there when the surface moves by δ, with the slope δ_s. It turns with the surface, its normal part stretches
// with it, and the body force's pressure changes with the place. These terms are not stiff, but without them δφ has a net force, whose flow reaches far.
// The caller gives κ times the force, plus the body force, as the pull.
func carried(force, pull, tangent complex128, delta, slope float64) complex128 {
	pressure := delta * curve.Cross(pull, tangent)
	return complex(pressure*imag(tangent)+slope*imag(force), -pressure*real(tangent)-slope*real(force))
}
