package stokes

import (
	"context"
	"math"
	"slices"

	"dropflow/internal/accuracy"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/ranks/collectives"
)

// slowest is the ratio of the solids' density to the drops' speed beyond which the drops count as at rest.
const slowest = 1e6

// solveAndCheck solves, and keeps the solids' density so that it can check their panels. After a step those follow
// one solve behind. Where no step has led to the configuration, they are refined until the density is resolved (method.md, "Thin gaps").
func (s *Solver) solveAndCheck(ctx context.Context, c model.Configuration) (model.Solution, error) {
	const mostPasses = 8
	s.check.Starting = s.check.Scale == 0 || c.Accuracy == model.OfResult
	iterations := 0
	for pass := 1; ; pass++ {
		solution, err := s.solve(ctx, c)
		if err != nil {
			return solution, err
		}
		s.keepDensity(c.Span)
		iterations += solution.Iterations
		if !s.check.Starting || pass == mostPasses || !s.refineStart() {
			solution.Iterations = iterations
			return solution, nil
		}
		s.solidsChanged = true
		if c.Responses == nil { // the next pass goes on from this one
			c.Drops, c.Solves = withPast(c.Drops, solution.Drops), solution.Solves
		}
	}
}

// refineStart reports whether the solution in hand calls for other panels, or for a tighter solve. It is collective.
func (s *Solver) refineStart() bool {
	q := s.system
	return collectives.Any(s.Comm, s.mesh.Refine(&s.Env, &s.nearby, s.owned, q.Panels[q.FixedCount:], s.check)) || accuracy.Strictness(q.slowness) > q.strictness()
}

// withPast returns the drops with the fields, which are the next solve's guess, of the same drops solved.
func withPast(drops, solved []model.Drop) []model.Drop {
	drops = slices.Clone(drops)
	for k := range drops {
		drops[k].Fields = solved[k].Fields
	}
	return drops
}

// keepDensity gives each base panel its part of the solution, and sets what its error is measured against.
func (s *Solver) keepDensity(span float64) {
	q := s.system
	end := q.FixedCount * order
	var total float64
	for k := len(s.owned) - 1; k >= 0; k-- {
		r := &s.owned[k]
		first := end - r.Nodes()
		r.Density = append(r.Density[:0], s.x[first:end]...)
		for i, density := range r.Density {
			total += q.Weights[first+i] * curve.Abs(density)
		}
		end = first
	}
	collectives.SumEach(s.Comm, &total)
	s.check.Amplification = q.amplification
	s.check.Scale = max(total/s.mesh.Length, math.SmallestNonzeroFloat64)
	if s.dropCount > 0 {
		// A slow drop feels the errors of a large density, but for those that its tension takes up within the step.
		speed, _ := q.largestResults(s.unknowns)
		q.slowness = accuracy.Relaxed(s.Problem, s.check.Scale/max(speed, s.check.Scale/slowest), s.mesh.Pitch, span)
		s.check.Scale /= min(max(q.slowness, 1), accuracy.Spare)
		// With drops at rest the density is only noise, which grows with the capillary speed.
		s.check.Scale = max(s.check.Scale, s.restingSpeed())
	}
}
