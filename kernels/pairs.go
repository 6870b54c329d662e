package kernels

import (
	"math"

	"dropflow/internal/numerics/buffer"
	"dropflow/internal/numerics/prolate"
)

const (
	batchClusters = 32
	batchSources  = batchClusters * ClusterSize
	// batchPairs leaves room for the polynomials' stride, and keeps the arrays off one cache set.
	batchPairs = ClusterSize*batchSources + 9*maxLanes
	// exp(−s) is a polynomial for exp(−s/16), squared four times.
	gaussianSquarings = 4
	// besselNoise is the rounding in the prolate split's integrals, which no fit should follow.
	besselNoise = 2e-16
	eulerGamma  = 0.57721566490153286060651209008240243
)

// ρ = m·2ᵏ with m in [√½, √2), found by integer arithmetic on the bits of ρ.
const (
	bitsOfRootHalf = 0x3fe6a09e667f3bcd
	bitsOfOne      = 0x3ff0000000000000
	mantissaMask   = 1<<52 - 1
	mantissaCentre = (math.Sqrt2 + 1/math.Sqrt2) / 2
	mantissaRadius = (math.Sqrt2 - 1/math.Sqrt2) / 2
)

// broadcast is a number repeated across the widest vector.
type broadcast [maxLanes]float64

func repeat(x float64) (b broadcast) {
	for i := range b {
		b[i] = x
	}
	return b
}

// batch is the scratch space for one target cluster against up to batchSources sources. With n
// sources, the pair of target i and source j is entry i·n + j.
type batch struct {
	x, y, a, b, trace, fx, fy [batchSources]float64
	ux, uy                    [batchSources]float64 // what the target does to the sources

	rho      [batchPairs]float64 // r²
	gaussian [batchPairs]float64 // first t = 2r²/r_c² − 1, then e/4π
	decline  [batchPairs]float64 // d/4π, for the prolate split
	smooth   [batchPairs]float64 // the Stokeslet's isotropic part but for its logarithm
	mantissa [batchPairs]float64 // first m − mantissaCentre, then −log(m)/8π
	exponent [batchPairs]float64 // k

	target                                     [2 + fields]broadcast      // the point whose turn it is
	totals                                     [2 * ClusterSize]broadcast // its velocity, lane by lane
	xi2, cutoff2, toUnit, zero, one, two, four broadcast
	logBias, logMask, rootHalf, centre         broadcast
	twoTo52, exponentBias, perExponent         broadcast
	list                                       [batchClusters]int32
}

// Pairs sums the real-space part of the Ewald split. With
// M = μn as a complex product and C = μ·n, a source at r = target − source within the cutoff adds
//
//	4π u = f φ + e r (r·φ)/r² + (d − e/r²)(2C r + M r̄) − (d + e/r²) M̄ r³/r²,    d = −de/d(r²).
//
// Hasimoto's split has e = exp(−ξ²r²) and f = E₁(ξ²r²)/2 − e. The prolate one has e = g and f = l − g/2
// of method.md, "The prolate split".
//
// Points that coincide do not act on each other.
type Pairs struct {
	// Self is the velocity that a unit force adds at its own place, to cancel the grid's part of its singular term.
	// See method.md, "The Ewald sum".
	Self float64

	routines                   *routines
	gaussian, smooth, mantissa []float64 // polynomials
	decline                    []float64 // nil for Hasimoto's split, where d = ξ²e
	squarings                  int       // of the polynomial gaussian
	interact                   *interactions
	threads                    []*pairThread
	parts                      []velocities
}

// velocities is what one part of a sum has found.
type velocities struct {
	first int          // the cluster of sums[0]
	sums  []clusterSum // with one more at the end, which takes what falls outside them
}

// pairThread is one thread's scratch space, and the part that it is working on.
type pairThread struct {
	velocities
	batch                   *batch
	single                  *singleBatch // nil if the kernels have no form in single precision
	withForce, withoutForce []int32
	_                       [maxLanes]float64 // keeps the next thread's off these cache lines
}

// A Split says how the kernels are divided between real space and the grid. With neither Xi nor Bandwidth, all is in real space.
type Split struct {
	Xi        float64 // of Hasimoto's split
	Bandwidth float64 // c of the prolate split, or 0 for Hasimoto's
	Cutoff    float64
}

// NewPairs prepares the kernels of a split to the tolerance, for sums in at most so many parts and threads.
func NewPairs(level Level, split Split, tolerance float64, parts, threads int) *Pairs {
	p := &Pairs{routines: level.routines(), parts: make([]velocities, parts)}
	switch {
	case split.Bandwidth > 0:
		p.fitProlate(prolate.New(split.Bandwidth), split.Cutoff, tolerance)
		split.Xi = 0
	case split.Xi > 0:
		p.fitHasimoto(split.Xi, split.Cutoff, tolerance)
	default:
		p.interact, p.mantissa = &p.routines.prolate, fit(mantissaLog, tolerance/30)
		p.gaussian, p.smooth, p.decline = []float64{0, 1 / (4 * math.Pi)}, []float64{0, 0}, []float64{0, 0}
	}
	for i := range p.mantissa {
		p.mantissa[i] /= math.Pow(mantissaRadius, float64(len(p.mantissa)-1-i))
	}
	for range threads {
		p.threads = append(p.threads, &pairThread{batch: newBatch(split.Xi, split.Cutoff), single: p.newSingleBatch(split.Cutoff)})
	}
	return p
}

func (p *Pairs) fitHasimoto(xi, cutoff, tolerance float64) {
	p.interact, p.squarings = &p.routines.hasimoto, gaussianSquarings
	s := func(t float64) float64 { return xi * xi * cutoff * cutoff * (t + 1) / 2 }
	// A relative error in the Gaussian scales the stresslet's 1/r, so it is kept well down.
	p.gaussian = fit(func(t float64) float64 {
		return math.Exp(-(s(t) + math.Log(4*math.Pi)) / (1 << gaussianSquarings))
	}, tolerance/400)
	p.smooth = fit(func(t float64) float64 { return (ein(s(t))/2 - math.Exp(-s(t))) / (4 * math.Pi) }, tolerance/8)
	p.smooth[len(p.smooth)-1] -= (eulerGamma/2 + math.Log(xi)) / (4 * math.Pi)
	p.mantissa = fit(mantissaLog, tolerance/20)
	p.Self = -(eulerGamma/2 + math.Log(xi) + 1) / (4 * math.Pi)
}

func (p *Pairs) fitProlate(split *prolate.Split, cutoff, tolerance float64) {
	p.interact = &p.routines.prolate
	fitted := func(f func(r float64) float64) []float64 {
		return fit(func(t float64) float64 { return f(math.Sqrt((t+1)/2)) / (4 * math.Pi) }, max(tolerance/30, besselNoise))
	}
	p.gaussian, p.smooth, p.decline = fitted(split.Dyadic), fitted(split.Smooth), fitted(split.Decline)
	pin(p.gaussian, 1/(4*math.Pi)) // its error at r = 0 would scale the stresslet's 1/r
	p.smooth[len(p.smooth)-1] += math.Log(cutoff) / (4 * math.Pi)
	for i := range p.decline {
		p.decline[i] /= cutoff * cutoff
	}
	p.mantissa = fit(mantissaLog, tolerance/30)
	p.Self = (split.Self() + math.Log(cutoff)) / (4 * math.Pi)
}

func mantissaLog(t float64) float64 {
	return -math.Log(mantissaCentre+mantissaRadius*t) / (8 * math.Pi)
}

func newBatch(xi, cutoff float64) *batch {
	b := aligned[batch]()
	b.xi2, b.cutoff2, b.toUnit = repeat(xi*xi), repeat(cutoff*cutoff), repeat(2/(cutoff*cutoff))
	b.one, b.two, b.four = repeat(1), repeat(2), repeat(4)
	b.logBias = repeat(math.Float64frombits(bitsOfOne - bitsOfRootHalf))
	b.logMask = repeat(math.Float64frombits(mantissaMask))
	b.rootHalf, b.centre = repeat(math.Float64frombits(bitsOfRootHalf)), repeat(mantissaCentre)
	b.twoTo52, b.exponentBias, b.perExponent = repeat(1<<52), repeat(1<<52+1023), repeat(-math.Ln2/(8*math.Pi))
	return b
}

// Sum finds, as one part of a sum, what the clusters from the first on and each of their
// neighbours do to each other. A cluster that acts on itself comes first among its neighbours. Velocities
// are kept only for the clusters from the first up to end.
func (p *Pairs) Sum(c *Clusters, first, end int, neighbours [][]int32, part, thread int) {
	t := p.threads[thread]
	t.first, t.sums = first, buffer.Resized(p.parts[part].sums, end-first+1)
	clear(t.sums)
	for k, list := range neighbours {
		p.add(t, c, first+k, list)
	}
	p.parts[part] = t.velocities
}

// AddTo adds the velocities that a part has found for cluster k, if any, to dst at the given indices.
func (p *Pairs) AddTo(dst []complex128, indices []int32, k, part int) {
	if v := &p.parts[part]; k >= v.first && k-v.first < len(v.sums)-1 {
		v.sums[k-v.first].addTo(dst, indices)
	}
}

func (p *Pairs) add(t *pairThread, c *Clusters, k int, neighbours []int32) {
	present := c.kinds[k]
	if present != bothKinds || c.Single {
		for _, j := range neighbours {
			present |= c.kinds[j]
		}
	}
	if present&bothKinds != bothKinds || c.kinds[k]&stokeslets != 0 {
		p.addKind(t, c, k, neighbours, present)
		return
	}
	// The Stokeslet costs twice what the stresslet does, and most neighbours have none.
	withForce, withoutForce := t.withForce[:0], t.withoutForce[:0]
	for _, j := range neighbours {
		if c.kinds[j]&stokeslets != 0 {
			withForce = append(withForce, j)
		} else {
			withoutForce = append(withoutForce, j)
		}
	}
	t.withForce, t.withoutForce = withForce, withoutForce
	p.addKind(t, c, k, withForce, present)
	p.addKind(t, c, k, withoutForce, present&^stokeslets)
}

func (p *Pairs) addKind(t *pairThread, c *Clusters, k int, neighbours []int32, present kind) {
	if c.Single && t.single != nil && present&needsDouble == 0 && present != 0 && len(neighbours) > 0 {
		p.routines.single[present](t.single, c.singles, neighbours, t.sums, t.first, k)
		return
	}
	present &= bothKinds
	r, b, target := p.routines, t.batch, &c.blocks[k]
	empty := int32(len(c.blocks) - 1)
	for len(neighbours) > 0 && present != 0 {
		count := copy(b.list[:], neighbours)
		neighbours = neighbours[count:]
		if count*ClusterSize%r.lanes != 0 {
			b.list[count] = empty
			count++
		}
		n := count * ClusterSize
		pairs := ClusterSize * n
		r.collect(b, c.blocks, count)
		r.distances[present&stokeslets](b, target, n)
		if present&stokeslets != 0 {
			r.polynomial(b.smooth[:pairs], b.gaussian[:pairs], p.smooth, 0)
			r.polynomial(b.mantissa[:pairs], b.mantissa[:pairs], p.mantissa, 0)
		}
		if present&stresslets != 0 && p.decline != nil {
			r.polynomial(b.decline[:pairs], b.gaussian[:pairs], p.decline, 0)
		}
		r.polynomial(b.gaussian[:pairs], b.gaussian[:pairs], p.gaussian, p.squarings)
		p.interact[present](b, target, &t.sums[k-t.first], n)
		if int(b.list[0]) == k { // its pairs with itself have been counted both ways already
			b.list[0] = empty
		}
		r.deposit(b, t.sums, t.first, count)
	}
}
