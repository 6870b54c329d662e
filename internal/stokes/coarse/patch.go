package coarse

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

const (
	// A patch has up to usualMembers, and in a bed more where it is beside a wall or hemmed in. The
	// pressure in a closed pore reaches further, and magnifies the patch's error.
	usualMembers, besideWall, mostMembers = 11, 16, 24
	// hemmedIn is the gap to the third nearest neighbour, in pitches, below which an element is so.
	hemmedIn = 0.2
)

// patch is an element and its nearest neighbours.
type patch struct {
	members []int // the element comes first
	// inverse is the element's rows of B: those of the inverse of the near matrix on the patch.
	inverse blas64.General
}

// neighbours returns the members of an element's patch.
func (c *Space) neighbours(k int) []int {
	type neighbour struct {
		element int
		gap     float64
	}
	e, within := &c.elements[k], 1.5*c.mesh.Pitch
	if c.mesh.IsBed {
		within *= 2
	}
	var near []neighbour
	c.tree.Each(e.bounds.Widened(within), func(other int, shift complex128) {
		if gap := e.gap(&c.elements[other], shift); gap <= within {
			near = append(near, neighbour{other, gap})
		}
	})
	slices.SortFunc(near, func(a, b neighbour) int { return cmp.Or(cmp.Compare(a.gap, b.gap), cmp.Compare(a.element, b.element)) })
	members, most := []int{k}, usualMembers
	isArc := func(n neighbour) bool { return !c.elements[n.element].solid.IsGrain }
	// Arcs adjoin each other, so only grains hem an element in.
	grains := slices.DeleteFunc(slices.Clone(near), isArc)
	switch {
	case !c.mesh.IsBed || len(near) <= usualMembers:
	case len(grains) > 3 && grains[3].gap < hemmedIn*c.mesh.Pitch:
		most = mostMembers
	case slices.ContainsFunc(near[:usualMembers/2], isArc):
		most = besideWall
	}
	for _, n := range near {
		if len(members) < most && !slices.Contains(members, n.element) {
			members = append(members, n.element)
		}
	}
	return members
}

// pair is a target and a source element.
type pair [2]int

// builder finds the inverses of some patches. It keeps a block, or an element's quadratures, only while a
// patch to come needs it.
type builder struct {
	*Space
	uses        map[pair]int
	blocks      map[pair]*block // transposed
	quadratures []*quadratures  // by element
}

// newBuilder gives the elements their patches, still without inverses. It sorts them along the box, in which order the
// builder holds the blocks of only a narrow front.
func (c *Space) newBuilder(elements []int) *builder {
	along := func(k int) float64 { return c.mesh.Along(c.elements[k].first) }
	slices.SortStableFunc(elements, func(a, b int) int { return cmp.Compare(along(a), along(b)) })
	b := &builder{Space: c, uses: map[pair]int{}, blocks: map[pair]*block{}, quadratures: make([]*quadratures, len(c.elements))}
	c.env.Team.Each(len(elements), func(_, i int) { c.patches[elements[i]] = &patch{members: c.neighbours(elements[i])} })
	b.eachPair(elements, func(p pair) { b.uses[p]++ })
	return b
}

func (b *builder) eachPair(elements []int, visit func(pair)) {
	for _, k := range elements {
		for _, target := range b.patches[k].members {
			for _, source := range b.patches[k].members {
				visit(pair{target, source})
			}
		}
	}
}

// build completes the patches of some of the builder's elements, and gives their members bases and couplings.
func (b *builder) build(elements []int) {
	var pairs []pair
	var fresh []int
	b.eachPair(elements, func(p pair) {
		if b.blocks[p] != nil {
			return
		}
		b.blocks[p], pairs = new(block), append(pairs, p)
		if p[0] == p[1] {
			fresh = append(fresh, p[0])
		}
	})
	team := b.env.Team
	team.Each(len(fresh), func(_, i int) {
		k := fresh[i]
		b.quadratures[k] = newQuadratures(b.env, b.mesh, &b.elements[k])
		b.bases[k], b.couplings[k] = b.quadratures[k].basis, b.grid.couple(b.quadratures[k])
	})
	team.Each(len(pairs), func(_, i int) { b.fill(pairs[i]) })
	team.Each(len(elements), func(_, i int) { b.invert(b.patches[elements[i]]) })
	b.eachPair(elements, func(p pair) {
		b.uses[p]--
		if b.uses[p] > 0 {
			return
		}
		delete(b.blocks, p)
		if p[0] == p[1] {
			b.quadratures[p[0]] = nil
		}
	})
}

// fill sets a block of the near matrix, I − Zᵀw R[Z], with the source's periodic images.
func (b *builder) fill(p pair) {
	entries, target, source := b.blocks[p], b.quadratures[p[0]], b.quadratures[p[1]]
	b.tree.Each(target.bounds.Widened(b.kernel.cutoff), func(k int, shift complex128) {
		if k == p[1] {
			b.kernel.subtract(entries, target, source, shift)
		}
	})
	source.seal(entries[:])
	entries.transpose()
	target.seal(entries[:])
	for i := 0; i < size && p[0] == p[1]; i++ {
		entries[i*size+i]++
	}
}

// invert finds a patch's rows of the inverse. If there is none, they are those of the identity.
func (b *builder) invert(p *patch) {
	n := size * len(p.members)
	matrix, columns, pivots := zeros(n, n), zeros(n, size), make([]int, n)
	for i, target := range p.members {
		for j, source := range p.members {
			for row, entries := 0, b.blocks[pair{target, source}]; row < size; row++ {
				copy(matrix.Data[(j*size+row)*n+i*size:], entries[row*size:(row+1)*size])
			}
		}
	}
	for i := range size {
		columns.Data[i*size+i] = 1
	}
	if lapack64.Getrf(matrix, pivots) {
		lapack64.Getrs(blas.NoTrans, matrix, columns, pivots)
	}
	p.inverse = mat.DenseCopyOf(mat.NewDense(n, size, columns.Data).T()).RawMatrix()
}

// reached returns the grid's unknowns that act on some elements, in order.
func (c *Space) reached(elements []int) []int {
	var unknowns []int
	for _, k := range elements {
		unknowns = append(unknowns, c.couplings[k].unknowns...)
	}
	slices.Sort(unknowns)
	return slices.Compact(unknowns)
}

// resistance returns element k's term of Q B P, and the unknowns of its columns. Its rows are those of k's coupling.
func (c *Space) resistance(k int) (term blas64.General, columns []int) {
	p := c.patches[k]
	columns = c.reached(p.members)
	gather, response := zeros(p.inverse.Cols, len(columns)), zeros(size, len(columns))
	for m, member := range p.members {
		for row, unknown := range c.couplings[member].unknowns {
			column, _ := slices.BinarySearch(columns, unknown)
			for i, v := range of(c.couplings[member].gather, row) {
				gather.Data[(m*size+i)*gather.Stride+column] = v
			}
		}
	}
	spread := mat.NewDense(len(c.couplings[k].unknowns), size, c.couplings[k].spread).RawMatrix()
	term = zeros(spread.Rows, len(columns))
	blas64.Gemm(blas.NoTrans, blas.NoTrans, 1, p.inverse, gather, 0, response)
	blas64.Gemm(blas.NoTrans, blas.NoTrans, 1, spread, response, 0, term)
	return term, columns
}

func zeros(rows, columns int) blas64.General { return mat.NewDense(rows, columns, nil).RawMatrix() }
