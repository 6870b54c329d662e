package stokes

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/ranks/collectives"
	"dropflow/internal/stokes/boundary"
	"dropflow/internal/stokes/dissipation"
	"dropflow/internal/stokes/domain"
)

// completeFlow adds to a flow, whose Gradient is known, the rest of what the solve in hand has found besides the velocity of the drops.
func (s *Solver) completeFlow(flow *model.Flow, implicit bool) {
	flow.Panels, flow.DropStress = s.mesh.Saved(s.system.Panels[:s.system.FixedCount]), s.dropStress()
	s.system.setLoads(flow, s.x, s.force)
	switch {
	case !dissipation.IsDriven(s.Problem):
	case s.dropCount == 0:
		flow.RelativeViscosity = 1
	default:
		flow.RelativeViscosity = s.reference.RelativeViscosity(flow, s.instant)
	}
	flow.ContactForces = make([]complex128, len(flow.Forces))
	if s.contact != nil {
		var shapes []complex128
		if implicit {
			shapes = s.coupled.shape
		}
		flow.ContactForces = s.contact.SolidForces(shapes)
	}
	clock := collectives.NewStopwatch(s.Comm)
	flow.MinGap, flow.Roughest = s.narrowestAtDrops(), s.roughest()
	s.Times.Neighbours += clock.Lap()
}

// roughest returns where the solids' panels resolve the density worst.
func (s *Solver) roughest() model.Roughness {
	q, worst := s.system, []float64{0, 0, 0, 0}
	for k := range q.FixedCount {
		if tail := s.Rule.Tail(boundary.On(s.x, k)); tail > -worst[0] {
			p := &q.Panels[k]
			at := p.Points[order/2] + s.Problem.Corner
			worst = []float64{-tail, float64(p.Body), real(at), imag(at)}
		}
	}
	// With drops at rest the density on the solids is only noise.
	largest := collectives.Largest(s.Comm, max(floats.Norm(buffer.Floats(s.x[:q.FixedCount*order]), math.Inf(1)), s.restingSpeed(), math.SmallestNonzeroFloat64))
	worst = collectives.Least(s.Comm, worst)
	return model.Roughness{Body: model.Body(worst[1]), At: complex(worst[2], worst[3]), Error: -worst[0] / largest}
}

// setLoads gives a flow the drive and the forces and torques on the solids, for a solution x and the drops' force
// (method.md, "The integral equation").
func (q *equations) setLoads(flow *model.Flow, x, dropForce []complex128) {
	p, count := q.Problem, len(q.Problem.Solids)
	sums := make([]float64, 3*count+5)
	forces, torques, rest := buffer.Complexes(sums[:2*count]), sums[2*count:3*count], sums[3*count:]
	shear, force, drive := &rest[0], &buffer.Complexes(rest[1:])[0], &buffer.Complexes(rest[1:])[1] // those of domain.LoadSums
	middle := imag(p.Vector(0.5, 0.5))
	parts := make([]domain.LoadSums, len(q.drops)+1) // the last is for the solids
	add := func(sums *domain.LoadSums, i int, phi complex128) {
		mu := curve.Scale(q.Weights[i]*q.Panels[i/order].DoubleCoeff, x[i])
		sums.Shear, sums.Force = sums.Shear+imag(mu*q.Normals[i])-real(phi)*(imag(q.Points[i])-middle), sums.Force+phi
	}
	for i := range order * q.FixedCount {
		panel := &q.Panels[i/order]
		phi := curve.Scale(q.Weights[i]*panel.SingleCoeff, x[i])
		if k, solid := panel.Body.Solid(); solid {
			forces[k] -= phi
			torques[k] -= curve.Cross(q.mesh.Offset(panel, i%order)+p.Solids[k].Origin-q.mesh.Solids[k].Measures.Centroid, phi)
		}
		add(&parts[len(q.drops)], i, phi)
	}
	q.Team.Each(len(q.drops), func(_, k int) {
		var own domain.LoadSums
		for i := q.drops[k].first * order; i < q.drops[k].end*order; i++ {
			add(&own, i, curve.Scale(q.Weights[i], dropForce[i]))
		}
		parts[k] = own
	})
	for _, part := range parts {
		*shear, *force = *shear+part.Shear, *force+part.Force
	}
	*drive = q.ownDrive(x)
	q.Comm.Sum(sums)
	flow.Forces, flow.Torques = forces, torques
	q.Domain.CompleteLoads(flow, domain.LoadSums{Force: *force, Shear: *shear, Drive: *drive})
}

// dropStress returns Σ ∮ f ⊗ (x − c) + (λ−1)(u ⊗ n + n ⊗ u) ds over the area of the box or channel.
func (s *Solver) dropStress() [2][2]float64 {
	q, stress := s.system, s.contactStress
	stresses := make([][2][2]float64, len(q.drops))
	s.Team.Each(len(stresses), func(_, k int) {
		var own [2][2]float64
		d := &q.drops[k]
		for i := d.first * order; i < d.end*order; i++ {
			w, n := q.Weights[i], q.Normals[i]
			boundary.AddOuter(&own, w, curve.Scale(s.pressures[k], n)-s.force[i], q.Points[i]+q.Panels[d.first].ZeroModeOffset)
			boundary.AddOuter(&own, w*(d.lambda-1), s.x[i], n)
			boundary.AddOuter(&own, w*(d.lambda-1), n, s.x[i])
		}
		stresses[k] = d.interior.stress(own)
	})
	for _, own := range stresses {
		boundary.AddTensor(&stress, 1, own)
	}
	area := s.domain.AveragingArea()
	sums := []float64{stress[0][0] / area, stress[0][1] / area, stress[1][0] / area, stress[1][1] / area}
	s.Comm.Sum(sums)
	return [2][2]float64{{sums[0], sums[1]}, {sums[2], sums[3]}}
}
