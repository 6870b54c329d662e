// Package multipole sums Stokeslets and stresslets in the unbounded plane, by a fast multipole method that takes
// O(N log N) operations however unevenly the points lie. The kernels are those of package ewald, without images, and
// near pairs are summed by the same vector routines.
package multipole

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"dropflow/ewald"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/geometry/spatial"
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/numerics/nodal"
	"dropflow/internal/ranks/collectives"
	"dropflow/kernels"
	"dropflow/parallel"
)

// separation is the largest ratio of one term to the one before at which expansions are used.
const separation = 0.42

// Plan holds what the sums on one set of points share. Its methods are collective.
type Plan struct {
	comm       *parallel.Comm
	team       *parallel.Team
	level      kernels.Level
	tolerance  float64
	terms      int
	translator *translator
	times      ewald.Times

	points []complex128
	tree
	sent, received []essential // by rank
	acting         []acting    // by cell of the rank's own

	pairs      *kernels.Pairs
	cutoff     float64 // of the pairs, which is beyond all points
	clusters   kernels.Clusters
	neighbours [][]int32 // by cluster of the rank's own
	parts      []int     // the clusters at which the threads' parts of the pairs start, and the end

	multipoles, locals []term
}

// acting is what acts on a cell.
type acting struct {
	far []farCell // by expansions
	// On a leaf: the other ranks' cells whose expansions must be taken to each point, and the clusters that it is summed with directly.
	pointwise []int
	near      []int32
}

type farCell struct{ cell, terms int }

// NewPlan returns a plan for the configuration's Tolerance, Kernel, Comm and Team.
func NewPlan(c ewald.Config) *Plan {
	p := &Plan{comm: cmp.Or(c.Comm, parallel.Single()), team: cmp.Or(c.Team, parallel.NewTeam(1)), level: c.Kernel,
		tolerance: min(max(c.Tolerance, 1e-15), 1e-2), translator: newTranslator(nodal.For(c.Kernel))}
	p.terms, p.clusters.Single = p.termsFor(separation), p.tolerance >= kernels.SingleTolerance
	// A leaf is as large as keeps the direct sums and the translations in balance.
	if p.leafPoints = 24 + p.terms; c.Kernel == kernels.Portable || len(kernels.Available()) == 1 {
		p.leafPoints /= 2
	}
	return p
}

// termsFor returns how many terms meet the tolerance, if each is so much smaller than the one before. A stresslet's terms have a factor of their order too.
func (p *Plan) termsFor(ratio float64) int {
	return 2 + int(math.Ceil(1.03*math.Log(p.tolerance)/math.Log(ratio)))
}

// Times returns the plan's totals so far. Expanding counts as spreading, and the work at the targets as real space.
func (p *Plan) Times() ewald.Times { return p.times }

// SetPoints sets the targets, of which the first sources are the sources too.
func (p *Plan) SetPoints(points []complex128, sources int) {
	clock := collectives.NewStopwatch(p.comm)
	p.points = append(p.points[:0], points...)
	p.build(points, sources)
	extents := spatial.Gather(p.comm, spatial.Around(points...))
	roots, ghosts := p.exchangeTrees(extents)
	p.placeClusters(ghosts, extents)
	p.acting = buffer.Resized(p.acting, p.ownCells)
	for k, a := range p.acting {
		c := &p.cells[k]
		p.acting[k] = acting{a.far[:0], a.pointwise[:0], appendClusters(a.near[:0], c)}
	}
	if p.ownCells > 0 {
		for _, root := range slices.Concat([]int{0}, roots) {
			p.pair(0, root)
		}
	}
	p.dividePairs()
	p.times.SetPoints += clock.Lap()
}

func (p *Plan) placeClusters(ghosts []complex128, extents []spatial.Rect) {
	all := spatial.Empty()
	for _, extent := range extents {
		all = all.Union(extent)
	}
	if size := cmp.Or(all.Diagonal(), 1); size >= p.cutoff || size < p.cutoff/16 {
		p.cutoff = 4 * size
		p.pairs = kernels.NewPairs(p.level, kernels.Split{Cutoff: p.cutoff}, p.tolerance, p.team.Size(), p.team.Size())
	}
	own := len(p.members)
	p.clusters.Resize(own + len(ghosts)/kernels.ClusterSize)
	for k := range own {
		p.clusters.Place(k, p.positions(k, p.points))
	}
	for k, at := range buffer.View[[kernels.ClusterSize]complex128](ghosts) {
		p.clusters.Place(own+k, at)
	}
}

func appendClusters(list []int32, c *cell) []int32 {
	for k := c.lo; k < c.hi; k++ {
		list = append(list, int32(k))
	}
	return list
}

// pair lists how cell i, which is the rank's own, and a cell j that is not before it act on each other. It divides the larger until they are well apart.
func (p *Plan) pair(i, j int) {
	a, b := &p.cells[i], &p.cells[j]
	larger, room := max(a.radius, b.radius), curve.Abs(a.centre-b.centre)-min(a.radius, b.radius)
	switch {
	case !b.hasSources() && (!a.hasSources() || j >= p.ownCells), i == j && a.isLeaf():
	case i == j:
		p.pair(a.halves[0], a.halves[0])
		p.pair(a.halves[0], a.halves[1])
		p.pair(a.halves[1], a.halves[1])
	case larger < separation*room:
		terms := p.termsFor(larger / room)
		if b.hasSources() {
			p.acting[i].far = append(p.acting[i].far, farCell{j, terms})
		}
		if a.hasSources() && j < p.ownCells {
			p.acting[j].far = append(p.acting[j].far, farCell{i, terms})
		}
	case a.isLeaf() && b.isLeaf() && b.lo == b.hi:
		p.acting[i].pointwise = append(p.acting[i].pointwise, j)
	case a.isLeaf() && b.isLeaf():
		p.acting[i].near = appendClusters(p.acting[i].near, b)
	case a.isLeaf() || !b.isLeaf() && b.radius > a.radius:
		p.pair(i, b.halves[0])
		p.pair(i, b.halves[1])
	default:
		p.pair(a.halves[0], j)
		p.pair(a.halves[1], j)
	}
}

// dividePairs gives each cluster its neighbours, starting with itself, and the threads equal numbers of pairs.
func (p *Plan) dividePairs() {
	total := 0
	p.neighbours = p.neighbours[:0]
	for _, leaf := range p.leaves {
		for k := range p.cells[leaf].hi - p.cells[leaf].lo {
			list := p.acting[leaf].near[k:]
			p.neighbours, total = append(p.neighbours, list), total+len(list)
		}
	}
	p.parts = append(p.parts[:0], 0)
	for k, done := 0, 0; len(p.parts) <= p.team.Size(); p.parts = append(p.parts, k) {
		for _, goal := collectives.Share(total, p.team.Size(), len(p.parts)-1); done < goal; k++ {
			done += len(p.neighbours[k])
		}
	}
}

func (p *Plan) multipole(k int) []term { return p.multipoles[k*p.terms:][:p.terms] }
func (p *Plan) local(k int) []term     { return p.locals[k*p.terms:][:p.terms] }

// Sum sets dst to the velocity at each target. At a source itself the singular term is left out.
func (p *Plan) Sum(dst []complex128, s ewald.Sources) {
	clock := collectives.NewStopwatch(p.comm)
	p.expandAll(s)
	p.exchangeStrengths()
	p.times.Spreading += clock.Lap()
	p.collectAll()
	p.team.Run(func(share int) {
		first, end := p.parts[share], p.parts[share+1]
		p.pairs.Sum(&p.clusters, first, len(p.neighbours), p.neighbours[first:end], share, share)
	})
	p.team.Each(len(p.leaves), func(_, k int) { p.sumAt(dst, p.leaves[k]) })
	p.times.RealSpace += clock.Lap()
}

// expandAll gives the rank's clusters their strengths, and its cells their multipole expansions.
func (p *Plan) expandAll(s ewald.Sources) {
	p.multipoles = buffer.Resized(p.multipoles, p.terms*len(p.cells))
	clear(p.multipoles)
	p.team.Each(len(p.leaves), func(_, k int) {
		leaf := &p.cells[p.leaves[k]]
		for cluster := leaf.lo; cluster < leaf.hi; cluster++ {
			p.clusters.Load(cluster, p.sources[cluster], s.Force, s.Density, s.Normal)
			for _, i := range p.sources[cluster] {
				expand(p.multipole(p.leaves[k]), leaf, p.points[i], sourceOf(s, i))
			}
		}
	})
	for k := p.ownCells - 1; k >= 0; k-- {
		for _, half := range p.cells[k].halves {
			if half > 0 && p.cells[half].hasSources() {
				raise(p.multipole(k), &p.cells[k], p.multipole(half), &p.cells[half])
			}
		}
	}
}

// collectAll gives the rank's cells their local expansions.
func (p *Plan) collectAll() {
	p.locals = buffer.Resized(p.locals, p.terms*p.ownCells)
	p.team.Each(p.ownCells, func(_, k int) {
		clear(p.local(k))
		for _, far := range p.acting[k].far {
			p.translator.translate(p.local(k)[:far.terms], &p.cells[k], p.multipole(far.cell)[:far.terms], &p.cells[far.cell])
		}
	})
	for k := range p.ownCells {
		for _, half := range p.cells[k].halves {
			if half > 0 {
				lower(p.local(half), &p.cells[half], p.local(k), &p.cells[k])
			}
		}
	}
}

// sumAt sets the velocity at the points of a leaf: that of the expansions, and of the near sources.
func (p *Plan) sumAt(dst []complex128, k int) {
	leaf := &p.cells[k]
	for cluster := leaf.lo; cluster < leaf.hi; cluster++ {
		for _, i := range p.members[cluster] {
			var atPoint [1]term
			for _, far := range p.acting[k].pointwise {
				p.translator.translate(atPoint[:], &cell{centre: p.points[i]}, p.multipole(far), &p.cells[far])
			}
			dst[i] = curve.Scale(1/(4*math.Pi), evaluate(p.local(k), leaf, p.points[i])+atPoint[0].a+cmplx.Conj(atPoint[0].c))
		}
		for part := range p.team.Size() {
			p.pairs.AddTo(dst, p.members[cluster], cluster, part)
		}
	}
}
