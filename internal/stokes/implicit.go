package stokes

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/numerics/krylov"
	"dropflow/internal/ranks/collectives"
	"dropflow/internal/stokes/boundary"
	"dropflow/internal/stokes/domain"
	"dropflow/internal/stokes/layers"
)

// coupled is the linear system of an implicit step (time-stepping.md, "The implicit step"): the integral
// equation, whose force φ + δφ depends on how the surfaces yield, and the drops' responses, which depend on
// its velocity. A plain solve with surface viscosity is such a system without responses.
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
	viscous   []*viscousSurface // by drop; nil if the problem has none
	// A vector holds the unknowns of [equations], and then for each drop those of its response and of its viscous surface.
	// starts says where each drop's begin, in floats, and where the last one's end.
	starts []int

	// At the nodes: δ + iδκ, and the force that acts, which is δφ or φ + δφ.
	shape, acting []complex128
	grading       []float64 // s_αα/s_α
	pressures     []float64 // taken out of each drop's acting force
	correction    []float64
	residual      []float64
}

// leastWeight is that of the rows of a drop with λ = 1. It only has to keep them from vanishing.
const leastWeight = 1e-3

// solveImplicit finds the unknowns together with the drops' responses. It adds the change of the drops' force to s.force.
func (s *Solver) solveImplicit(ctx context.Context, c model.Configuration, parts []part) (model.Convergence, error) {
	q := s.couple(c)
	defer func() { q.responses, q.contactChange = nil, [2][2]float64{} }() // the responses hold much
	flowSize := q.size()
	s.unknowns = buffer.Resized(s.unknowns, len(q.residual)/2)
	clear(s.unknowns[:flowSize])
	clear(q.correction)
	s.extrapolate(c.Drops, parts, s.unknowns, c.Time)
	x := buffer.Floats(s.unknowns)
	q.expect(x)

	// One sum at the full tolerance gives the guess's residual. The correction needs only a few digits.
	q.known = domain.Totals{}
	s.rightSide()
	s.ambientRightSide(nil)
	q.findResidual(x, s.b)
	goal := krylov.Goal{Tolerance: q.goal(x), Amplification: s.amplification}
	convergence, err := s.iterate(ctx, s.system, q, buffer.Complexes(q.correction), buffer.Complexes(q.residual), s.unknowns, goal)
	if err != nil {
		return convergence, err
	}
	// A solve from a good guess may not meet the softest mode, in which the guess's error would then grow unchecked.
	s.amplification = max(convergence.Amplification, 0.9*s.amplification)
	if !q.hasFilms() {
		convergence.RoundingError = 0 // that of the correction, which is far smaller than the solution
	}
	s.gmres.Residual(q.residual)
	q.addCorrection(x)

	q.yield(x, true)
	s.force, q.acting = q.acting, s.force
	floats.Add(s.pressures, q.pressures)
	boundary.AddTensor(&s.contactStress, 1, q.contactChange)
	s.unknowns = s.unknowns[:flowSize]
	s.remember(parts, model.PastSolutions, c.Time, s.unknowns, extrapolatedSolves)
	return convergence, nil
}

// couple returns the system for a configuration that has been assembled.
func (s *Solver) couple(c model.Configuration) *coupled {
	q := &s.coupled
	q.equations, q.solver, q.drops, q.responses, q.strain = s.system, s, c.Drops, c.Responses, c.StrainResponse
	if s.viscousSurfaces {
		q.addViscousSurfaces(c.Time)
	}
	q.starts = append(q.starts[:0], 2*q.size())
	for k := range c.Drops {
		q.starts = append(q.starts, q.starts[k]+q.responseUnknowns(k))
		if q.viscousSurfaceOf(k) != nil {
			q.starts[k+1] += len(c.Drops[k].Points)
		}
	}
	nodes, length := len(s.force), q.starts[len(c.Drops)]
	q.shape, q.acting, q.grading = buffer.Resized(q.shape, nodes), buffer.Resized(q.acting, nodes), buffer.Resized(q.grading, nodes)
	clear(q.acting[:q.FixedCount*order])
	q.pressures = buffer.Resized(q.pressures, len(c.Drops))
	q.correction, q.residual = buffer.Resized(q.correction, length), buffer.Resized(q.residual, length)
	return q
}

func (q *coupled) responseUnknowns(k int) int {
	if q.responses == nil {
		return 0
	}
	return q.responses[k].Unknowns()
}

// partsOf returns the parts of a vector that belong to drop k: for its nodes, its response and its viscous surface.
func (q *coupled) partsOf(k int, vector []float64) (flow []complex128, response, viscous []float64) {
	own, n := vector[q.starts[k]:q.starts[k+1]], q.responseUnknowns(k)
	return q.equations.drops[k].nodes(buffer.Complexes(vector)), own[:n], own[n:]
}

// eachDrop does some work for every drop, with temporary results.
func (q *coupled) eachDrop(work func(w *curve.Workspace, k int)) {
	q.Curves.EachTemporarily(len(q.drops), work)
}

// expect shows the surfaces the guess at the flow's unknowns. Their right-hand sides become the guess at their own.
func (q *coupled) expect(x []float64) {
	q.eachDrop(func(w *curve.Workspace, k int) {
		flow, response, viscous := q.partsOf(k, x)
		velocity := w.FromPanels(q.solver.velocity(w, k, flow), len(q.drops[k].Points))
		if q.responses != nil {
			q.responses[k].Expect(w, response, velocity)
			q.findGrading(&q.equations.drops[k])
		}
		if v := q.viscousSurfaceOf(k); v != nil {
			v.expect(w, viscous, velocity)
		}
	})
}

// findResidual sets that of the guess x, and gives the drops' rows their weights. Where films are inverted, all rows count in full.
func (q *coupled) findResidual(x []float64, b []complex128) {
	q.yield(x, true)
	rows := buffer.Complexes(q.residual)[:q.size()]
	q.deflateRigid(buffer.Complexes(x)[:q.size()])
	q.formRows(q.within(0, layers.Full), rows, q.acting)
	fixed, drive := q.FixedCount*order, len(rows)-1
	floats.SubTo(q.residual[:2*fixed], buffer.Floats(b[:fixed]), q.residual[:2*fixed])
	rows[drive] = b[drive] - rows[drive]
	q.eachDrop(func(w *curve.Workspace, k int) {
		d := &q.equations.drops[k]
		if !q.hasFilms() && !d.particle {
			d.weight = max(math.Abs(d.lambda-1)/(d.lambda+1), leastWeight)
		}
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
	velocity := w.FromPanels(change, len(q.drops[k].Points))
	_, response, viscous := q.partsOf(k, rows)
	if q.responses != nil {
		q.responses[k].Balance(w, response, velocity)
	}
	if v := q.viscousSurfaceOf(k); v != nil {
		v.balance(w, viscous, velocity)
	}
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

// goal returns the part of the guess's residual that may remain. That is what the responses allow, kept between
// the solver's tolerance of the whole solution and so much of it as leaves a velocity fit to be saved.
// That is the spare accuracy, less what a film or a slow drop uses up.
func (q *coupled) goal(x []float64) float64 {
	loosest := max(model.SpareAccuracy/max(q.amplification, 1), 1)
	var points, demand float64
	for k, response := range q.responses {
		n, allowed := float64(len(q.drops[k].Points)), response.AllowedError()
		points, demand = points+n, demand+n/(allowed*allowed)
	}
	xx, rr := floats.Dot(x, x), floats.Dot(q.residual, q.residual)
	collectives.SumEach(q.Comm, &points, &demand, &xx, &rr)
	least := q.Problem.Numerics.Tolerance * math.Sqrt(max(xx, rr))
	goal := least
	if demand > 0 {
		goal = min(max(points/math.Sqrt(demand), least), loosest*least)
	}
	goal *= q.tolerance() / q.Problem.Numerics.Tolerance
	return goal / math.Sqrt(max(rr, math.SmallestNonzeroFloat64))
}

// Apply implements [krylov.System].
func (q *coupled) Apply(dst, x []float64, allowed float64) float64 {
	q.yield(x, false)
	gain := q.forceGain()
	accuracy := q.within(allowed/gain, layers.Lowest)
	q.deflateRigid(buffer.Complexes(x)[:q.size()])
	q.formRows(accuracy, buffer.Complexes(dst)[:q.size()], q.acting)
	q.eachDrop(func(w *curve.Workspace, k int) { q.balance(w, k, dst, q.swept(w, k, x, dst)) })
	return gain * accuracy.Error()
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
