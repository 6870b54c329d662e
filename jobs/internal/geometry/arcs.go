package geometry

import (
	"math"

	"dropflow/internal/geometry/curve"
)

// arc is a piece of a curve. It strays from its chord by at most slack.
type arc struct {
	from, to    float64
	start, end  complex128
	slack       float64
	left, right int32 // its halves in the tree; 0 for a leaf
}

// Contour is a curve, measured from its Origin, as a tree of ever shorter arcs. A leaf turns so
// little that it cannot cross itself or the next.
type Contour struct {
	trace   *curve.Interpolant
	advance float64
	arcs    []arc // the whole curve first
	// A cusp, or a point where the parameter stands still, keeps arcs from ever turning little.
	cusp    complex128
	hasCusp bool
}

// knot is a curve's value and two derivatives at a parameter.
type knot struct {
	alpha            float64
	z, slope, second complex128
}

// NewContour builds the tree of a curve.
func NewContour(w *curve.Workspace, c curve.Curve) *Contour {
	t := &Contour{trace: w.Trace(c), advance: c.Advance, arcs: make([]arc, 0, 4*len(c.Points))}
	first, last := t.knot(0), t.knot(0)
	last.alpha, last.z = 2*math.Pi, first.z+complex(c.Advance, 0)
	t.grow(first, last, 1.01*math.Pi/float64(len(c.Points)))
	return t
}

func (t *Contour) knot(alpha float64) knot {
	z, slope, second := t.trace.At(alpha)
	return knot{alpha, z, slope, second}
}

// grow adds the tree of the arc between two knots. Its leaves span at most longest in the
// parameter, a quarter of the shortest wave, so that twice |z″| at their ends bounds |z″| on them.
func (t *Contour) grow(a, b knot, longest float64) int32 {
	index, span := int32(len(t.arcs)), b.alpha-a.alpha
	bend := 2 * max(curve.Abs(a.second), curve.Abs(b.second))
	t.arcs = append(t.arcs, arc{from: a.alpha, to: b.alpha, start: a.z, end: b.z, slack: bend * span * span / 8})
	if span <= longest && (t.hasCusp || bend*span < min(curve.Abs(a.slope), curve.Abs(b.slope))) {
		return index
	}
	if span < 1e-6*longest {
		t.cusp, t.hasCusp = a.z, true
		return index
	}
	middle := t.knot(a.alpha + span/2)
	left := t.grow(a, middle, longest)
	right := t.grow(middle, b, longest)
	node := &t.arcs[index]
	node.left, node.right = left, right
	node.slack = toSegment(middle.z, a.z, b.z) + max(t.arcs[left].slack, t.arcs[right].slack)
	return index
}

// halves splits an arc, below the leaves too.
func (t *Contour) halves(a *arc) (left, right arc) {
	if a.left != 0 {
		return t.arcs[a.left], t.arcs[a.right]
	}
	middle := t.knot((a.from + a.to) / 2)
	return arc{from: a.from, to: middle.alpha, start: a.start, end: middle.z, slack: a.slack / 4},
		arc{from: middle.alpha, to: a.to, start: middle.z, end: a.end, slack: a.slack / 4}
}

// along returns how far along the segment from a to b the point nearest to p is, from 0 to 1.
func along(p, a, b complex128) float64 {
	if a == b {
		return 0
	}
	return min(max(curve.Dot(p-a, b-a)/curve.Dot(b-a, b-a), 0), 1)
}

func toSegment(p, a, b complex128) float64 {
	return curve.Abs(p - a - curve.Scale(along(p, a, b), b-a))
}

func betweenSegments(a, b, c, d complex128) float64 {
	distance := min(toSegment(a, c, d), toSegment(b, c, d), toSegment(c, a, b), toSegment(d, a, b))
	straddle := curve.Cross(b-a, c-a)*curve.Cross(b-a, d-a) < 0 && curve.Cross(d-c, a-c)*curve.Cross(d-c, b-c) < 0
	// Rounding can make segments on one line straddle each other; their middles tell them apart.
	if straddle && curve.Abs(a+b-c-d) <= curve.Abs(b-a)+curve.Abs(d-c) {
		return 0
	}
	return distance
}
