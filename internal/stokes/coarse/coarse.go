// Package coarse is the preconditioner of the Stokes solver: a coarse space on the solids and walls,
// built once for a run.
package coarse

import (
	"context"
	"math"
	"slices"

	"dropflow/internal/numerics/buffer"
	"dropflow/internal/numerics/dissection"
	"dropflow/internal/numerics/quadrature"
	"dropflow/internal/stokes/boundary"
	"dropflow/internal/stokes/layers"
	"dropflow/internal/stokes/solids"
)

const order = quadrature.Order

// probeSeparation is how far apart, in heights of the box, functions are probed together. Half that
// far away, a function's field is one-dimensional to 1e-3.
const probeSeparation = 3

// Space is the preconditioner: it inverts the solids' own equations on the basis Z, which holds
// the slow modes that would make GMRES's work grow with the size of the domain. With F = Zᵀw R[Z] and
// Mass = Zᵀw Z it maps v to v + Z ((Mass − F)⁻¹ − Mass⁻¹) Zᵀw v (method.md, "The linear solve").
type Space struct {
	mesh  *solids.Mesh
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

// New builds the coarse space by summing its functions on layers that hold only solids.
// It returns nil if there are no functions, or the matrices are singular. It is collective.
func New(ctx context.Context, l *layers.Potentials, mesh *solids.Mesh) (*Space, error) {
	b := newBasis(l, mesh)
	length, height := l.Problem.Box[0], l.Problem.Box[1]
	c := &Space{mesh: mesh, basis: b, transfer: newTransfer(b, l, mesh), coefficients: make([]complex128, len(b.centres))}
	far, separation := noFarField(2*len(b.centres)), math.Inf(1)
	if apart := probeSeparation*height + 2*b.widest; l.Problem.IsChannel() && length >= 2*apart {
		separation = max(apart, 4*b.widest)
		far = newFarField(l, b, c.transfer.functions, separation/2)
	}
	c.place = far.place
	c.system, c.mass = dissection.New(far.order, far.segments), dissection.New(len(c.place), far.coefficientSegments())
	far.addTo(c.system)
	scratch := make([]complex128, 2*len(l.Points))
	for _, members := range b.colours(separation, length) {
		if err := l.AgreeOnFault(ctx, boundary.Crossing{}); err != nil {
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
// In each row, what remains after the far field is subtracted is put in the column of the nearest function.
func (c *Space) probe(l *layers.Potentials, far *farField, members []int, part int, reach float64, scratch []complex128) {
	functions, x, field := len(c.coefficients), scratch[:len(l.Points)], scratch[len(l.Points):]
	clear(x)
	clear(c.coefficients)
	for _, f := range members {
		buffer.Floats(c.coefficients)[2*f+part] = 1
	}
	c.transfer.prolong(x, c.coefficients)
	zeroMode := l.Reduce(l.Sum(layers.Full, field, x)).ZeroMode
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
		if f, distance := c.basis.nearest(members, row/2, l.Problem.Box[0]); distance <= reach {
			c.mass.Add(row, 2*f+part, mass[row])
			c.system.Add(c.place[row], c.place[2*f+part], mass[row]-near[row])
		}
	}
}

// follow prepares the transfer and the solves for the solids' present panels. It is collective.
func (c *Space) follow(l *layers.Potentials) {
	c.transfer, c.version, c.own = newTransfer(c.basis, l, c.mesh), l.FixedVersion, c.own[:0]
	for _, s := range c.transfer.functions {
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

// Apply applies the preconditioner to v. It is collective.
func (c *Space) Apply(l *layers.Potentials, v []complex128) {
	if c.transfer.Potentials != l || c.version != l.FixedVersion {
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
