package kernels

import (
	"unsafe"

	"dropflow/internal/numerics/buffer"
)

// ClusterSize is the most points in a cluster.
const ClusterSize = 4

// SingleTolerance is the tightest for which single precision is enough, with room for rounding in the number itself.
const SingleTolerance = 0.99e-5

// lane is one number for each point of a cluster.
type lane [ClusterSize]float64

// A cluster that is not full repeats its last point, with no strength.
type cluster struct {
	x, y lane
	// The five fields, in the order of the grid's planes: A + iB = μn as a complex product,
	// twice the trace μ·n, and the force.
	a, b, trace, fx, fy lane
}

// fields is the number of source fields, and so of planes in a grid.
const fields = 5

type clusterSum struct{ x, y lane }

// kind says which sources of a cluster are not zero.
type kind uint8

const (
	stokeslets kind = 1 << iota
	stresslets
	bothKinds = stokeslets | stresslets
	// needsDouble marks strengths that are too large or too small for single precision.
	needsDouble = bothKinds + 1
)

// Clusters is a list of clusters with their positions and strengths. Different clusters may be set
// from different goroutines.
type Clusters struct {
	// Single lets the kernels of the prolate split, and those without a split, work in single precision. It must be set before Resize.
	Single bool
	// Mirrored makes Load swap the x and y of the strengths.
	Mirrored bool

	singles []singleCluster
	blocks  []cluster // with one more, empty, at the end to pad vectors with
	kinds   []kind
}

// Resize makes room for n clusters, whose contents are undefined.
func (c *Clusters) Resize(n int) {
	c.blocks = buffer.Resized(c.blocks, n+1)
	c.kinds = buffer.Resized(c.kinds, n)
	c.blocks[n] = cluster{}
	if c.Single {
		c.singles = buffer.Resized(c.singles, n)
	}
}

// Place puts cluster k at the given points, with no strength.
func (c *Clusters) Place(k int, points [ClusterSize]complex128) {
	block := &c.blocks[k]
	*block, c.kinds[k] = cluster{}, 0
	for i, z := range points {
		block.x[i], block.y[i] = real(z), imag(z)
	}
	if c.Single {
		c.singles[k].place(block)
	}
}

// Load gives the points of cluster k the strengths at the given indices. A nil force or density is zero.
func (c *Clusters) Load(k int, indices []int32, force, density, normal []complex128) {
	block := &c.blocks[k]
	var present kind
	if anyNonzero(indices, force) {
		present |= stokeslets
		for i, j := range indices {
			block.fx[i], block.fy[i] = real(force[j]), imag(force[j])
		}
	} else {
		block.fx, block.fy = lane{}, lane{}
	}
	if anyNonzero(indices, density) {
		present |= stresslets
		for i, j := range indices {
			mu, n := density[j], normal[j]
			along, across := real(mu)*real(n), imag(mu)*imag(n)
			block.a[i], block.b[i], block.trace[i] = along-across, real(mu)*imag(n)+imag(mu)*real(n), 2*(along+across)
		}
	} else {
		block.a, block.b, block.trace = lane{}, lane{}, lane{}
	}
	if c.Mirrored {
		block.fx, block.fy = block.fy, block.fx
		block.a = lane{-block.a[0], -block.a[1], -block.a[2], -block.a[3]}
	}
	c.loaded(k, present)
}

func anyNonzero(indices []int32, values []complex128) bool {
	if values == nil {
		return false
	}
	for _, j := range indices {
		if values[j] != 0 {
			return true
		}
	}
	return false
}

// loaded completes cluster k once it has its strengths.
func (c *Clusters) loaded(k int, present kind) {
	if c.Single && !c.singles[k].load(&c.blocks[k], present) {
		present |= needsDouble
	}
	c.kinds[k] = present
}

// PackedCluster is the number of floats that carry a cluster's strengths.
const PackedCluster = 1 + fields*ClusterSize

// Pack appends the strengths of cluster k to a message.
func (c *Clusters) Pack(message []float64, k int) []float64 {
	return append(append(message, float64(c.kinds[k])), c.blocks[k].strengths()...)
}

// Unpack is the inverse of [Clusters.Pack], and returns the rest of the message.
func (c *Clusters) Unpack(k int, message []float64) []float64 {
	copy(c.blocks[k].strengths(), message[1:])
	c.loaded(k, kind(message[0]))
	return message[PackedCluster:]
}

func (c *cluster) strengths() []float64 { return unsafe.Slice(&c.a[0], fields*ClusterSize) }

func (s *clusterSum) addTo(dst []complex128, indices []int32) {
	for i, j := range indices {
		dst[j] += complex(s.x[i], s.y[i])
	}
}

// aligned returns a new T on a cache line, so that no vector in it straddles two. T holds no pointers.
func aligned[T any]() *T {
	return (*T)(unsafe.Pointer(&buffer.Aligned(int(unsafe.Sizeof(*new(T)))/8 + 1)[0]))
}
