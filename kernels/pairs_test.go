package kernels

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"dropflow/internal/numerics/prolate"
)

// e1 is the exponential integral, by other means than the package's: the alternating series for
// small s, and the continued fraction for large.
func e1(s float64) float64 {
	if s < 1 {
		sum, term := -eulerGamma-math.Log(s), -1.0
		for k := 1.0; k < 25; k++ {
			term *= -s / k
			sum += term / k
		}
		return sum
	}
	tail := 0.0
	for k := 100.0; k > 0; k-- {
		tail = k * k / (s + 2*k + 1 - tail)
	}
	return math.Exp(-s) / (s + 1 - tail)
}

// screenedFlow is the real-space Stokeslet and stresslet in their usual vector form.
func screenedFlow(xi float64, r, force, density, normal complex128) complex128 {
	rho := dot(r, r)
	s := xi * xi * rho
	e := math.Exp(-s)
	u := scale(e1(s)/2-e, force) + scale(e*dot(r, force)/rho, r)
	u -= scale(4*e*(1+s)*dot(r, density)/rho*dot(r, normal)/rho, r)
	u += scale(2*e*xi*xi, scale(dot(r, normal), density)+scale(dot(r, density), normal)+scale(dot(density, normal), r))
	return u / (4 * math.Pi)
}

// exactSum also returns the size of each sum's terms without their screening, which errors scale with.
func (c *cloud) exactSum(xi, cutoff float64) (velocity []complex128, size []float64) {
	velocity, size = make([]complex128, len(c.points)), make([]float64, len(c.points))
	for i, target := range c.points {
		for j, source := range c.points {
			if r := cmplx.Abs(target - source); r > 0 && r < cutoff {
				velocity[i] += screenedFlow(xi, target-source, c.force[j], c.density[j], c.normal[j])
				size[i] += (cmplx.Abs(c.force[j])*(1+math.Abs(math.Log(r))) + cmplx.Abs(c.density[j])*(1/r+xi)) / math.Pi
			}
		}
	}
	return velocity, size
}

// sum lets the clusters from lo up to hi meet every other once, and returns the velocities of their points.
func (c *cloud) sum(p *Pairs, lo, hi int) []complex128 {
	var lists [][]int32
	for k := lo; k < hi; k++ {
		neighbours := []int32{int32(k)}
		for j := range c.members {
			if j < lo || j > k {
				neighbours = append(neighbours, int32(j))
			}
		}
		lists = append(lists, neighbours)
	}
	middle := len(lists) / 2
	p.Sum(&c.clusters, lo, hi, lists[:middle], 0, 1)
	p.Sum(&c.clusters, lo+middle, hi, lists[middle:], 2, 1)
	velocity := make([]complex128, len(c.points))
	for k, members := range c.members {
		for part := range 3 {
			p.AddTo(velocity, members, k, part)
		}
	}
	return velocity
}

func splitFor(cutoff, tolerance float64) (xi float64) {
	return math.Sqrt(math.Log(5/tolerance)) / cutoff
}

func mixturesOfKinds() [][]kind {
	return [][]kind{{stokeslets}, {stresslets}, {bothKinds}, {0, stokeslets, stresslets, bothKinds}, {0}}
}

func TestPairsEqualTheFormula(t *testing.T) {
	eachLevel(t, func(t *testing.T, level Level) {
		random := rand.New(rand.NewPCG(1, 2))
		for _, tolerance := range []float64{1e-4, 1e-7, 1e-10, 1e-13} {
			for _, cutoff := range []float64{1e-6, 0.7, 1e6} {
				xi := splitFor(cutoff, tolerance)
				p := NewPairs(level, Split{Xi: xi, Cutoff: cutoff}, tolerance, 3, 2)
				for _, kinds := range mixturesOfKinds() {
					c := newCloud(random, 6, cutoff, cutoff/3, kinds...)
					want, size := c.exactSum(xi, cutoff)
					expectClose(t, c.sum(p, 0, 6), want, func(j int) float64 { return tolerance * size[j] / 4 })
				}
			}
		}
	})
}

// The counts lie on both sides of a whole vector and of a whole batch.
func TestPairsEqualThePortableOnes(t *testing.T) {
	const cutoff, tolerance = 0.5, 1e-6
	xi := splitFor(cutoff, tolerance)
	eachLevel(t, func(t *testing.T, level Level) {
		random := rand.New(rand.NewPCG(3, 4))
		portable, p := NewPairs(Portable, Split{Xi: xi, Cutoff: cutoff}, tolerance, 3, 2), NewPairs(level, Split{Xi: xi, Cutoff: cutoff}, tolerance, 3, 2)
		for _, count := range []int{2*batchClusters + 3, 1, 2, 3, batchClusters - 1, batchClusters, batchClusters + 1} {
			for _, kinds := range mixturesOfKinds() {
				c := newCloud(random, count, 1, 0.2, kinds...)
				exact, size := c.exactSum(xi, cutoff)
				got := c.sum(p, 0, count)
				expectClose(t, got, c.sum(portable, 0, count), func(j int) float64 { return 1e-14 * size[j] })
				expectClose(t, got, exact, func(j int) float64 { return tolerance * size[j] })
			}
		}
	})
}

func TestPairsAtExtremeDistances(t *testing.T) {
	const tolerance = 1e-12
	xi := splitFor(1, tolerance)
	eachLevel(t, func(t *testing.T, level Level) {
		p := NewPairs(level, Split{Xi: xi, Cutoff: 1}, tolerance, 3, 2)
		// The logarithm's exponent changes at r² = √½, and the cutoff is 1.
		edge := math.Pow(0.5, 0.25)
		for _, r := range []float64{0, 1e-60, 1e-16, 1e-3, math.Nextafter(edge, 0), edge, math.Nextafter(1, 0), 1, 3, 1e100} {
			for _, members := range [][][]int32{{{0, 1}}, {{0}, {1}}} {
				c := &cloud{
					points: []complex128{0, complex(0, r)}, force: []complex128{1 + 2i, -3 + 1i},
					density: []complex128{2 - 1i, 1 + 1i}, normal: []complex128{0.6 + 0.8i, -0.8 + 0.6i}, members: members,
				}
				c.load()
				want, size := c.exactSum(xi, 1)
				expectClose(t, c.sum(p, 0, len(members)), want, func(j int) float64 { return tolerance * size[j] })
			}
		}
	})
}

// prolateSum is exactSum for the prolate split, in the vector form of method.md.
func (c *cloud) prolateSum(split *prolate.Split, cutoff float64) (velocity []complex128, size []float64) {
	velocity, size = c.exactSum(1/cutoff, cutoff)
	clear(velocity)
	for i, target := range c.points {
		for j, source := range c.points {
			r := cmplx.Abs(target - source)
			if r == 0 || r >= cutoff {
				continue
			}
			e, phi, mu, n := scale(1/r, target-source), c.force[j], c.density[j], c.normal[j]
			g, decline := split.Dyadic(r/cutoff), split.Decline(r/cutoff)*r*r/(cutoff*cutoff)
			stokeslet := scale(split.Smooth(r/cutoff)-math.Log(r/cutoff), phi) + scale(g*dot(e, phi), e)
			stresslet := scale(4*(g+decline)*dot(e, mu)*dot(e, n), e) - scale(2*decline, scale(dot(e, n), mu)+scale(dot(e, mu), n)+scale(dot(mu, n), e))
			velocity[i] += (stokeslet - scale(1/r, stresslet)) / (4 * math.Pi)
		}
	}
	return velocity, size
}

// Cutoffs and strengths that are out of single precision's range must fall back on double.
func TestProlatePairsEqualTheFormula(t *testing.T) {
	eachLevel(t, func(t *testing.T, level Level) {
		random := rand.New(rand.NewPCG(11, 12))
		for _, tolerance := range []float64{1e-2, 1e-5, 1e-12} {
			bandwidth := 5 - math.Log(tolerance)
			for _, sizes := range [][2]float64{{0.7, 1}, {1e-6, 1e13}, {1e6, 1e-13}, {1e-30, 1}, {1, 1e-60}, {1, 1e60}} {
				cutoff, strength := sizes[0], sizes[1]
				p := NewPairs(level, Split{Bandwidth: bandwidth, Cutoff: cutoff}, tolerance, 3, 2)
				for _, kinds := range mixturesOfKinds() {
					c := newCloud(random, 5, cutoff, cutoff/3, kinds...)
					for j := range c.points { // far from the origin, and the first two close together
						c.points[j] += complex(1000*cutoff, 0)
						c.force[j], c.density[j] = scale(strength, c.force[j]), scale(strength, c.density[j])
					}
					c.points[1] = c.points[0] + complex(1e-4*cutoff, 1e-4*cutoff)
					c.clusters.Single = tolerance >= 1e-5
					c.load()
					want, size := c.prolateSum(prolate.New(bandwidth), cutoff)
					expectClose(t, c.sum(p, 0, 5), want, func(j int) float64 { return tolerance * size[j] })
				}
			}
		}
	})
}

func TestSinglePairsEqualThePortableOnes(t *testing.T) {
	const clusters, lo, hi = 20, 3, 16
	eachLevel(t, func(t *testing.T, level Level) {
		random := rand.New(rand.NewPCG(13, 14))
		portable, p := NewPairs(Portable, Split{Bandwidth: 12, Cutoff: 0.5}, 1e-3, 3, 2), NewPairs(level, Split{Bandwidth: 12, Cutoff: 0.5}, 1e-3, 3, 2)
		for _, kinds := range mixturesOfKinds() {
			c := newCloud(random, clusters, 1, 0.2, kinds...)
			double := c.sum(portable, lo, hi)
			c.clusters.Single = true
			c.load()
			_, size := c.exactSum(2, 0.5)
			got, limit := c.sum(p, lo, hi), func(j int) float64 { return 2e-6 * size[j] }
			expectClose(t, got, c.sum(portable, lo, hi), limit)
			expectClose(t, got, double, func(j int) float64 { return 1e-4 * size[j] })
			if kinds[0] != 0 && slices.Equal(got, double) {
				t.Error("the sum was in double precision")
			}
		}
	})
}

func TestPairsKeepToTheRangeOfTheSums(t *testing.T) {
	const clusters, lo, hi, tolerance = 20, 7, 12, 1e-10
	xi := splitFor(1, tolerance)
	eachLevel(t, func(t *testing.T, level Level) {
		c := newCloud(rand.New(rand.NewPCG(5, 6)), clusters, 1, 0.2, stokeslets, stresslets, bothKinds)
		want, size := c.exactSum(xi, 1)
		clear(want[:c.members[lo][0]])
		clear(want[c.members[hi][0]:])
		expectClose(t, c.sum(NewPairs(level, Split{Xi: xi, Cutoff: 1}, tolerance, 3, 2), lo, hi), want, func(j int) float64 { return tolerance * size[j] })
	})
}

func TestPairsDoNotAllocate(t *testing.T) {
	eachLevel(t, func(t *testing.T, level Level) {
		c := newCloud(rand.New(rand.NewPCG(7, 8)), 8, 1, 0.2, stresslets, bothKinds)
		p, neighbours := NewPairs(level, Split{Xi: 4, Cutoff: 1}, 1e-6, 1, 1), [][]int32{{0, 1, 2, 3, 4, 5, 6, 7}, {1, 2, 3}, {2, 7}}
		if n := testing.AllocsPerRun(3, func() { p.Sum(&c.clusters, 0, 8, neighbours, 0, 0) }); n != 0 {
			t.Errorf("%g allocations", n)
		}
	})
}

func TestStrengthsSurviveAMessage(t *testing.T) {
	c := newCloud(rand.New(rand.NewPCG(9, 10)), 12, 1, 0.2, 0, stokeslets, stresslets, bothKinds)
	received := &cloud{points: c.points, members: c.members}
	received.load()
	var message []float64
	for k := range c.members {
		message = c.clusters.Pack(message, k)
	}
	for k := range c.members {
		message = received.clusters.Unpack(k, message)
	}
	if !slices.Equal(received.clusters.blocks, c.clusters.blocks) || !slices.Equal(received.clusters.kinds, c.clusters.kinds) {
		t.Error("the unpacked clusters differ from the packed ones")
	}
}
