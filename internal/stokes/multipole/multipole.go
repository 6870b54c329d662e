// Package multipole sums Stokeslets and stresslets in the unbounded plane, by a fast multipole method that takes
// O(N log N) operations however unevenly the points lie. The kernels are those of package ewald, without images.
//
// Every rank holds all the sources. The ranks share the work of expanding them, and each sums at its own targets.
package multipole

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"

	"dropflow/ewald"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/ranks/collectives"
	"dropflow/parallel"
)

// separation is the largest sum of two cells' radii, over their distance, at which expansions are used.
const separation = 0.5

// Plan holds what the sums on one set of points share. Its methods are collective.
type Plan struct {
	comm      *parallel.Comm
	team      *parallel.Team
	tolerance float64
	terms     int
	binomials *binomials
	times     ewald.Times

	sources, targets   tree
	first              int      // of this rank's sources among those of all ranks
	gathered           []source // the strengths of all ranks, in their order
	strengths          []source // in the tree's order
	far, near          [][]int  // by target cell, the source cells that act on it by expansions, and directly
	expanded           []int    // the source cells whose expansions some rank needs
	slots              []int    // by source cell, its place among those
	leaves             []int    // of the targets
	multipoles, locals []term
	// logarithms holds, by leaf, log|r| for its near pairs. It is kept from one sum to the next only for a few points.
	logarithms [][]float64
}

// NewPlan returns a plan for the configuration's Tolerance, Comm and Team.
func NewPlan(c ewald.Config) *Plan {
	p := &Plan{comm: cmp.Or(c.Comm, parallel.Single()), team: cmp.Or(c.Team, parallel.NewTeam(1)),
		tolerance: min(max(c.Tolerance, 1e-15), 1e-2), binomials: newBinomials()}
	p.terms = p.termsFor(separation)
	// Leaves grow with the terms, which keeps the direct sums and the translations in balance.
	p.sources.leaf = 16 + p.terms
	p.targets.leaf = p.sources.leaf
	return p
}

// termsFor returns how many terms meet the tolerance, if each is so much smaller than the one before.
func (p *Plan) termsFor(ratio float64) int {
	return min(3+int(math.Ceil(math.Log(p.tolerance)/math.Log(ratio))), mostTerms)
}

// Times returns the plan's totals so far. Expanding counts as spreading, and the work at the targets as real space.
func (p *Plan) Times() ewald.Times { return p.times }

// SetPoints sets the targets, of which the first sources are the sources too.
func (p *Plan) SetPoints(points []complex128, sources int) {
	clock := collectives.NewStopwatch(p.comm)
	counts := make([]float64, p.comm.Size())
	counts[p.comm.Rank()] = float64(sources)
	p.comm.Sum(counts)
	p.first = int(floats.Sum(counts[:p.comm.Rank()]))
	all := make([]complex128, int(floats.Sum(counts)))
	copy(all[p.first:], points[:sources])
	p.comm.Sum(buffer.Floats(all))
	p.sources.build(all)
	p.targets.build(points)
	p.listPairs()
	p.times.SetPoints += clock.Lap()
}

func (p *Plan) listPairs() {
	count := len(p.targets.cells)
	p.far, p.near, p.leaves = buffer.Resized(p.far, count), buffer.Resized(p.near, count), p.leaves[:0]
	p.logarithms = buffer.Resized(p.logarithms, count)
	for k := range count {
		p.far[k], p.near[k], p.logarithms[k] = p.far[k][:0], p.near[k][:0], p.logarithms[k][:0]
		if p.targets.cells[k].isLeaf() {
			p.leaves = append(p.leaves, k)
		}
	}
	needed := make([]float64, len(p.sources.cells))
	if count > 0 && len(needed) > 0 {
		p.pair(0, 0, needed)
	}
	p.comm.Max(needed)
	p.expanded, p.slots = p.expanded[:0], buffer.Resized(p.slots, len(needed))
	for k, need := range needed {
		if need > 0 {
			p.slots[k], p.expanded = len(p.expanded), append(p.expanded, k)
		}
	}
}

// pair lists how a source cell acts on a target cell. It divides the larger until they are well apart.
func (p *Plan) pair(target, source int, needed []float64) {
	t, s := &p.targets.cells[target], &p.sources.cells[source]
	switch {
	case t.radius+s.radius < separation*curve.Abs(t.centre-s.centre):
		p.far[target], needed[source] = append(p.far[target], source), 1
	case t.isLeaf() && s.isLeaf():
		p.near[target] = append(p.near[target], source)
	case t.isLeaf() || !s.isLeaf() && s.radius > t.radius:
		p.pair(target, s.halves[0], needed)
		p.pair(target, s.halves[1], needed)
	default:
		p.pair(t.halves[0], source, needed)
		p.pair(t.halves[1], source, needed)
	}
}

// Sum sets dst to the velocity at each target. At a source itself the singular term is left out.
func (p *Plan) Sum(dst []complex128, s ewald.Sources) {
	clock := collectives.NewStopwatch(p.comm)
	hasForce := p.gather(s)
	p.expandAll()
	p.times.Spreading += clock.Lap()
	p.locals = buffer.Resized(p.locals, p.terms*len(p.targets.cells))
	p.team.Each(len(p.targets.cells), func(_, k int) { p.collect(k) })
	p.team.Each(len(p.leaves), func(_, k int) { p.sumAt(dst, p.leaves[k], hasForce) })
	p.times.RealSpace += clock.Lap()
}

// gather gives every rank the strengths of all sources, and reports whether any has a force.
func (p *Plan) gather(s ewald.Sources) (hasForce bool) {
	n := len(p.sources.points)
	p.gathered, p.strengths = buffer.Resized(p.gathered, n), buffer.Resized(p.strengths, n)
	clear(p.gathered)
	own := p.gathered[p.first:]
	for i, force := range s.Force {
		own[i].force = force
	}
	for i, density := range s.Density {
		own[i].product, own[i].trace = density*s.Normal[i], 2*curve.Dot(density, s.Normal[i])
	}
	p.comm.Sum(buffer.View[float64](p.gathered))
	for k, i := range p.sources.order {
		p.strengths[k] = p.gathered[i]
		hasForce = hasForce || p.gathered[i].force != 0
	}
	return hasForce
}

// expandAll gives every rank the multipole expansions, of which each works out its share.
func (p *Plan) expandAll() {
	p.multipoles = buffer.Resized(p.multipoles, p.terms*len(p.expanded))
	clear(p.multipoles)
	p.team.Each(len(p.expanded), func(_, slot int) {
		if slot%p.comm.Size() == p.comm.Rank() {
			var terms [mostTerms]term // summed here, so that the threads share no cache lines
			expand(terms[:p.terms], &p.sources.cells[p.expanded[slot]], p.sources.points, p.strengths)
			copy(p.multipoles[p.terms*slot:], terms[:p.terms])
		}
	})
	p.comm.Sum(buffer.View[float64](p.multipoles))
}

func (p *Plan) local(target int) []term { return p.locals[target*p.terms:][:p.terms] }

// collect sets the local expansion of a target cell.
func (p *Plan) collect(target int) {
	t, local := &p.targets.cells[target], p.local(target)
	clear(local)
	for _, source := range p.far[target] {
		s := &p.sources.cells[source]
		ratio := max(t.radius, s.radius) / (curve.Abs(t.centre-s.centre) - min(t.radius, s.radius))
		n := min(p.termsFor(ratio), p.terms)
		p.binomials.translate(local[:n], t, p.multipoles[p.terms*p.slots[source]:][:n], s)
	}
}

// nearLogarithms returns log|r| from each point of a leaf to each near source, or 0 where they coincide.
func (p *Plan) nearLogarithms(leaf int) []float64 {
	const mostKept = 20_000 // targets; each takes some 2 kB
	logarithms, t := p.logarithms[leaf], &p.targets.cells[leaf]
	if len(logarithms) > 0 {
		return logarithms
	}
	for _, z := range p.targets.points[t.lo:t.hi] {
		for _, source := range p.near[leaf] {
			s := &p.sources.cells[source]
			for _, y := range p.sources.points[s.lo:s.hi] {
				logarithms = append(logarithms, math.Log(cmp.Or(curve.Dot(z-y, z-y), 1))/2)
			}
		}
	}
	if len(p.targets.points) <= mostKept {
		p.logarithms[leaf] = logarithms
	}
	return logarithms
}

// sumAt sets the velocity at the points of a leaf: that of the near sources, and of the expansions of each cell that holds it.
func (p *Plan) sumAt(dst []complex128, leaf int, hasForce bool) {
	var logarithms []float64
	if hasForce {
		logarithms = p.nearLogarithms(leaf)
	}
	cells := p.targets.cells
	for i := cells[leaf].lo; i < cells[leaf].hi; i++ {
		var u complex128
		z := p.targets.points[i]
		for _, source := range p.near[leaf] {
			s := &p.sources.cells[source]
			u += direct(z, p.sources.points[s.lo:s.hi], p.strengths[s.lo:s.hi], logarithms)
			if hasForce {
				logarithms = logarithms[s.hi-s.lo:]
			}
		}
		for k := 0; ; {
			if len(p.far[k]) > 0 {
				u += evaluate(p.local(k), &cells[k], z)
			}
			if k == leaf {
				break
			}
			halves := cells[k].halves
			k = halves[0]
			if i >= cells[k].hi {
				k = halves[1]
			}
		}
		dst[p.targets.order[i]] = curve.Scale(1/(4*math.Pi), u)
	}
}
