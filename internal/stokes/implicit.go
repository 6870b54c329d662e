package stokes

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/model/surface"
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/numerics/krylov"
	"dropflow/internal/ranks/collectives"
	"dropflow/internal/stokes/domain"
	"dropflow/internal/stokes/layers"
)

// coupled is the linear system of an implicit step (time-stepping.md, "The implicit step"): the integral
// equation, whose force φ + δφ depends on how the surfaces yield, and the drops' responses, which depend on
// its velocity. A vector holds the unknowns of [equations], and then those of each response, and then those of each
// viscous surface. A plain solve with surface viscosity is such a system without responses.
type coupled struct {
	*equations
	solver        *Solver
	drops         []model.Drop
	responses     []model.Response
	starts        []int             // of each response's unknowns, and the end
	viscous       []*viscousSurface // by drop; nil if the problem has none
	viscousStarts []int
	length        int // of a vector

	// At the nodes: δ + iδκ, and the force that acts, which is δφ or φ + δφ.
	shape, acting []complex128
	pressures     []float64 // taken out of each drop's acting force
	vectors       [2][]complex128
}

// solveImplicit finds the unknowns together with the drops' responses, and returns how each surface changes.
// It adds the change of the drops' force to s.force.
func (s *Solver) solveImplicit(ctx context.Context, c model.Configuration, parts []part) ([]model.SurfaceChange, model.Convergence, error) {
	q := s.couple(c)
	flowSize, size := s.system.size(), q.length
	s.unknowns = buffer.Resized(s.unknowns, size)
	x, residual, correction := s.unknowns, q.vectors[0], q.vectors[1]
	clear(x)
	clear(correction)
	s.extrapolate(parts, x, c.Time)

	// One sum at the full tolerance gives the guess's residual. The correction needs only a few digits.
	s.system.known = domain.Totals{}
	s.rightSide()
	s.ambientRightSide(nil)
	q.yield(residual, x, false, nil)
	q.formRows(q.within(0, layers.Full), residual[:flowSize], q.acting)
	cmplxs.Sub(residual[:flowSize], s.b)
	floats.Scale(-1, buffer.Floats(residual))
	convergence, err := s.iterate(ctx, s.system, q, correction, residual, x, krylov.Goal{Tolerance: q.goal(x, residual), Amplification: s.amplification})
	if err != nil {
		return nil, convergence, err
	}
	// A solve from a good guess may not meet the softest mode, in which the guess's error would then grow unchecked.
	s.amplification = max(convergence.Amplification, 0.9*s.amplification)
	if !q.hasFilms() {
		convergence.RoundingError = 0 // that of the correction, which is far smaller than the solution
	}
	cmplxs.Add(x, correction)

	changes := make([]model.SurfaceChange, len(c.Drops))
	q.yield(residual, x, false, changes)
	copy(s.force, q.acting)
	floats.Add(s.pressures, q.pressures)
	s.unknowns = x[:flowSize]
	remember(parts, model.PastSolutions, c.Time, s.unknowns, extrapolatedSolves)
	return changes, convergence, nil
}

// couple returns the system for a configuration that has been assembled.
func (s *Solver) couple(c model.Configuration) *coupled {
	q := &s.coupled
	q.equations, q.solver, q.drops, q.responses = s.system, s, c.Drops, c.Responses
	q.starts = append(q.starts[:0], s.system.size())
	for k := range c.Responses {
		q.starts = append(q.starts, q.starts[k]+len(c.Drops[k].Points))
	}
	q.length = q.starts[len(c.Responses)]
	if s.viscousSurfaces {
		q.addViscousSurfaces(c.Time)
	}
	q.shape, q.acting = buffer.Resized(q.shape, len(s.force)), buffer.Resized(q.acting, len(s.force))
	clear(q.acting[:q.FixedCount*order])
	q.pressures = buffer.Resized(q.pressures, len(c.Drops))
	for k := range q.vectors {
		q.vectors[k] = buffer.Resized(q.vectors[k], q.length)
	}
	return q
}

// goal returns the part of the guess's residual that may remain. That is what the responses allow, kept between
// the solver's tolerance of the whole solution and so much of it as leaves a velocity fit to be saved.
func (q *coupled) goal(x, residual []complex128) float64 {
	const loosest = 1000
	var points, demand float64
	for k, response := range q.responses {
		n, allowed := float64(len(q.drops[k].Points)), response.AllowedError()
		points, demand = points+n, demand+n/(allowed*allowed)
	}
	xx, rr := floats.Dot(buffer.Floats(x), buffer.Floats(x)), floats.Dot(buffer.Floats(residual), buffer.Floats(residual))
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
	rows := buffer.Complexes(dst)
	q.yield(rows, buffer.Complexes(x), true, nil)
	gain := q.forceGain()
	accuracy := q.within(allowed/gain, layers.Lowest)
	q.formRows(accuracy, rows[:q.size()], q.acting)
	return gain * accuracy.Error()
}

// Weigh implements [krylov.System]. What matters is the error in the drops' velocity, of which the goal allows for three times the residual.
func (q *coupled) Weigh(e, _ []float64) float64 {
	q.deflateRigid(buffer.Complexes(e)[:q.size()])
	squares := make([]float64, len(q.drops))
	q.Curves.Each(len(squares), func(w *curve.Workspace, k int) {
		w.Temporarily(func() {
			u := buffer.Floats(q.solver.velocity(w, k, false))
			squares[k] = floats.Dot(u, u)
		})
	})
	total := floats.Sum(squares)
	collectives.SumEach(q.Comm, &total)
	return math.Sqrt(total) / 3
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

// yield finds how the surfaces change for the unknowns x, and sets the responses' rows and the force that acts.
// Unless linear is set, they include the known terms. If changes is not nil it gets the changes.
func (q *coupled) yield(rows, x []complex128, linear bool, changes []model.SurfaceChange) {
	s := q.solver
	q.deflateRigid(x[:q.size()])
	q.Curves.Each(len(q.drops), func(w *curve.Workspace, k int) {
		w.Temporarily(func() {
			velocity := w.FromPanels(s.velocity(w, k, !linear), len(q.drops[k].Points))
			var change model.SurfaceChange
			if q.responses != nil {
				lo, hi := q.starts[k], q.starts[k+1]
				change = q.responses[k].Respond(w, rows[lo:hi], x[lo:hi], velocity, linear)
				q.setForceChange(w, k, change)
			} else {
				clear(q.equations.drops[k].nodes(q.acting))
			}
			if q.viscousSurfaceOf(k) != nil {
				q.resist(w, k, rows, x, velocity, change, linear)
			}
			if changes != nil {
				changes[k] = model.SurfaceChange{Shape: slices.Clone(change.Shape), Tension: slices.Clone(change.Tension), Pressure: slices.Clone(change.Pressure)}
			}
		})
	})
	if s.contact != nil && q.responses != nil {
		s.contact.AddChange(q.acting, q.shape)
	}
	q.Team.Each(len(q.drops), func(_, k int) {
		d := &q.equations.drops[k]
		if d.particle {
			q.keepNetLoad(d, q.acting, 0)
		}
		if !linear {
			cmplxs.Add(d.nodes(q.acting), d.nodes(s.force))
		}
		q.pressures[k] = -q.removePressure(d, q.acting)
	})
}

// setForceChange takes the change of drop k to its nodes, and sets the change of its surface's force there.
func (q *coupled) setForceChange(w *curve.Workspace, k int, change model.SurfaceChange) {
	d, law := &q.equations.drops[k], q.Problem.Surface(&q.drops[k])
	panels, shape, acting, tensions := q.Panels[d.first:d.end], d.nodes(q.shape), d.nodes(q.acting), d.nodes(q.solver.tensions)
	modes, force := w.Coefficients(change.Shape), d.nodes(q.solver.force)
	copy(shape, w.OnPanels(modes, len(panels), 0))
	slopes := w.OnPanels(modes, len(panels), 1)
	if d.creeps {
		force = cmplxs.AddTo(w.Zeros(len(force)), force, d.nodes(q.solver.creep.force))
	}
	if d.particle {
		force = d.nodes(q.solver.external)
	}
	var tension []complex128
	if change.Tension != nil {
		tension = w.OnPanels(w.Coefficients(change.Tension), len(panels), 0)
	}
	for i := range acting {
		p, j := &panels[i/order], i%order
		element, by := surface.Element{Curvature: p.Curvature[j], Tension: 1}, surface.Element{Curvature: imag(shape[i])}
		if tension != nil {
			element.Tension, by.Tension, by.TensionSlope = real(tensions[i]), real(tension[i]), imag(tension[i])
		}
		// The force that is there turns with the surface, its normal part stretches with it, and the body force's
		// pressure changes with the place. These terms are not stiff, but without them δφ has a net force, whose flow reaches far.
		delta, turn, normal := real(shape[i]), real(slopes[i])*p.Width/(2*p.Speed[j]), p.Normal(j)
		pressure := delta * (p.Curvature[j]*curve.Dot(force[i], normal) + curve.Dot(q.drops[k].BodyForce, normal))
		acting[i] = law.ForceChange(p.Tangents[j], element, by) + curve.Scale(pressure, normal) + complex(0, -turn)*force[i]
	}
	if v := q.viscousSurfaceOf(k); v != nil {
		for i, tau := range v.atNodes { // the viscous tension pulls on the change of curvature, as σ does
			acting[i] += complex(0, tau*imag(shape[i])) * panels[i/order].Tangents[i%order]
		}
	}
}
