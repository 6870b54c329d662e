package ewald

import (
	"math"
	"slices"

	"dropflow/internal/geometry/spatial"
	"dropflow/internal/numerics/buffer"
)

// rectangle is a centre and half sizes, the form in which distances are cheapest.
type rectangle struct{ x, y, halfX, halfY float64 }

func centred(b spatial.Rect) rectangle {
	centre, size := b.Lo+b.Hi, b.Hi-b.Lo
	return rectangle{real(centre) / 2, imag(centre) / 2, real(size) / 2, imag(size) / 2}
}

// cells sorts rectangles by the cell that holds their centre. Cells of one x are consecutive, so a
// search reads a few long runs.
type cells struct {
	rectangles   []rectangle // in sorted order
	order        []int32     // where each came from
	starts       []int32     // of each cell, and the end
	corner       complex128
	density      float64 // cells per unit length
	nx, ny       int
	halfX, halfY float64 // the largest
	keys         []int32
}

// fill sorts n rectangles into cells suited to the cutoff, and returns their new order.
func (c *cells) fill(n int, boundsOf func(int) spatial.Rect, cutoff float64) []int32 {
	extent := spatial.Empty()
	c.halfX, c.halfY = 0, 0
	for k := range n {
		r := centred(boundsOf(k))
		extent, c.halfX, c.halfY = extent.With(complex(r.x, r.y)), max(c.halfX, r.halfX), max(c.halfY, r.halfY)
	}
	if n == 0 {
		extent = spatial.Rect{}
	}
	size := extent.Hi - extent.Lo
	c.corner, c.density = extent.Lo, 2/cutoff
	c.nx, c.ny = int(real(size)*c.density)+1, int(imag(size)*c.density)+1

	c.starts = buffer.Resized(c.starts, c.nx*c.ny+2)
	clear(c.starts)
	c.keys, c.order = buffer.Resized(c.keys, n), buffer.Resized(c.order, n)
	c.rectangles = buffer.Resized(c.rectangles, n)
	for k := range n {
		r := centred(boundsOf(k))
		c.keys[k] = int32(c.column(r.x)*c.ny + c.row(r.y))
		c.starts[c.keys[k]+2]++
	}
	for i := 2; i < len(c.starts); i++ {
		c.starts[i] += c.starts[i-1]
	}
	for k, key := range c.keys {
		slot := c.starts[key+1]
		c.order[slot], c.rectangles[slot] = int32(k), centred(boundsOf(k))
		c.starts[key+1]++
	}
	return c.order
}

func (c *cells) column(x float64) int { return min(max(int((x-real(c.corner))*c.density), 0), c.nx-1) }
func (c *cells) row(y float64) int    { return min(max(int((y-imag(c.corner))*c.density), 0), c.ny-1) }

// appendNear appends the positions, from first on, of the rectangles within the distance of r.
func (c *cells) appendNear(list []int32, r rectangle, distance float64, first int) []int32 {
	reachX, reachY := distance+r.halfX+c.halfX, distance+r.halfY+c.halfY
	bottom, top := c.row(r.y-reachY), c.row(r.y+reachY)
	limit := 4 * distance * distance
	for column, last := c.column(r.x-reachX), c.column(r.x+reachX); column <= last; column++ {
		lo, hi := max(int(c.starts[column*c.ny+bottom]), first), int(c.starts[column*c.ny+top+1])
		if lo >= hi {
			continue
		}
		n := len(list)
		list = slices.Grow(list, hi-lo)[:n+hi-lo]
		for k, other := range c.rectangles[lo:hi] {
			// Twice the gap in each direction, or 0 for an overlap. Nothing here branches.
			dx, dy := math.Abs(other.x-r.x)-other.halfX-r.halfX, math.Abs(other.y-r.y)-other.halfY-r.halfY
			dx, dy = dx+math.Abs(dx), dy+math.Abs(dy)
			list[n] = int32(lo + k)
			n += int(math.Float64bits(limit-dx*dx-dy*dy)>>63 ^ 1)
		}
		list = list[:n]
	}
	return list
}
