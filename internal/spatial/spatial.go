// Package spatial finds which rectangles overlap in a periodic box, whatever their mix of sizes.
package spatial

import (
	"cmp"
	"math"
	"slices"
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
		r = r.Union(Rect{z, z})
	}
	return r
}

// Union returns the least rectangle that holds both.
func (r Rect) Union(s Rect) Rect {
	return Rect{
		complex(least(real(r.Lo), real(s.Lo)), least(imag(r.Lo), imag(s.Lo))),
		complex(-least(-real(r.Hi), -real(s.Hi)), -least(-imag(r.Hi), -imag(s.Hi))),
	}
}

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

// periods returns the first and last numbers of periods, in x and in y, that move s onto r.
func (r Rect) periods(s Rect, box [2]float64) (first, last [2]float64) {
	if real(r.Lo) > real(r.Hi) || real(s.Lo) > real(s.Hi) {
		return [2]float64{1, 1}, last
	}
	lo, hi := r.Lo-s.Hi, r.Hi-s.Lo
	return [2]float64{math.Ceil(real(lo) / box[0]), math.Ceil(imag(lo) / box[1])},
		[2]float64{math.Floor(real(hi) / box[0]), math.Floor(imag(hi) / box[1])}
}

// Meets reports whether r overlaps some periodic image of s.
func (r Rect) Meets(s Rect, box [2]float64) bool {
	first, last := r.periods(s, box)
	return first[0] <= last[0] && first[1] <= last[1]
}

// Tree is a hierarchy of bounding rectangles. The zero value holds nothing.
type Tree struct {
	box   [2]float64
	nodes []node // in depth-first order
	order []int32
}

type node struct {
	Rect
	item int32 // −1 unless a leaf
	next int32 // the node after this one's descendants
}

// Build fills the tree with rectangles that repeat with the box's periods.
func (t *Tree) Build(rects []Rect, box [2]float64) {
	t.box, t.nodes, t.order = box, t.nodes[:0], t.order[:0]
	for k := range rects {
		t.order = append(t.order, int32(k))
	}
	if len(rects) > 0 {
		t.divide(rects, t.order, -1)
	}
}

func (t *Tree) divide(rects []Rect, items []int32, sortedAxis int) {
	at, bounds := len(t.nodes), Empty()
	for _, k := range items {
		bounds = bounds.Union(rects[k])
	}
	t.nodes = append(t.nodes, node{Rect: bounds, item: items[0]})
	if len(items) > 1 {
		axis, part := 0, func(k int32) float64 { return real(rects[k].Lo + rects[k].Hi) }
		if size := bounds.Hi - bounds.Lo; imag(size) > real(size) {
			axis, part = 1, func(k int32) float64 { return imag(rects[k].Lo + rects[k].Hi) }
		}
		if axis != sortedAxis && len(items) > 2 {
			slices.SortFunc(items, func(a, b int32) int { return cmp.Compare(part(a), part(b)) })
		}
		t.nodes[at].item = -1
		t.divide(rects, items[:len(items)/2], axis)
		t.divide(rects, items[len(items)/2:], axis)
	}
	t.nodes[at].next = int32(len(t.nodes))
}

// Each visits every rectangle k and whole number of periods, shift, that moves it onto the query.
func (t *Tree) Each(query Rect, visit func(k int, shift complex128)) {
	if len(t.nodes) == 0 {
		return
	}
	first, last := query.periods(t.nodes[0].Rect, t.box)
	for i := first[0]; i <= last[0]; i++ {
		for j := first[1]; j <= last[1]; j++ {
			shift := complex(i*t.box[0], j*t.box[1])
			moved := query.Moved(-shift)
			for at := 0; at < len(t.nodes); {
				n := &t.nodes[at]
				if at++; !n.overlaps(moved) {
					at = int(n.next)
				} else if n.item >= 0 {
					visit(int(n.item), shift)
				}
			}
		}
	}
}

// Nearest offers the images of rectangles to measure, the likeliest first, until none can hold anything
// nearer to z than the least distance that measure has returned. z should lie in the box.
func (t *Tree) Nearest(z complex128, measure func(k int, shift complex128) float64) {
	if len(t.nodes) == 0 {
		return
	}
	least := t.descend(0, z, 0, math.Inf(1), measure)
	first, last := Rect{z, z}.Widened(min(least, t.box[0]+t.box[1])).periods(t.nodes[0].Rect, t.box)
	for i := first[0]; i <= last[0]; i++ {
		for j := first[1]; j <= last[1]; j++ {
			if shift := complex(i*t.box[0], j*t.box[1]); shift != 0 && t.nodes[0].squaredDistance(z-shift) < least*least {
				least = t.descend(0, z-shift, shift, least, measure)
			}
		}
	}
}

func (t *Tree) descend(at int, z, shift complex128, least float64, measure func(k int, shift complex128) float64) float64 {
	if item := t.nodes[at].item; item >= 0 {
		return min(least, measure(int(item), shift))
	}
	near, far := at+1, int(t.nodes[at+1].next)
	toNear, toFar := t.nodes[near].squaredDistance(z), t.nodes[far].squaredDistance(z)
	if toFar < toNear {
		near, far, toNear, toFar = far, near, toFar, toNear
	}
	if toNear < least*least {
		least = t.descend(near, z, shift, least, measure)
	}
	if toFar < least*least {
		least = t.descend(far, z, shift, least, measure)
	}
	return least
}

func (r Rect) squaredDistance(z complex128) float64 {
	x := least(0, least(real(z-r.Lo), real(r.Hi-z)))
	y := least(0, least(imag(z-r.Lo), imag(r.Hi-z)))
	return x*x + y*y
}
