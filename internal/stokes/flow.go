package stokes

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/buffer"
	"dropflow/internal/curve"
	"dropflow/internal/model"
	"dropflow/internal/teamwork"
)

// Flow implements [model.Solver].
func (s *Solver) Flow() model.Flow {
	flow := s.system.loads(s.x, s.force)
	flow.Panels, flow.DropStress, flow.RelativeViscosity = s.solidPanels(), s.dropStress(), s.relativeViscosity(flow)
	clock := teamwork.NewStopwatch(s.Comm)
	flow.MinGap, flow.Roughest = s.narrowestGap(), s.roughest()
	s.times.Neighbours += clock.Lap()
	return flow
}

// roughest returns where the solids' panels resolve the density of the last solve worst.
func (s *Solver) roughest() model.Roughness {
	q, worst := s.system, []float64{0, 0, 0, 0}
	for k := range q.fixedCount {
		if tail, p := s.rule.Tail(on(s.x, k)), &q.panels[k]; tail > -worst[0] {
			at := p.Points[order/2] + s.problem.Corner
			worst = []float64{-tail, float64(p.body), real(at), imag(at)}
		}
	}
	// Drops at rest leave only noise on the solids, which the capillary speed puts in its place.
	largest := []float64{max(floats.Norm(buffer.Floats(s.x[:q.fixedCount*order]), math.Inf(1)), math.SmallestNonzeroFloat64)}
	if s.dropCount > 0 {
		largest[0] = max(largest[0], 1e-2/s.problem.Capillary)
	}
	s.Comm.Max(largest)
	worst = teamwork.Least(s.Comm, worst)
	return model.Roughness{Body: model.Body(worst[1]), At: complex(worst[2], worst[3]), Error: -worst[0] / largest[0]}
}

// loads returns the drive and the forces and torques on the solids, for a solution x and the drops' force.
func (q *equations) loads(x, dropForce []complex128) model.Flow {
	p, solids := q.problem, len(q.problem.Solids)
	sums := make([]float64, 3*solids+3)
	forces, torques, rest := buffer.Complexes(sums[:2*solids]), sums[2*solids:3*solids], sums[3*solids:]
	shear, force := &rest[0], &buffer.Complexes(rest[1:])[0] // Σ w (μ₁n₂ + μ₂n₁ − φ₁y₂), and Σ w φ
	for i, z := range q.points {
		panel := &q.panels[i/order]
		phi, mu := curve.Scale(q.weights[i]*panel.single, x[i]), curve.Scale(q.weights[i]*panel.double, x[i])
		if k, solid := panel.body.Solid(); solid && panel.body != observer {
			forces[k] -= phi
			torques[k] -= curve.Cross(q.layout.offset(panel, i%order)+p.Solids[k].Origin-q.layout.solids[k].measures.Centroid, phi)
		} else if panel.isDrop() {
			phi = curve.Scale(q.weights[i], dropForce[i])
		}
		*shear += imag(mu*q.normals[i]) - real(phi)*(imag(z)-p.Box[1]/2)
		*force += phi
	}
	q.Comm.Sum(sums)
	flow := model.Flow{Forces: forces, Torques: torques, PressureGradient: curve.Scale(1/(p.Box[0]*p.Box[1]), *force)}
	switch p.Drive.Kind {
	case model.MeanVelocity:
		flow.MeanVelocity = p.Drive.Value
	case model.FlowRate:
		flow.FlowRate = real(p.Drive.Value)
	case model.PressureGradient:
		t := q.evaluate(q.plan, make([]complex128, len(x)), x)
		flow.PressureGradient = p.Drive.Value
		if t.flux += q.known.flux; p.IsChannel() {
			flow.FlowRate = q.flowRate(t)
		} else {
			flow.MeanVelocity = t.uniform
		}
	}
	if c := q.layout.channel; c != nil {
		flow.PressureGradient = complex(real(flow.PressureGradient), 0)
		pressureRise := real(*force) / p.Box[1]
		for wall, sign := range [...]float64{1, -1} {
			k := solids - 2 + wall
			forces[k] += complex(sign**shear/p.Box[1]+pressureRise*(p.Box[1]/2+sign*(c.meanHeights[wall]-p.Box[1]/2)), 0)
			torques[k] = 0
		}
	}
	return flow
}

// dropStress returns Σ ∮ f ⊗ (x − c) + (λ−1)(u ⊗ n + n ⊗ u) ds over the area of the box or channel.
func (s *Solver) dropStress() [2][2]float64 {
	q, stress := s.system, s.contactStress
	for k, d := range q.drops {
		for i := d.first * order; i < d.end*order; i++ {
			w, n := q.weights[i], q.normals[i]
			addOuter(&stress, w, curve.Scale(s.pressures[k], n)-s.force[i], q.points[i]+q.panels[d.first].lever)
			addOuter(&stress, w*(d.lambda-1), s.x[i], n)
			addOuter(&stress, w*(d.lambda-1), n, s.x[i])
		}
	}
	area := s.problem.Box[0] * s.problem.Box[1]
	if c := s.layout.channel; c != nil {
		area = s.problem.Box[0] * c.width
	}
	sums := []float64{stress[0][0] / area, stress[0][1] / area, stress[1][0] / area, stress[1][1] / area}
	s.Comm.Sum(sums)
	return [2][2]float64{{sums[0], sums[1]}, {sums[2], sums[3]}}
}

// solidPanels returns this rank's panels of solids in the user's plane. A wall's cover the period that
// the user gave, not the one that the solver starts at its outermost point.
func (s *Solver) solidPanels() []model.SolidPanel {
	var panels []model.SolidPanel
	for k := range s.system.fixedCount {
		p := &s.system.panels[k]
		if p.body == observer {
			continue
		}
		index, _, _ := s.layout.spanOf(p)
		span := &s.layout.spans[index]
		solid, along := &s.problem.Solids[span.solid], p.from+float64(s.layout.solids[span.solid].count)
		origin := solid.Origin
		if span.from+span.to > 4*math.Pi {
			origin, along = origin-complex(solid.Advance, 0), p.from
		}
		saved := model.SolidPanel{Solid: span.solid, Index: int(along / shortestCut)}
		for j := range saved.Nodes {
			saved.Nodes[j] = origin + s.layout.offset(p, j)
		}
		panels = append(panels, saved)
	}
	return panels
}
