// Package spatial finds which rectangles overlap on a periodic lattice, whatever their mix of sizes.
package spatial

import (
	"math"

	"dropflow/internal/numerics/buffer"
	"dropflow/parallel"
)

// Rect is a rectangle with sides along the axes.
type Rect struct{ Lo, Hi complex128 }

// Empty returns the rectangle that holds nothing and overlaps nothing.
func Empty() Rect {
	const far = math.MaxFloat64 / 4
	return Rect{complex(far, far), complex(-far, -far)}
}

// Around returns the least rectangle that holds the points.
func Around(points ...complex128) Rect {
	r := Empty()
	for _, z := range points {
		r = r.With(z)
	}
	return r
}

// With returns the least rectangle that holds r and z.
func (r Rect) With(z complex128) Rect {
	x, y := real(z), imag(z) // written out, so that it is inlined
	return Rect{complex(least(real(r.Lo), x), least(imag(r.Lo), y)), complex(-least(-real(r.Hi), -x), -least(-imag(r.Hi), -y))}
}

// Union returns the least rectangle that holds both.
func (r Rect) Union(s Rect) Rect {
	return Rect{
		complex(least(real(r.Lo), real(s.Lo)), least(imag(r.Lo), imag(s.Lo))),
		complex(-least(-real(r.Hi), -real(s.Hi)), -least(-imag(r.Hi), -imag(s.Hi))),
	}
}

// Joined returns the union of r with the nearest periodic image of s. What straddles the box's edge
// then keeps its size, where a plain union would span the box.
func (r Rect) Joined(s Rect, l Lattice) Rect {
	if r.IsEmpty() || s.IsEmpty() {
		return r.Union(s)
	}
	apart := r.Lo + r.Hi - s.Lo - s.Hi
	return r.Union(s.Moved(l.NearestVector(complex(real(apart)/2, imag(apart)/2))))
}

// IsEmpty reports whether r holds nothing.
func (r Rect) IsEmpty() bool { return real(r.Lo) > real(r.Hi) }

// least is min without its care for NaN and signed zeros.
func least(a, b float64) float64 {
	if b < a {
		return b
	}
	return a
}

// Widened returns r with a margin on every side.
func (r Rect) Widened(margin float64) Rect {
	return Rect{r.Lo - complex(margin, margin), r.Hi + complex(margin, margin)}
}

// Moved returns r moved by shift.
func (r Rect) Moved(shift complex128) Rect { return Rect{r.Lo + shift, r.Hi + shift} }

// Holds reports whether z is in r.
func (r Rect) Holds(z complex128) bool { return r.overlaps(Rect{z, z}) }

func (r Rect) overlaps(s Rect) bool {
	return real(r.Lo) <= real(s.Hi) && real(s.Lo) <= real(r.Hi) && imag(r.Lo) <= imag(s.Hi) && imag(s.Lo) <= imag(r.Hi)
}

// Meets reports whether r overlaps some periodic image of s. On a skewed lattice it may say so of a near miss too.
func (r Rect) Meets(s Rect, l Lattice) bool {
	first, last := r.periods(s, l)
	return first[0] <= last[0] && first[1] <= last[1]
}

// SquaredDistance returns that from a point to the rectangle.
func (r Rect) SquaredDistance(z complex128) float64 {
	x := least(0, least(real(z-r.Lo), real(r.Hi-z)))
	y := least(0, least(imag(z-r.Lo), imag(r.Hi-z)))
	return x*x + y*y
}

// Diagonal returns the length of the diagonal, or 0 for an empty rectangle.
func (r Rect) Diagonal() float64 { return math.Hypot(max(real(r.Hi-r.Lo), 0), max(imag(r.Hi-r.Lo), 0)) }

// OverRanks returns the least rectangle that holds every rank's. It is collective.
func (r Rect) OverRanks(comm *parallel.Comm) Rect {
	corners := []complex128{-r.Lo, r.Hi}
	comm.Max(buffer.Floats(corners))
	return Rect{-corners[0], corners[1]}
}

// Gather returns every rank's rectangle. It is collective.
func Gather(comm *parallel.Comm, own Rect) []Rect {
	all := make([]Rect, comm.Size())
	all[comm.Rank()] = own
	comm.Gather(buffer.View[float64](all))
	return all
}
