// Package coarse is the preconditioner of the Stokes solver: an approximate inverse of the solids' and walls' own
// equations on a coarse space, built once for a run.
//
// The coarse matrix is split as in an Ewald sum, into N − P L⁻¹ Q. N is of short range, and B ≈ N⁻¹ comes from
// overlapping patches. The rest is Stokes flow on a grid: Q spreads, L is sparse, and P gathers. By Woodbury's formula
//
//	(B⁻¹ − P L⁻¹ Q)⁻¹ = B + B P (L − Q B P)⁻¹ Q B,
//
// where L − Q B P is a sparse Brinkman operator, which is factored. The long waves are thus inverted exactly,
// whatever B's error, and the iterations do not grow with the domain (method.md, "The linear solve").
package coarse

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"

	"dropflow/internal/geometry/spatial"
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/numerics/dissection"
	"dropflow/internal/numerics/quadrature"
	"dropflow/internal/ranks/collectives"
	"dropflow/internal/stokes/boundary"
	"dropflow/internal/stokes/solids"
)

const order = quadrature.Order

// batch is how many patches a rank builds between two looks at the context.
const batch = 64

// patchesShare is about what part of the set-up's time the patches take.
const patchesShare = 0.9

// Space is the preconditioner. With the orthonormal basis Z and the approximate inverse M of the coarse matrix,
// it maps v to v + Z (M − I) Zᵀw v.
type Space struct {
	env       *boundary.Env
	mesh      *solids.Mesh
	elements  []element
	elementOf []int // by base panel
	tree      spatial.Tree
	kernel    *nearKernel
	grid      *grid
	brinkman  *dissection.Matrix
	owner     func(middle complex128) int

	// By element, and nil for those that this rank has had no need of.
	patches   []*patch
	bases     []*basis
	couplings []*coupling

	transfer        // goes with one version of the solids' panels
	share    *share // lasts until a base panel changes its rank
}

// New builds the preconditioner. Each rank works on the base panels that it owns, which are given in order, and
// owner says which rank has a base panel at any later time. It returns nil if the grid's matrix is singular. It is collective.
func New(ctx context.Context, env *boundary.Env, mesh *solids.Mesh, owned []int, owner func(middle complex128) int) (*Space, error) {
	c := &Space{env: env, mesh: mesh, owner: owner, elements: cutElements(mesh), grid: newGrid(env.Problem.Lattice, mesh)}
	c.kernel = newNearKernel(env.Rule, (c.grid.spacing[0]+c.grid.spacing[1])/2)
	c.restrict, c.prolongate = c.restrictPart, c.prolongatePart
	c.locateElements()
	touched, leading := c.elementsOf(owned)
	b, batches := c.newBuilder(touched), collectives.Largest(env.Comm, math.Ceil(float64(len(touched))/batch))
	for k := range int(batches) {
		if err := c.report(ctx, patchesShare*float64(k)/batches); err != nil {
			return nil, err
		}
		lo, hi := collectives.Share(len(touched), int(batches), k)
		b.build(touched[lo:hi])
	}
	c.assemble(leading)
	regular, err := c.brinkman.Factor(env.Comm, func(done float64) error { return c.report(ctx, patchesShare+(1-patchesShare)*done) })
	if err != nil || !regular {
		return nil, err
	}
	return c, c.report(ctx, 1)
}

// locateElements gives the elements their outlines, and indexes them. It is collective.
func (c *Space) locateElements() {
	// Rank 0 finds them all, since each rank would otherwise have to trace every solid.
	outlines, bounds := make([][order]complex128, len(c.elements)), make([]spatial.Rect, len(c.elements))
	if c.env.Comm.Rank() == 0 {
		c.env.Team.Each(len(outlines), func(_, k int) { outlines[k] = c.elements[k].trace() })
	}
	outlines = buffer.View[[order]complex128](c.env.Comm.Broadcast(0, buffer.View[byte](outlines)))
	for k := range c.elements {
		e := &c.elements[k]
		e.outline, e.bounds = outlines[k], spatial.Around(outlines[k][:]...)
		bounds[k] = e.bounds
		c.elementOf = append(c.elementOf, slices.Repeat([]int{k}, e.end-e.first)...)
	}
	c.tree.Build(bounds, c.env.Problem.Lattice)
	c.patches, c.bases, c.couplings = make([]*patch, len(bounds)), make([]*basis, len(bounds)), make([]*coupling, len(bounds))
}

// report tells of the progress, and returns the context's error if it has ended on any rank.
func (c *Space) report(ctx context.Context, done float64) error {
	if c.env.Preparing != nil {
		c.env.Preparing(done)
	}
	return c.env.AgreeOnFault(ctx, boundary.Crossing{})
}

// elementsOf returns the elements that some base panels touch, and those that start with one of them.
func (c *Space) elementsOf(bases []int) (touched, leading []int) {
	for _, base := range bases {
		k := c.elementOf[base]
		touched = append(touched, k)
		if c.elements[k].first == base {
			leading = append(leading, k)
		}
	}
	return slices.Compact(touched), slices.Compact(leading)
}

// assemble forms L − Q B P on rank 0, from the terms of each rank's leading elements.
func (c *Space) assemble(leading []int) {
	const operatorReach = 2 // nodes
	reach := reaches{c.grid, slices.Repeat([]float64{operatorReach}, 2*c.grid.nodeCount())}
	for _, k := range leading {
		reach.join(c.couplings[k].unknowns, c.reached(c.patches[k].members))
	}
	c.env.Comm.Max(reach.back)
	c.brinkman = dissection.New(reach.dissect())
	terms, columns := make([]blas64.General, batch), make([][]int, batch)
	for elements := range slices.Chunk(leading, batch) {
		c.env.Team.Each(len(elements), func(_, i int) { terms[i], columns[i] = c.resistance(elements[i]) })
		for i, k := range elements {
			for row, unknown := range c.couplings[k].unknowns {
				for j, column := range columns[i] {
					c.brinkman.Add(unknown, column, -terms[i].Data[row*terms[i].Stride+j])
				}
			}
		}
	}
	c.brinkman.Sum(c.env.Comm)
	if c.env.Comm.Rank() == 0 {
		c.grid.addOperator(c.brinkman.Add)
	}
}

// Bytes returns about how much memory the preconditioner takes on one rank alone, if the solids have so many points.
func Bytes(lattice spatial.Lattice, mesh *solids.Mesh, points int) float64 {
	const perElement, perPoint, perUnknownAndLevel = 50e3, 16 * functions, 1e3
	if len(mesh.Solids) == 0 {
		return 0
	}
	g := newGrid(lattice, mesh)
	// Each level of the dissection adds as much to the factors, and more with more fields.
	factors := perUnknownAndLevel * float64(g.fields*g.fields*g.nodeCount()) * math.Log2(float64(min(g.nodes[0], g.nodes[1])))
	return perElement*float64(len(cutElements(mesh))) + perPoint*float64(points) + factors
}
