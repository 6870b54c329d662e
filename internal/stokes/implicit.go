package stokes

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/accuracy"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/numerics/krylov"
	"dropflow/internal/ranks/collectives"
	"dropflow/internal/stokes/layers"
)

// coupled is the linear system of an implicit step (time-stepping.md, "The implicit step"): the integral
// equation, whose force φ + δφ depends on how the surfaces yield, and the drops' responses, which depend on
// its velocity. A surface viscosity is a response too, even in a plain solve.
//
// It is swept in the manner of Gauss and Seidel. The responses are given a drop's unknown less the residual of its rows, which is
// the velocity that the sum has just found. The unknown itself then matters only through its double layer, so its rows
// weigh only as much as that layer does. With λ = 1, GMRES does not iterate on it at all.
type coupled struct {
	*equations
	solver    *Solver
	drops     []model.Drop
	responses []model.Response
	strain    model.StrainResponse
	implicit  bool // the drops' shapes yield
	// A vector holds the unknowns of [equations], and then for each drop those of its response.
	// starts says where each drop's begin, in floats, and where the last one's end.
	starts []int

	// At the nodes: δ + iδκ, and the force that acts, which is δφ or φ + δφ.
	shape, acting []complex128
	contactStress [2][2]float64 // this rank's part, for that force
	grading       []float64     // s_αα/s_α
	pressures     []float64     // taken out of each drop's acting force
	correction    []float64
	residual      []float64
}

// solveCoupled finds the unknowns together with the drops' responses. It adds the change of the drops' force to s.force.
func (s *Solver) solveCoupled(ctx context.Context, c model.Configuration, parts []part) (model.Convergence, error) {
	q := s.couple(c)
	defer func() { q.responses = nil }() // the responses hold much
	flowSize := q.size()
	s.unknowns = buffer.Resized(s.unknowns, len(q.residual)/2)
	clear(s.unknowns[:flowSize])
	clear(q.correction)
	s.extrapolate(c.Drops, parts, s.unknowns, c.Time)
	x := buffer.Floats(s.unknowns)
	q.expect(x)

	// One accurate sum gives the guess's residual. The correction needs only a few digits.
	s.b = q.rightSide(s.b)
	q.findResidual(x, s.b)
	goal := krylov.Goal{Tolerance: q.goal(x)}
	convergence, err := s.iterate(ctx, s.system, q, buffer.Complexes(q.correction), buffer.Complexes(q.residual), s.unknowns, goal)
	if err != nil {
		return convergence, err
	}
	s.gmres.Residual(q.residual)
	q.addCorrection(x)

	q.yield(x, true)
	s.force, q.acting = q.acting, s.force
	floats.Add(s.pressures, q.pressures)
	s.contactStress = q.contactStress
	s.unknowns = s.unknowns[:flowSize]
	s.remember(parts, model.PastSolutions, c.Time, s.unknowns, extrapolatedSolves)
	return convergence, nil
}

// couple returns the system for a configuration that has been assembled.
func (s *Solver) couple(c model.Configuration) *coupled {
	q := &s.coupled
	q.equations, q.solver, q.drops, q.strain = s.system, s, c.Drops, c.StrainResponse
	q.responses, q.implicit = s.viscous.addedTo(c.Responses), c.Responses != nil
	q.starts = append(q.starts[:0], 2*q.size())
	for k, response := range q.responses {
		q.starts = append(q.starts, q.starts[k]+response.Unknowns())
	}
	nodes, length := len(s.force), q.starts[len(c.Drops)]
	q.shape, q.acting, q.grading = buffer.Resized(q.shape, nodes), buffer.Resized(q.acting, nodes), buffer.Resized(q.grading, nodes)
	clear(q.acting[:q.FixedCount*order])
	q.pressures = buffer.Resized(q.pressures, len(c.Drops))
	q.correction, q.residual = buffer.Resized(q.correction, length), buffer.Resized(q.residual, length)
	return q
}

// ofResponse returns the part of a vector that belongs to the response of drop k.
func (q *coupled) ofResponse(k int, vector []float64) []float64 {
	return vector[q.starts[k]:q.starts[k+1]]
}

// eachDrop does some work for every drop, with temporary results.
func (q *coupled) eachDrop(work func(w *curve.Workspace, k int)) {
	q.Curves.EachTemporarily(len(q.drops), work)
}

// expect shows the surfaces the guess at the flow's unknowns. Their right-hand sides become the guess at their own.
func (q *coupled) expect(x []float64) {
	q.eachDrop(func(w *curve.Workspace, k int) {
		d := &q.equations.drops[k]
		q.responses[k].Expect(w, q.ofResponse(k, x), w.FromPanels(q.solver.velocity(w, k, d.nodes(buffer.Complexes(x))), len(q.drops[k].Points)))
		q.findGrading(d)
	})
}

// findResidual sets that of the guess x, and gives the drops' rows their weights.
func (q *coupled) findResidual(x []float64, b []complex128) {
	q.yield(x, true)
	rows := buffer.Complexes(q.residual)[:q.size()]
	q.formRows(q.strategy.residualSum(q.implicit), rows, buffer.Complexes(x), q.actingLoad())
	fixed, drive := q.FixedCount*order, len(rows)-1
	floats.SubTo(q.residual[:2*fixed], buffer.Floats(b[:fixed]), q.residual[:2*fixed])
	rows[drive] = b[drive] - rows[drive]
	q.eachDrop(func(w *curve.Workspace, k int) {
		d := &q.equations.drops[k]
		d.weight = q.strategy.rowWeight(d.lambda)
		own, change := d.nodes(rows), w.Room(order*(d.end-d.first))
		for i, known := range d.nodes(b) {
			change[i] = known - own[i]
			own[i] = curve.Scale(d.weight, change[i])
		}
		q.balance(w, k, q.residual, change)
		lo, hi := q.starts[k], q.starts[k+1]
		floats.SubTo(q.residual[lo:hi], x[lo:hi], q.residual[lo:hi])
	})
}

// balance sets the rows of drop k's surface, for a change of its flow's unknowns, which it overwrites.
func (q *coupled) balance(w *curve.Workspace, k int, rows []float64, change []complex128) {
	q.toVelocity(&q.equations.drops[k], change)
	q.responses[k].Balance(w, q.ofResponse(k, rows), w.FromPanels(change, len(q.drops[k].Points)))
}

// swept returns the change of drop k's unknowns that the sum has found: the weighted unknowns x less their rows, without the weight.
func (q *coupled) swept(w *curve.Workspace, k int, x, rows []float64) []complex128 {
	d := &q.equations.drops[k]
	own, less := d.nodes(buffer.Complexes(x)), d.nodes(buffer.Complexes(rows))
	change, perWeight := w.Room(len(own)), 1/d.weight
	for i, v := range own {
		change[i] = curve.Scale(perWeight, v-less[i])
	}
	return change
}

// addCorrection adds what GMRES has found to x. The drops' unknowns take one more sweep, with the residual that is left, and lose their weights.
func (q *coupled) addCorrection(x []float64) {
	fixed, drive := 2*q.FixedCount*order, 2*(q.size()-1)
	floats.Add(x[:fixed], q.correction[:fixed])
	floats.Add(x[drive:drive+2], q.correction[drive:drive+2])
	q.Team.Each(len(q.drops), func(_, k int) {
		d := &q.equations.drops[k]
		lo, hi := 2*d.first*order, 2*d.end*order
		floats.AddScaled(x[lo:hi], 1/d.weight, q.correction[lo:hi])
		floats.AddScaled(x[lo:hi], 1/d.weight, q.residual[lo:hi])
		floats.Add(x[q.starts[k]:q.starts[k+1]], q.correction[q.starts[k]:q.starts[k+1]])
		d.weight = 1
	})
}

// goal returns the part of the residual of the guess x that may remain.
func (q *coupled) goal(x []float64) float64 {
	var points, demand float64
	for k, response := range q.responses {
		n, allowed := float64(len(q.drops[k].Points)), response.AllowedError()
		points, demand = points+n, demand+n/(allowed*allowed)
	}
	xx, rr := floats.Dot(x, x), floats.Dot(q.residual, q.residual)
	collectives.SumEach(q.Comm, &points, &demand, &xx, &rr)
	bearable := 0.0 // a plain solve has no step to bear any error
	if demand > 0 {
		bearable = points / math.Sqrt(demand)
	}
	residual := math.Sqrt(max(rr, math.SmallestNonzeroFloat64))
	return accuracy.Of(q.Problem).Correction(q.amplification, math.Sqrt(xx), residual, bearable) / residual
}

// Apply implements [krylov.System].
func (q *coupled) Apply(dst, x []float64, allowed float64) float64 {
	q.yield(x, false)
	sum := q.strategy.sum(allowed, layers.Lowest)
	q.formRows(sum, buffer.Complexes(dst), buffer.Complexes(x), q.actingLoad())
	q.eachDrop(func(w *curve.Workspace, k int) { q.balance(w, k, dst, q.swept(w, k, x, dst)) })
	return sum.Error()
}

// Weigh implements [krylov.System]. What matters is the error in the drops' velocity, of which the goal allows for three times the residual.
func (q *coupled) Weigh(e krylov.Error) float64 {
	squares, product := make([]float64, len(q.drops)), e.Product()
	q.eachDrop(func(w *curve.Workspace, k int) {
		u := q.swept(w, k, e.Vector, product)
		q.toVelocity(&q.equations.drops[k], u)
		squares[k] = floats.Dot(buffer.Floats(u), buffer.Floats(u))
	})
	total := floats.Sum(squares)
	collectives.SumEach(q.Comm, &total)
	return math.Sqrt(total) / 3
}
