package spatial

import (
	"math"
	"slices"
)

// Tree is a hierarchy of bounding rectangles. The zero value holds nothing.
type Tree struct {
	lattice Lattice
	nodes   []node // in depth-first order
	items   []item
}

type node struct {
	Rect
	item int32 // −1 unless a leaf
	next int32 // the node after this one's descendants
}

// An item is a few rectangles that follow each other and overlap, as the panels of a curve do. They need no sorting.
type item struct {
	centre     [2]float64 // twice that of the middle one
	first, end int32
}

// longestItem is the most rectangles in an item.
const longestItem = 4

// Build fills the tree with rectangles that repeat with the lattice's periods.
func (t *Tree) Build(rects []Rect, lattice Lattice) {
	t.lattice, t.nodes, t.items = lattice, slices.Grow(t.nodes[:0], 2*len(rects)), t.items[:0]
	for first, end := 0, 0; first < len(rects); first = end {
		for end++; end < min(first+longestItem, len(rects)) && rects[end].overlaps(rects[end-1]); {
			end++
		}
		if r := rects[(first+end-1)/2]; !r.IsEmpty() {
			t.items = append(t.items, item{[2]float64{real(r.Lo + r.Hi), imag(r.Lo + r.Hi)}, int32(first), int32(end)})
		}
	}
	if len(t.items) > 0 {
		t.divide(rects, t.items)
	}
}

// divide adds the node for some items, and returns its rectangle.
func (t *Tree) divide(rects []Rect, items []item) Rect {
	if len(items) == 1 {
		return t.halve(rects, items[0].first, items[0].end)
	}
	at := len(t.nodes)
	t.nodes = append(t.nodes, node{})
	selectMedian(items, widestAxis(items))
	first := t.divide(rects, items[:len(items)/2])
	return t.close(at, first.Union(t.divide(rects, items[len(items)/2:])), -1)
}

// halve does the same for the rectangles of one item.
func (t *Tree) halve(rects []Rect, first, end int32) Rect {
	at := len(t.nodes)
	t.nodes = append(t.nodes, node{})
	if end-first == 1 {
		return t.close(at, rects[first], first)
	}
	before := t.halve(rects, first, (first+end)/2)
	return t.close(at, before.Union(t.halve(rects, (first+end)/2, end)), -1)
}

// close completes a node whose descendants have all been added.
func (t *Tree) close(at int, bounds Rect, leaf int32) Rect {
	t.nodes[at] = node{bounds, leaf, int32(len(t.nodes))}
	return bounds
}

// widestAxis returns the axis along which the items spread most.
func widestAxis(items []item) int {
	centres := Empty()
	for _, it := range items {
		centres = centres.With(complex(it.centre[0], it.centre[1]))
	}
	if size := centres.Hi - centres.Lo; imag(size) > real(size) {
		return 1
	}
	return 0
}

// selectMedian moves the lesser half of the items to the front, by Hoare's method.
func selectMedian(items []item, axis int) {
	for lo, hi, middle := 0, len(items)-1, len(items)/2; lo < hi; {
		pivot, i, j := items[middle].centre[axis], lo, hi
		for i <= j {
			for items[i].centre[axis] < pivot {
				i++
			}
			for pivot < items[j].centre[axis] {
				j--
			}
			if i <= j {
				items[i], items[j] = items[j], items[i]
				i, j = i+1, j-1
			}
		}
		if j < middle {
			lo = i
		}
		if middle < i {
			hi = j
		}
	}
}

// Each visits every rectangle k and whole number of periods, shift, that moves it onto the query.
func (t *Tree) Each(query Rect, visit func(k int, shift complex128)) {
	if len(t.nodes) == 0 {
		return
	}
	first, last := query.periods(t.nodes[0].Rect, t.lattice)
	for i := first[0]; i <= last[0]; i++ {
		for j := first[1]; j <= last[1]; j++ {
			shift := t.lattice.Vector(i, j)
			moved := query.Moved(-shift)
			for at := 0; at < len(t.nodes); {
				n := &t.nodes[at]
				at++
				if !n.overlaps(moved) {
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
	first, last := Rect{z, z}.Widened(min(least, t.lattice.HalfPerimeter())).periods(t.nodes[0].Rect, t.lattice)
	for i := first[0]; i <= last[0]; i++ {
		for j := first[1]; j <= last[1]; j++ {
			if shift := t.lattice.Vector(i, j); shift != 0 && t.nodes[0].SquaredDistance(z-shift) < least*least {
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
	toNear, toFar := t.nodes[near].SquaredDistance(z), t.nodes[far].SquaredDistance(z)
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
