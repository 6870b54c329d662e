// Package ewald sums the doubly periodic Stokeslet and stresslet by the spectral Ewald method, in
// O(N log N) operations. Points and vectors are complex numbers. With r = target − source,
//
//	u = Σ Γ(r) φ + T(r) μ n,    Γ = (−log|r| I + r r/|r|²)/4π,    T = −r r r/(π|r|⁴),
//
// over the sources and all their periodic images, where φ is a force on the fluid, μ a double-layer
// density times its quadrature weight, and n a normal. The mode k = 0 is left out of both kernels, so
// u has zero mean. At a source itself the singular term is left out, but not the source's images.
// Two points at the same place must not both be sources.
//
// A [Plan] has three lifetimes: [NewPlan] once for a box, [Plan.SetPoints] once for a geometry, and
// [Plan.Sum] once for each set of strengths. Repeating a sum does not allocate. On several ranks all three
// are collective, and each rank passes its own points. If each rank's points lie together along the box's
// longer side, a sum sends little more than those near the ends of its stretch. Where such stretches would be no longer than
// a few cutoffs, it is best if they lie together in both directions.
package ewald

import (
	"cmp"
	"math"
	"time"

	"dropflow/internal/geometry/spatial"
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/numerics/fft"
	"dropflow/internal/ranks/collectives"
	"dropflow/kernels"
	"dropflow/parallel"
)

// Sources is the strength of each source. A nil Force or Density is zero, and must be nil on all
// ranks that have sources or on none.
type Sources struct {
	Force           []complex128
	Density, Normal []complex128
}

// Times is how long a plan has spent on each part of its work, waiting for other ranks aside.
type Times struct {
	SetPoints, RealSpace, Spreading, FFT, Gathering time.Duration
}

// Plan holds what sums in one box share. Its methods must not be called concurrently.
type Plan struct {
	design   design
	comm     *parallel.Comm
	team     *parallel.Team
	pairs    *kernels.Pairs
	window   *kernels.Window
	grid     *kernels.Grid
	nextSkew float64
	symbol   *symbol // of the whole grid
	times    Times

	clustering      clustering
	someLackSources bool             // of the ranks
	clusters        kernels.Clusters // the sources, then the other targets, then the ghosts
	halo            halo
	neighbours      neighbourLists
	// convolution is a *slabSum where the ranks' points lie apart, and otherwise the transform of the whole grid.
	convolution  interface{ Apply(fft.Planes) }
	spreadGhosts []int // the clusters that a slab needs on its grid besides its own
	strips       []strip

	current     Sources
	planes      fft.Planes
	planeCounts [2]float64
	dst         []complex128
	mirrored    []complex128 // the points
	stages      struct {     // bound once, so that Sum does not allocate
		load, spread, spreadGhosts func(share int)
		pairs, gather              func(share, part int)
	}
}

// NewPlan chooses the parameters for the given sums.
func NewPlan(c Config) (*Plan, error) {
	d, err := c.design()
	if err != nil {
		return nil, err
	}
	p := &Plan{design: d, comm: cmp.Or(c.Comm, parallel.Single()), team: cmp.Or(c.Team, parallel.NewTeam(1))}
	split := kernels.Split{Xi: d.Xi, Bandwidth: d.bandwidth, Cutoff: d.Cutoff}
	p.pairs = kernels.NewPairs(c.Kernel, split, d.tolerance, mostPartsPerThread*p.team.Size(), p.team.Size())
	p.window = kernels.NewWindow(c.Kernel, d.window.shape(d.Support), d.Support, d.windowTolerance(), p.team.Size())
	p.clusters.Single, p.clusters.Mirrored = d.inSinglePrecision(), d.swapped
	p.halo = newHalo(p.comm.Size())
	p.stages.load, p.stages.spread, p.stages.pairs, p.stages.gather = p.load, p.spread, p.addPairs, p.gather
	p.stages.spreadGhosts = p.addGhosts
	return p, nil
}

// Parameters returns the plan's parameters.
func (p *Plan) Parameters() Parameters { return p.design.inUsersAxes() }

// Times returns the plan's totals so far.
func (p *Plan) Times() Times { return p.times }

// SetSkew makes the lattice that of (Box[0], 0) and (skew, Box[1]), from the next [Plan.SetPoints] on. The plan must
// be Sheared, and all ranks must give the same finite number. The cost and the error of a sum do not depend on it.
func (p *Plan) SetSkew(skew float64) {
	if !p.design.sheared {
		panic("ewald: only a plan that is Sheared has a skew")
	}
	p.nextSkew = math.Remainder(skew, p.design.box[1])
}

// SetPoints sets the targets, of which the first sources are the sources too. Points may lie in any
// period, and must be finite. Those that follow each other along curves are summed fastest.
func (p *Plan) SetPoints(points []complex128, sources int) {
	clock := collectives.NewStopwatch(p.comm)
	p.design.skew = p.nextSkew
	points = p.mirror(points)
	p.clustering.arrange(points, sources, &p.design, p.team)
	p.someLackSources = collectives.Any(p.comm, sources == 0)
	extents := spatial.Gather(p.comm, p.clustering.extent)
	ring := newRing(extents, &p.design)
	if ring == nil && p.comm.Size() > 1 {
		p.clustering.joinAcrossEdge(&p.design)
		extents = spatial.Gather(p.comm, p.clustering.extent)
	}
	p.clustering.sortByCell(p.design.Cutoff)
	ghosts := p.halo.exchangePositions(p, points, p.design.regions(extents, ring))
	p.placeClusters(points, ghosts, ring != nil)
	p.neighbours.find(&p.clustering, ghosts, p.design.Cutoff, p.team)
	p.divideRows(p.prepareConvolution(extents, ring))
	p.times.SetPoints += clock.Lap()
}

// Sum sets dst to the velocity at each target.
func (p *Plan) Sum(dst []complex128, s Sources) {
	p.checkLengths(dst, s)
	clock := collectives.NewStopwatch(p.comm)
	p.current, p.dst = s, dst
	p.planes = p.planesOf(s)
	if p.planes.Count == 0 {
		clear(dst)
		return
	}
	p.team.Run(p.stages.load)
	p.halo.begin(p.comm, &p.clusters)
	p.team.Run(p.stages.spread)
	p.halo.finish(p.comm, &p.clusters, len(p.clustering.groups))
	if len(p.spreadGhosts) > 0 {
		p.team.Run(p.stages.spreadGhosts)
	}
	p.times.Spreading += clock.Lap()
	p.convolution.Apply(p.planes)
	p.times.FFT += clock.Lap()
	p.team.Each(len(p.neighbours.parts), p.stages.pairs)
	p.times.RealSpace += clock.Lap()
	p.team.Each(len(p.neighbours.parts), p.stages.gather)
	p.times.Gathering += clock.Lap()
}

// planesOf returns the planes that the sources fill. A rank without sources learns them from the others.
func (p *Plan) planesOf(s Sources) fft.Planes {
	const densityPlanes, forcePlanes = 3, 2
	counts := p.planeCounts[:]
	clear(counts)
	if s.Density != nil {
		counts[0] = densityPlanes
	}
	if s.Force != nil {
		counts[1] = forcePlanes
	}
	if p.someLackSources {
		p.comm.Max(counts)
	}
	return fft.Planes{First: densityPlanes - int(counts[0]), Count: int(counts[0] + counts[1])}
}

func (p *Plan) checkLengths(dst []complex128, s Sources) {
	sources := p.clustering.sourcePoints
	if p.convolution == nil || len(dst) != len(p.clustering.order) || s.Force != nil && len(s.Force) != sources ||
		s.Density != nil && (len(s.Density) != sources || len(s.Normal) != sources) {
		panic("ewald: the lengths do not match those of SetPoints")
	}
}

// mirror swaps x and y if the box is sheared, or taller than it is long. Both kernels commute with reflections.
func (p *Plan) mirror(points []complex128) []complex128 {
	if !p.design.swapped {
		return points
	}
	p.mirrored = buffer.Resized(p.mirrored, len(points))
	p.team.Run(func(share int) {
		for i, end := collectives.Share(len(points), p.team.Size(), share); i < end; i++ {
			p.mirrored[i] = complex(imag(points[i]), real(points[i]))
		}
	})
	return p.mirrored
}
