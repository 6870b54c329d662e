package multipole

import (
	"math"
	"slices"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/geometry/spatial"
	"dropflow/kernels"
)

// A cell is some points, and a disc that holds them.
type cell struct {
	centre      complex128
	radius      float64
	halves      [2]int // both 0 in a leaf
	lo, hi      int    // a leaf's clusters. Another rank's leaf has none if it acts only by its expansion
	sourceCount int
}

func (c *cell) hasSources() bool { return c.sourceCount > 0 }
func (c *cell) isLeaf() bool     { return c.halves[0] == 0 }

// A tree halves a rank's points again and again, each time across their longer side. Cell 0 holds them all, and every
// cell comes before its halves. The cells and clusters of other ranks follow the rank's own.
type tree struct {
	leafPoints int // the most in a cell that is not divided
	cells      []cell
	leaves     []int // of the rank's own
	ownCells   int
	// members lists the points of each of the rank's clusters, and sources those of them that are sources.
	members, sources [][]int32
	order            []int32
}

// build takes points of which the first so many are sources.
func (t *tree) build(points []complex128, sources int) {
	t.cells, t.leaves, t.members, t.sources, t.order = t.cells[:0], t.leaves[:0], t.members[:0], t.sources[:0], t.order[:0]
	for i := range points {
		t.order = append(t.order, int32(i))
	}
	if len(points) > 0 {
		t.divide(points, t.order, int32(sources))
	}
	t.ownCells = len(t.cells)
}

// divide adds the cell of some points, and returns its number.
func (t *tree) divide(points []complex128, own []int32, sources int32) int {
	bounds := spatial.Empty()
	for _, i := range own {
		bounds = bounds.With(points[i])
	}
	at, centre, direction, size := len(t.cells), curve.Scale(0.5, bounds.Lo+bounds.Hi), complex(1, 0), bounds.Hi-bounds.Lo
	if imag(size) > real(size) {
		direction = 1i
	}
	cut, farthest := 0, 0.0
	for k, i := range own {
		way := points[i] - centre
		if square := curve.Dot(way, way); square > farthest {
			farthest = square
		}
		if curve.Dot(way, direction) < 0 {
			own[k], own[cut], cut = own[cut], i, cut+1
		}
	}
	c := cell{centre: centre, radius: math.Sqrt(farthest)}
	t.cells = append(t.cells, c)
	if len(own) > t.leafPoints && cut > 0 {
		c.halves = [2]int{t.divide(points, own[:cut], sources), t.divide(points, own[cut:], sources)}
		c.sourceCount = t.cells[c.halves[0]].sourceCount + t.cells[c.halves[1]].sourceCount
	} else {
		t.leaves = append(t.leaves, at)
		t.addClusters(&c, own, sources)
	}
	t.cells[at] = c
	return at
}

func (t *tree) addClusters(leaf *cell, own []int32, sources int32) {
	slices.Sort(own)
	leaf.lo = len(t.members)
	for members := range slices.Chunk(own, kernels.ClusterSize) {
		count, _ := slices.BinarySearch(members, sources)
		t.members, t.sources = append(t.members, members), append(t.sources, members[:count])
		leaf.sourceCount += count
	}
	leaf.hi = len(t.members)
}

// positions returns the points of one of the rank's clusters, the last repeated to fill it.
func (t *tree) positions(k int, points []complex128) (at [kernels.ClusterSize]complex128) {
	for i := range at {
		at[i] = points[t.members[k][min(i, len(t.members[k])-1)]]
	}
	return at
}
