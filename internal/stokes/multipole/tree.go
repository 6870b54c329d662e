package multipole

import (
	"cmp"
	"slices"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/geometry/spatial"
)

// A cell is the points from lo to hi in a tree's order, and a disc that holds them.
type cell struct {
	lo, hi int
	centre complex128
	radius float64
	halves [2]int // both 0 in a leaf
}

func (c *cell) isLeaf() bool { return c.halves[0] == 0 }

// A tree halves a set of points again and again, each time across its longer side. Cell 0 holds them all.
type tree struct {
	leaf   int // the most points in a cell that is not divided
	cells  []cell
	order  []int        // where each point came from
	points []complex128 // in that order
}

func (t *tree) build(points []complex128) {
	t.cells, t.order, t.points = t.cells[:0], t.order[:0], t.points[:0]
	for i := range points {
		t.order = append(t.order, i)
	}
	if len(points) > 0 {
		t.divide(points, 0, len(points))
	}
	for _, i := range t.order {
		t.points = append(t.points, points[i])
	}
}

// divide adds the cell of the points from lo to hi, and returns its number.
func (t *tree) divide(points []complex128, lo, hi int) int {
	bounds, own := spatial.Empty(), t.order[lo:hi]
	for _, i := range own {
		bounds = bounds.With(points[i])
	}
	at, c := len(t.cells), cell{lo: lo, hi: hi, centre: curve.Scale(0.5, bounds.Lo+bounds.Hi)}
	for _, i := range own {
		c.radius = max(c.radius, curve.Abs(points[i]-c.centre))
	}
	t.cells = append(t.cells, c)
	if len(own) <= t.leaf || c.radius == 0 {
		return at
	}
	direction, size := complex(1, 0), bounds.Hi-bounds.Lo
	if imag(size) > real(size) {
		direction = 1i
	}
	along := func(i int) float64 { return curve.Dot(points[i]-c.centre, direction) }
	slices.SortFunc(own, func(i, j int) int { return cmp.Or(cmp.Compare(along(i), along(j)), cmp.Compare(i, j)) })
	// A cut through the middle parts bodies that are far apart. Leaving an eighth on each side bounds the depth.
	cut, _ := slices.BinarySearchFunc(own, 0, func(i int, middle float64) int { return cmp.Compare(along(i), middle) })
	cut = lo + min(max(cut, len(own)/8), len(own)-len(own)/8)
	halves := [2]int{t.divide(points, lo, cut), t.divide(points, cut, hi)}
	t.cells[at].halves = halves
	return at
}
