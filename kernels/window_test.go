package kernels

import (
	"math"
	"math/rand/v2"
	"testing"

	"dropflow/internal/numerics/buffer"
)

// The test grid is square, with node 0 in its middle.
const gridNodes, gridFirst = 64, -32

// A stencil is a window with clusters placed under it.
type stencil struct {
	*Window
	*cloud
	shape          func(float64) float64
	nodesPerLength [2]float64
}

// newStencil uses a lopsided window that is far from zero at its ends, so that a mirrored, lost or
// extra node shows. Clusters are as wide as is allowed, and some points lie on nodes.
func newStencil(level Level, support int, tolerance float64) stencil {
	s := stencil{shape: func(x float64) float64 { return math.Exp(-2*x*x) * (0.75 + x/4) }, nodesPerLength: [2]float64{0.5, 1}}
	s.cloud = newCloud(rand.New(rand.NewPCG(11, uint64(support))), 10, 20, ClusterCells, 0, stokeslets, stresslets, bothKinds, bothKinds)
	s.members = append(s.members, []int32{int32(len(s.points)), int32(len(s.points) + 1)})
	s.points = append(s.points, -4-1i, -4-1i+ClusterCells*(2+1i))
	s.force, s.density, s.normal = append(s.force, 1, 1i), append(s.density, 1i, 1), append(s.normal, 1, 1i)
	s.load()
	s.Window = NewWindow(level, s.shape, support, tolerance, 2)
	s.Resize(len(s.members))
	for k := range s.members {
		s.Place(&s.clusters, k, s.nodesPerLength)
	}
	return s
}

// eachNode visits the nodes within (−support/2, support/2] of point j, with their exact weights.
func (s stencil) eachNode(g *Grid, j int, visit func(index int, weight float64)) {
	half := float64(s.support) / 2
	x, y := real(s.points[j])*s.nodesPerLength[0], imag(s.points[j])*s.nodesPerLength[1]
	for row := math.Floor(x-half) + 1; row <= x+half; row++ {
		for column := math.Floor(y-half) + 1; column <= y+half; column++ {
			visit((int(row)-gridFirst)*g.rowStride+int(column)-gridFirst, s.shape((row-x)/half)*s.shape((column-y)/half))
		}
	}
}

// noisyGrid has gaps between its planes and rows, which show stray writes.
func noisyGrid() *Grid {
	g := &Grid{firstRow: gridFirst, before: -gridFirst, planeStride: gridNodes + 8, rowStride: fields*(gridNodes+8) + 16}
	g.values = buffer.Aligned(gridNodes * g.rowStride)
	random := rand.New(rand.NewPCG(12, 13))
	for i := range g.values {
		g.values[i] = random.Float64() - 0.5
	}
	return g
}

// spread works in two bands of rows, as two threads do.
func (s stencil) spread(g *Grid) *Grid {
	for k := range s.members {
		s.Spread(g, &s.clusters, k, gridFirst, 3, 0)
		s.Spread(g, &s.clusters, k, 3, gridFirst+gridNodes, 1)
	}
	return g
}

func (s stencil) gather(g *Grid) []complex128 {
	values := make([]complex128, len(s.points))
	for k, members := range s.members {
		s.Gather(values, members, g, k, k%2)
	}
	return values
}

func expectGrid(t *testing.T, support int, got, want *Grid, limit float64) {
	t.Helper()
	for i, v := range want.values {
		if !(math.Abs(got.values[i]-v) <= limit) {
			t.Fatalf("support %d: row %d, entry %d is %v, want %v", support, i/got.rowStride+gridFirst, i%got.rowStride, got.values[i], v)
		}
	}
}

func TestWindowEqualsTheFormula(t *testing.T) {
	const tolerance, limit = 1e-14, 2e-13
	eachLevel(t, func(t *testing.T, level Level) {
		for support := 4; support <= maxSupport; support++ {
			s, noise, spread := newStencil(level, support, tolerance), noisyGrid(), noisyGrid()
			gathered := make([]complex128, len(s.points))
			for j := range s.points {
				product := s.density[j] * s.normal[j]
				strengths := [fields]float64{real(product), imag(product), 2 * dot(s.density[j], s.normal[j]), real(s.force[j]), imag(s.force[j])}
				s.eachNode(noise, j, func(i int, weight float64) {
					gathered[j] += scale(weight, complex(noise.values[i], noise.values[i+noise.planeStride]))
					for plane, strength := range strengths {
						spread.values[i+plane*noise.planeStride] += weight * strength
					}
				})
			}
			expectClose(t, s.gather(noise), gathered, func(int) float64 { return limit })
			expectGrid(t, support, s.spread(noise), spread, limit)
		}
	})
}

// At a loose tolerance the levels still agree to rounding, since they use the same polynomials.
func TestWindowEqualsThePortableOne(t *testing.T) {
	eachLevel(t, func(t *testing.T, level Level) {
		for _, support := range []int{5, 8, 9, 12, 16, 17, maxSupport} {
			s, portable := newStencil(level, support, 1e-3), newStencil(Portable, support, 1e-3)
			expectClose(t, s.gather(noisyGrid()), portable.gather(noisyGrid()), func(int) float64 { return 2e-14 })
			expectGrid(t, support, s.spread(noisyGrid()), portable.spread(noisyGrid()), 2e-14)
		}
	})
}

func TestRowsAreThoseOfTheSupports(t *testing.T) {
	s, g := newStencil(Auto, 7, 1e-6), noisyGrid()
	for k, members := range s.members {
		first, last := math.MaxInt, math.MinInt
		for _, j := range members {
			s.eachNode(g, int(j), func(i int, _ float64) {
				first, last = min(first, i/g.rowStride+gridFirst), max(last, i/g.rowStride+gridFirst)
			})
		}
		if lo, hi := s.Rows(k); lo != first || hi != last+1 {
			t.Errorf("cluster %d has rows [%d, %d), want [%d, %d]", k, lo, hi, first, last)
		}
	}
}

func TestWindowDoesNotAllocate(t *testing.T) {
	eachLevel(t, func(t *testing.T, level Level) {
		s, g := newStencil(level, maxSupport, 1e-10), noisyGrid()
		values := make([]complex128, len(s.points))
		if n := testing.AllocsPerRun(3, func() { s.Gather(values, s.members[0], s.spread(g), 0, 0) }); n != 0 {
			t.Errorf("%g allocations", n)
		}
	})
}

// The assembly checks no bounds, so its callers must.
func TestWindowRefusesToLeaveTheGrid(t *testing.T) {
	eachLevel(t, func(t *testing.T, level Level) {
		s, g := newStencil(level, 8, 1e-6), noisyGrid()
		half := len(g.values) / 2
		g.values = g.values[:half:half]
		defer func() {
			if recover() == nil {
				t.Error("a footprint beyond the grid was accepted")
			}
		}()
		s.spread(g)
	})
}
