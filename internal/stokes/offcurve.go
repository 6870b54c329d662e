package stokes

import (
	"math"
	"math/cmplx"

	"dropflow/ewald"
	"dropflow/internal/curve"
	"dropflow/internal/quadrature"
	"dropflow/internal/spatial"
)

// fieldTolerance is tighter than any solve's, because extrapolating to a curve magnifies the sum's error.
const fieldTolerance = 1e-13

// value is R at a point off the curves, and its periodic p − iω, which is analytic but for a linear term.
type value struct{ velocity, analytic complex128 }

// densities are the solved layers, not weighted. The charge c = φ − 2i dμ/ds gives p − iω = ∫ c ds/2π(z − y).
type densities struct{ force, density, charge []complex128 }

// densities returns those of the last solve on the panels from the given one on.
func (s *Solver) densities(first int, panels []panel) densities {
	n := order * len(panels)
	d := densities{make([]complex128, n), make([]complex128, n), make([]complex128, n)}
	for k := range panels {
		p, x, known := &panels[k], on(s.x, first+k), on(s.force, first+k)
		for j, slope := range s.rule.Derivative(x) {
			i := k*order + j
			d.force[i], d.density[i] = known[j]+curve.Scale(p.single, x[j]), curve.Scale(p.double, x[j])
			d.charge[i] = d.force[i] + complex(0, -2*p.double/p.Speed[j])*slope
		}
	}
	return d
}

// evaluateOff returns the values of the last solve at targets off the curves, and its pressure gradient.
func (s *Solver) evaluateOff(targets []complex128) ([]value, complex128, error) {
	q, area := s.system, s.problem.Box[0]*s.problem.Box[1]
	first, panels := s.sourcePanels()
	d, weights, normals := s.densities(first, panels), q.weights[first*order:], q.normals[first*order:]
	n := len(weights)
	plan, err := ewald.NewPlan(ewald.Config{Box: s.problem.Box, Tolerance: fieldTolerance, Window: ewald.KaiserBessel,
		Points: int(math.Sqrt(float64(n) * float64(n+len(targets)))), Kernel: s.Kernel, Team: s.Team})
	if err != nil {
		return nil, 0, err
	}
	plan.SetPoints(append(q.points[first*order:len(q.points):len(q.points)], targets...), n)
	sources := ewald.Sources{Force: make([]complex128, n), Density: make([]complex128, n), Normal: normals}
	// The periodic Cauchy kernel has a term in r̄, which leaves a constant when μ is integrated by parts.
	var constant complex128
	for i, w := range weights {
		sources.Force[i], sources.Density[i] = curve.Scale(w, d.force[i]), curve.Scale(w, d.density[i])
		constant -= curve.Scale(1/area, sources.Density[i]*cmplx.Conj(normals[i]))
	}
	sum, values := make([]complex128, n+len(targets)), make([]value, len(targets))
	t := q.evaluate(q.plan, make([]complex128, len(s.x)), s.x)
	plan.Sum(sum, sources)
	for i, u := range sum[n:] {
		values[i] = value{u + t.uniform + t.zeroMode + s.givenVelocity(), constant}
	}
	// A stresslet with μ ⊥ n is −(m/r + m̄ r/r̄²)/4π, where m = μn as complex numbers. Those of m and
	// im combine into the Cauchy kernel.
	sources.Force, sources.Normal = nil, make([]complex128, n)
	for _, turn := range [...]complex128{1, 1i} {
		for i, w := range weights {
			size, angle := cmplx.Polar(-1i * turn * d.charge[i])
			sources.Normal[i] = cmplx.Rect(1, angle/2)
			sources.Density[i] = complex(0, w*size) * sources.Normal[i]
		}
		plan.Sum(sum, sources)
		for i, u := range sum[n:] {
			values[i].analytic -= cmplx.Conj(turn) * u
		}
	}
	s.correctOff(values, targets, panels, d)
	return values, curve.Scale(1/area, t.force+q.known.force), nil
}

// correctOff adds the corrections of the panels near each target.
func (s *Solver) correctOff(values []value, targets []complex128, panels []panel, d densities) {
	reach := quadrature.NewReach(fieldTolerance)
	var nearby neighbourhood
	nearby.gather(&s.environment, panels, func(p *panel) float64 { return reach.Margin(&p.Panel) }, spatial.Empty())
	s.eachRun(len(targets), func(i int) {
		nearby.tree.Each(spatial.Rect{Lo: targets[i], Hi: targets[i]}, func(k int, shift complex128) {
			p, z := &panels[k], targets[i]-shift
			node, _ := p.NearestNode(z)
			preimage, near := s.rule.Preimage(&p.Panel, z, node, reach)
			if !near {
				return
			}
			var pole quadrature.Pole
			var single, double quadrature.Row
			s.rule.SetPole(&pole, &p.Panel, z, preimage)
			s.rule.AddSingleLayer(&single, &pole, &p.Panel, 1)
			pole.AddDoubleLayer(&double, 1)
			values[i].velocity += single.Apply(on(d.force, k)) + double.Apply(on(d.density, k))
			var perStep vectors // c ds/dγ
			for j, charge := range on(d.charge, k) {
				perStep[j] = charge * cmplx.Conj(p.Tangents[j])
			}
			values[i].analytic -= curve.Scale(1/(2*math.Pi), pole.Cauchy(&perStep))
		})
	})
}
