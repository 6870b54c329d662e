package kernels

import "math"

const (
	batchClusters = 32
	batchSources  = batchClusters * ClusterSize
	// batchPairs leaves room for the polynomials' stride, and keeps the arrays off one cache set.
	batchPairs = ClusterSize*batchSources + 9*maxLanes
	// exp(−s) is a polynomial for exp(−s/16), squared four times.
	gaussianSquarings = 4
	eulerGamma        = 0.57721566490153286060651209008240243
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
	gaussian [batchPairs]float64 // first t = 2r²/r_c² − 1, then exp(−ξ²r²)/4π
	smooth   [batchPairs]float64 // the Stokeslet's isotropic part but for its logarithm
	mantissa [batchPairs]float64 // first m − mantissaCentre, then −log(m)/8π
	exponent [batchPairs]float64 // k

	target                                     [2 + Fields]broadcast      // the point whose turn it is
	totals                                     [2 * ClusterSize]broadcast // its velocity, lane by lane
	xi2, cutoff2, toUnit, zero, one, two, four broadcast
	logBias, logMask, rootHalf, centre         broadcast
	twoTo52, exponentBias, perExponent         broadcast
	list                                       [batchClusters]int32
}

// Pairs sums the real-space part of the Ewald split, for one goroutine. With e = exp(−ξ²r²),
// M = μn as a complex product and C = μ·n, a source at r = target − source within the cutoff adds
//
//	4π u = (E₁(ξ²r²)/2 − e) φ + e r (r·φ)/r² + e (ξ² − 1/r²)(2C r + M r̄) − e (ξ² + 1/r²) M̄ r³/r².
//
// Points that coincide do not act on each other.
type Pairs struct {
	routines                   *routines
	batch                      *batch
	gaussian, smooth, mantissa []float64 // polynomials
	withForce, withoutForce    []int32
}

// NewPairs prepares the kernels for the given ξ and cutoff, to the tolerance.
func NewPairs(level Level, xi, cutoff, tolerance float64) *Pairs {
	p := &Pairs{routines: level.routines(), batch: aligned[batch]()}
	s := func(t float64) float64 { return xi * xi * cutoff * cutoff * (t + 1) / 2 }
	// A relative error in the Gaussian scales the stresslet's 1/r, so it is kept well down.
	p.gaussian = fit(func(t float64) float64 {
		return math.Exp(-(s(t) + math.Log(4*math.Pi)) / (1 << gaussianSquarings))
	}, tolerance/400)
	p.smooth = fit(func(t float64) float64 { return (ein(s(t))/2 - math.Exp(-s(t))) / (4 * math.Pi) }, tolerance/8)
	p.smooth[len(p.smooth)-1] -= (eulerGamma/2 + math.Log(xi)) / (4 * math.Pi)
	p.mantissa = fit(func(t float64) float64 { return -math.Log(mantissaCentre+mantissaRadius*t) / (8 * math.Pi) }, tolerance/20)
	for i := range p.mantissa {
		p.mantissa[i] /= math.Pow(mantissaRadius, float64(len(p.mantissa)-1-i))
	}

	b := p.batch
	b.xi2, b.cutoff2, b.toUnit = repeat(xi*xi), repeat(cutoff*cutoff), repeat(2/(cutoff*cutoff))
	b.one, b.two, b.four = repeat(1), repeat(2), repeat(4)
	b.logBias = repeat(math.Float64frombits(bitsOfOne - bitsOfRootHalf))
	b.logMask = repeat(math.Float64frombits(mantissaMask))
	b.rootHalf, b.centre = repeat(math.Float64frombits(bitsOfRootHalf)), repeat(mantissaCentre)
	b.twoTo52, b.exponentBias, b.perExponent = repeat(1<<52), repeat(1<<52+1023), repeat(-math.Ln2/(8*math.Pi))
	return p
}

// Clone returns the same kernels with scratch space of their own, for another goroutine.
func (p *Pairs) Clone() *Pairs {
	clone := &Pairs{routines: p.routines, batch: aligned[batch](), gaussian: p.gaussian, smooth: p.smooth, mantissa: p.mantissa}
	*clone.batch = *p.batch
	return clone
}

// Add adds to sums what cluster k and each of its neighbours do to each other. If k acts on itself
// it comes first among them. The range of sums must hold k; other clusters outside it are left out.
func (p *Pairs) Add(sums *Sums, c *Clusters, k int, neighbours []int32) {
	present := c.kinds[k]
	if present != bothKinds {
		for _, j := range neighbours {
			present |= c.kinds[j]
		}
	}
	if present != bothKinds || c.kinds[k]&stokeslets != 0 {
		p.addKind(sums, c, k, neighbours, present)
		return
	}
	// The Stokeslet costs twice what the stresslet does, and most neighbours have none.
	p.withForce, p.withoutForce = p.withForce[:0], p.withoutForce[:0]
	for _, j := range neighbours {
		if c.kinds[j]&stokeslets != 0 {
			p.withForce = append(p.withForce, j)
		} else {
			p.withoutForce = append(p.withoutForce, j)
		}
	}
	p.addKind(sums, c, k, p.withForce, bothKinds)
	p.addKind(sums, c, k, p.withoutForce, stresslets)
}

func (p *Pairs) addKind(sums *Sums, c *Clusters, k int, neighbours []int32, present kind) {
	r, b, target := p.routines, p.batch, &c.blocks[k]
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
		r.polynomial(b.gaussian[:pairs], b.gaussian[:pairs], p.gaussian, gaussianSquarings)
		r.interact[present](b, target, &sums.blocks[k-sums.first], n)
		if int(b.list[0]) == k { // its pairs with itself have been counted both ways already
			b.list[0] = empty
		}
		r.deposit(b, sums.blocks, sums.first, count)
	}
}
