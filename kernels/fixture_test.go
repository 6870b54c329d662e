package kernels

import (
	"math/cmplx"
	"math/rand/v2"
	"testing"
)

func eachLevel(t *testing.T, test func(*testing.T, Level)) {
	t.Helper()
	for _, level := range Available() {
		t.Run(level.String(), func(t *testing.T) { test(t, level) })
	}
}

// A cloud is sources, both as plain lists and in clusters.
type cloud struct {
	points, force, density, normal []complex128
	members                        [][]int32 // the points of each cluster
	clusters                       Clusters
}

func inSquare(random *rand.Rand, side float64) complex128 {
	return complex(side*(random.Float64()-0.5), side*(random.Float64()-0.5))
}

// newCloud scatters clusters of one to four points over a square. Each has sources of one of the kinds.
func newCloud(random *rand.Rand, clusters int, side, clusterSide float64, kinds ...kind) *cloud {
	c := &cloud{members: make([][]int32, clusters)}
	for k := range c.members {
		centre, present := inSquare(random, side), kinds[random.IntN(len(kinds))]
		for range min(1+random.IntN(2*ClusterSize), ClusterSize) {
			var force, density complex128
			if present&stokeslets != 0 {
				force = inSquare(random, 2)
			}
			if present&stresslets != 0 {
				density = inSquare(random, 2)
			}
			c.members[k] = append(c.members[k], int32(len(c.points)))
			c.points, c.normal = append(c.points, centre+inSquare(random, clusterSide)), append(c.normal, cmplx.Rect(1, 7*random.Float64()))
			c.force, c.density = append(c.force, force), append(c.density, density)
		}
	}
	c.load()
	return c
}

func (c *cloud) load() {
	c.clusters.Resize(len(c.members))
	for k, members := range c.members {
		var points [ClusterSize]complex128
		for i := range points {
			points[i] = c.points[members[min(i, len(members)-1)]]
		}
		c.clusters.Place(k, points)
		c.clusters.Load(k, members, c.force, c.density, c.normal)
	}
}

func dot(a, b complex128) float64 { return real(a)*real(b) + imag(a)*imag(b) }

func scale(s float64, z complex128) complex128 { return complex(s*real(z), s*imag(z)) }

// expectClose allows entry j an error of limit(j). NaN fails.
func expectClose(t *testing.T, got, want []complex128, limit func(j int) float64) {
	t.Helper()
	for j := range want {
		if miss := cmplx.Abs(got[j] - want[j]); !(miss <= limit(j)) {
			t.Fatalf("entry %d is %v, want %v: off by %.2g, more than %.2g", j, got[j], want[j], miss, limit(j))
		}
	}
}
