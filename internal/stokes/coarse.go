package stokes

import (
	"context"
	"math"
	"slices"

	"dropflow/internal/buffer"
	"dropflow/internal/dissection"
)

// probeSeparation is how far apart, in heights of the box, functions are probed together. Half that
// far away, a function's field is one-dimensional to 1e-3.
const probeSeparation = 3

// coarseSpace is the preconditioner: it inverts the solids' own equations on the basis Z, which holds
// the slow modes that would make GMRES's work grow with the size of the domain. With F = Zᵀw R[Z] and
// Mass = Zᵀw Z it maps v to v + Z ((Mass − F)⁻¹ − Mass⁻¹) Zᵀw v.
type coarseSpace struct {
	basis *basis
	// system is Mass − F, with the unknowns of the far field in a long channel. place says where in it
	// each real coefficient is.
	system, mass *dissection.Matrix
	place        []int

	transfer     *transfer
	coefficients []complex128

	// This rank's real coefficients, and the solves that it takes part in, go with one version of the solids' panels.
	version                  int
	own                      []int
	systemSolver, massSolver *dissection.Solver
	bySystem, byMass         []float64
}

// newCoarseSpace builds the coarse space by summing its functions on layers that hold only solids.
// It returns nil if there is none to be had. It is collective.
func newCoarseSpace(ctx context.Context, l *layers) (*coarseSpace, error) {
	b, box := newBasis(l), l.problem.Box
	c := &coarseSpace{basis: b, transfer: newTransfer(b, l), coefficients: make([]complex128, len(b.centres))}
	far, separation := noFarField(2*len(b.centres)), math.Inf(1)
	if apart := probeSeparation*box[1] + 2*b.widest; l.layout.channel != nil && box[0] >= 2*apart {
		separation = max(apart, 4*b.widest)
		far = newFarField(l, b, c.transfer.samples, separation/2)
	}
	c.place = far.place
	c.system, c.mass = dissection.New(far.order, far.segments), dissection.New(len(c.place), far.coefficientSegments())
	far.addTo(c.system)
	scratch := make([]complex128, 2*len(l.points))
	for _, members := range b.colours(separation, box[0]) {
		if err := l.agreeOnFault(ctx, crossing{}); err != nil {
			return nil, err
		}
		for part := range 2 {
			c.probe(l, far, members, part, separation/2, scratch)
		}
	}
	if len(c.place) == 0 || !c.system.Factor() || !c.mass.Factor() {
		return nil, nil //nolint:nilnil // GMRES does without
	}
	return c, nil
}

// probe fills the matrices' columns for the real or the imaginary part of a colour's functions, by one sum.
// What the far field does not explain is due to the nearest of them.
func (c *coarseSpace) probe(l *layers, far *farField, members []int, part int, reach float64, scratch []complex128) {
	functions, x, field := len(c.coefficients), scratch[:len(l.points)], scratch[len(l.points):]
	clear(x)
	clear(c.coefficients)
	for _, f := range members {
		buffer.Floats(c.coefficients)[2*f+part] = 1
	}
	c.transfer.prolong(x, c.coefficients)
	zeroMode := l.reduce(l.sum(l.plan, field, x)).zeroMode
	for i := range field {
		field[i] += zeroMode
	}
	both := make([]complex128, 2*functions)
	c.transfer.restrict(both[:functions], x)
	c.transfer.restrict(both[functions:], field)
	l.Comm.Sum(buffer.Floats(both))
	mass, near := buffer.Floats(both[:functions]), buffer.Floats(both[functions:])
	far.subtract(near, buffer.Floats(c.coefficients))
	for row := range near {
		if f, distance := c.basis.nearest(members, row/2, l.problem.Box[0]); distance <= reach {
			c.mass.Add(row, 2*f+part, mass[row])
			c.system.Add(c.place[row], c.place[2*f+part], mass[row]-near[row])
		}
	}
}

// follow takes up the layers' present solids. It is collective.
func (c *coarseSpace) follow(l *layers) {
	c.transfer, c.version, c.own = newTransfer(c.basis, l), l.fixedVersion, c.own[:0]
	for _, s := range c.transfer.samples {
		c.own = append(c.own, 2*s.function, 2*s.function+1)
	}
	slices.Sort(c.own)
	c.own = slices.Compact(c.own)
	places := make([]int, len(c.own))
	for k, i := range c.own {
		places[k] = c.place[i]
	}
	c.systemSolver, c.massSolver = c.system.Solver(l.Comm, places), c.mass.Solver(l.Comm, c.own)
	c.bySystem, c.byMass = buffer.Resized(c.bySystem, len(c.own)), buffer.Resized(c.byMass, len(c.own))
}

// correct applies the preconditioner to v. It is collective.
func (c *coarseSpace) correct(l *layers, v []complex128) {
	if c.transfer.layers != l || c.version != l.fixedVersion {
		c.follow(l)
	}
	c.transfer.restrict(c.coefficients, v)
	r := buffer.Floats(c.coefficients)
	for k, i := range c.own {
		c.bySystem[k], c.byMass[k] = r[i], r[i]
	}
	c.systemSolver.Solve(c.bySystem)
	c.massSolver.Solve(c.byMass)
	for k, i := range c.own {
		r[i] = c.bySystem[k] - c.byMass[k]
	}
	c.transfer.prolong(v, c.coefficients)
}
