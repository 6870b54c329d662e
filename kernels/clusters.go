package kernels

import (
	"slices"
	"unsafe"

	"dropflow/internal/buffer"
)

// ClusterSize is the most points in a cluster.
const ClusterSize = 4

// lane is one number for each point of a cluster.
type lane [ClusterSize]float64

// A cluster that is not full repeats its last point, with no strength.
type cluster struct {
	x, y lane
	// The five fields, in the order of the grid's planes: A + iB = μn as a complex product,
	// twice the trace μ·n, and the force.
	a, b, trace, fx, fy lane
}

// Fields is the number of source fields, and so of planes in a grid.
const Fields = 5

type clusterSum struct{ x, y lane }

// kind says which sources of a cluster are not zero.
type kind uint8

const (
	stokeslets kind = 1 << iota
	stresslets
	bothKinds = stokeslets | stresslets
)

// Clusters is a list of clusters with their positions and strengths. Different clusters may be set
// from different goroutines.
type Clusters struct {
	blocks []cluster // with one more, empty, at the end to pad vectors with
	kinds  []kind
}

// Resize makes room for n clusters, whose contents are undefined.
func (c *Clusters) Resize(n int) {
	c.blocks = slices.Grow(c.blocks[:0], n+1)[:n+1]
	c.kinds = slices.Grow(c.kinds[:0], n)[:n]
	c.blocks[n] = cluster{}
}

// Place puts cluster k at the given points, with no strength.
func (c *Clusters) Place(k int, points [ClusterSize]complex128) {
	block := &c.blocks[k]
	*block, c.kinds[k] = cluster{}, 0
	for i, z := range points {
		block.x[i], block.y[i] = real(z), imag(z)
	}
}

// Load gives the points of cluster k the strengths at the given indices. A nil force or density is zero.
func (c *Clusters) Load(k int, indices []int32, force, density, normal []complex128) {
	block := &c.blocks[k]
	var present kind
	for i, j := range indices {
		var f, mu, n complex128
		if force != nil {
			f = force[j]
		}
		if density != nil {
			mu, n = density[j], normal[j]
		}
		if f != 0 {
			present |= stokeslets
		}
		if mu != 0 {
			present |= stresslets
		}
		along, across := real(mu)*real(n), imag(mu)*imag(n)
		block.a[i], block.b[i], block.trace[i] = along-across, real(mu)*imag(n)+imag(mu)*real(n), 2*(along+across)
		block.fx[i], block.fy[i] = real(f), imag(f)
	}
	c.kinds[k] = present
}

// PackedSize is the number of floats that carry a cluster's strengths.
const PackedSize = Fields*ClusterSize + 1

// Pack writes the strengths of cluster k to a message.
func (c *Clusters) Pack(message []float64, k int) {
	message[copy(message, c.blocks[k].strengths())] = float64(c.kinds[k])
}

// Unpack is the inverse of [Clusters.Pack].
func (c *Clusters) Unpack(k int, message []float64) {
	c.kinds[k] = kind(message[copy(c.blocks[k].strengths(), message)])
}

func (c *cluster) strengths() []float64 { return unsafe.Slice(&c.a[0], Fields*ClusterSize) }

// Sums holds velocities for a range of clusters.
type Sums struct {
	first  int
	blocks []clusterSum // with one more at the end, which takes what falls outside the range
}

// Reset sets the velocities of the clusters from lo up to hi to zero.
func (s *Sums) Reset(lo, hi int) {
	s.first, s.blocks = lo, slices.Grow(s.blocks[:0], hi-lo+1)[:hi-lo+1]
	clear(s.blocks)
}

// AddTo adds the velocities of cluster k, if it is in the range, to dst at the given indices.
func (s *Sums) AddTo(dst []complex128, k int, indices []int32) {
	if k >= s.first && k-s.first < len(s.blocks)-1 {
		s.blocks[k-s.first].addTo(dst, indices)
	}
}

func (s *clusterSum) addTo(dst []complex128, indices []int32) {
	for i, j := range indices {
		dst[j] += complex(s.x[i], s.y[i])
	}
}

// aligned returns a new T on a cache line, so that no vector in it straddles two. T holds no pointers.
func aligned[T any]() *T {
	return (*T)(unsafe.Pointer(&buffer.Aligned(int(unsafe.Sizeof(*new(T)))/8 + 1)[0]))
}
