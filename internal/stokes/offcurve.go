package stokes

import (
	"math"
	"math/cmplx"

	"dropflow/ewald"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/geometry/spatial"
	"dropflow/internal/numerics/quadrature"
	"dropflow/internal/stokes/boundary"
	"dropflow/internal/stokes/domain"
	"dropflow/internal/stokes/layers"
)

// fieldTolerance is tighter than any solve's, because extrapolating to a curve magnifies the sum's error.
const fieldTolerance = 1e-13

// value is R at a point off the curves, and its periodic p − iω, which is analytic but for a linear term.
type value struct{ velocity, analytic complex128 }

// densities are the solved layers, not weighted. The charge c = φ − 2i dμ/ds gives p − iω = ∫ c ds/2π(z − y)
// (method.md, "The field off the curves").
type densities struct{ force, density, charge []complex128 }

// densities returns those on the panels from the given one on.
func (s *Solver) densities(first int, panels []boundary.Panel) densities {
	n := order * len(panels)
	d := densities{make([]complex128, n), make([]complex128, n), make([]complex128, n)}
	for k := range panels {
		p, x, known := &panels[k], boundary.On(s.x, first+k), boundary.On(s.force, first+k)
		for j, slope := range s.Rule.Derivative(x) {
			i := k*order + j
			d.force[i], d.density[i] = known[j]+curve.Scale(p.SingleCoeff, x[j]), curve.Scale(p.DoubleCoeff, x[j])
			d.charge[i] = d.force[i] + complex(0, -2*p.DoubleCoeff/p.Speed[j])*slope
		}
	}
	return d
}

// evaluateOff returns the values at targets off the curves, and the pressure gradient.
func (s *Solver) evaluateOff(targets []complex128) ([]value, complex128, error) {
	q, area := s.system, s.Problem.Area()
	first, panels := s.sourcePanels()
	d, weights, normals := s.densities(first, panels), q.Weights[first*order:], q.Normals[first*order:]
	n := len(weights)
	plan, err := s.domain.NewSum(ewald.Config{Tolerance: fieldTolerance, Window: ewald.KaiserBessel,
		Points: int(math.Sqrt(float64(n) * float64(n+len(targets)))), Kernel: s.Kernel, Team: s.Team})
	if err != nil {
		return nil, 0, err
	}
	domain.SetPoints(plan, s.Lattice, append(q.Points[first*order:len(q.Points):len(q.Points)], targets...), n)
	sources := ewald.Sources{Force: make([]complex128, n), Density: make([]complex128, n), Normal: normals}
	// The periodic Cauchy kernel has a term in r̄, which leaves a constant when μ is integrated by parts.
	var constant complex128
	for i, w := range weights {
		sources.Force[i], sources.Density[i] = curve.Scale(w, d.force[i]), curve.Scale(w, d.density[i])
		constant -= curve.Scale(1/area, sources.Density[i]*cmplx.Conj(normals[i]))
	}
	sum, values := make([]complex128, n+len(targets)), make([]value, len(targets))
	t := q.evaluate(layers.Full, make([]complex128, len(s.x)), s.x, load{})
	plan.Sum(sum, sources)
	for i, u := range sum[n:] {
		values[i] = value{u + s.domain.Known().Plus(s.domain.Driven(t.Drive)).Uniform + t.ZeroMode, constant}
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
	return values, curve.Scale(1/area, t.Force+s.netForce()), nil
}

// netForce returns Σ w φ over this rank's drops.
func (s *Solver) netForce() (total complex128) {
	for i, phi := range s.force {
		total += curve.Scale(s.system.Weights[i], phi)
	}
	return total
}

// correctOff adds the corrections of the panels near each target (method.md, "Quadrature").
func (s *Solver) correctOff(values []value, targets []complex128, panels []boundary.Panel, d densities) {
	reach := quadrature.NewReach(fieldTolerance)
	var nearby boundary.Neighbourhood
	nearby.Gather(&s.Env, panels, func(p *boundary.Panel) float64 { return reach.Margin(&p.Panel) }, spatial.Empty())
	s.EachRun(len(targets), func(i int) {
		nearby.Tree.Each(spatial.Rect{Lo: targets[i], Hi: targets[i]}, func(k int, shift complex128) {
			p, z := &panels[k], targets[i]-shift
			node, _ := p.NearestNode(z)
			preimage, near := s.Rule.Preimage(&p.Panel, z, node, reach)
			if !near {
				return
			}
			var pole quadrature.Pole
			s.Rule.SetPole(&pole, &p.Panel, z, preimage)
			single, double := pole.Single(&p.Panel, 1), pole.Double(1)
			values[i].velocity += s.Rule.ApplySingle(&single, &p.Speed, boundary.On(d.force, k)) + s.Rule.ApplyDouble(&double, boundary.On(d.density, k))
			var perStep quadrature.Vectors // c ds/dγ
			for j, charge := range boundary.On(d.charge, k) {
				perStep[j] = charge * cmplx.Conj(p.Tangents[j])
			}
			values[i].analytic -= curve.Scale(1/(2*math.Pi), s.Rule.Cauchy(&pole, &perStep))
		})
	})
}
