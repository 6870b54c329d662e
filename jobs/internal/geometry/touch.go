package geometry

import (
	"math"

	"dropflow/internal/geometry/curve"
)

// encounter is a search for a point where one contour comes within tolerance of another, moved by shift.
type encounter struct {
	first, second *Contour
	shift         complex128
	tolerance     float64
	precision     float64 // arcs that stray less than this from their chords are not halved
	joined        bool    // they are one curve, whose neighbouring leaves share an end
	at            complex128
}

// comesWithin returns a point where the contour meets another, moved by shift, or any image of it if that is a wall.
// It finds any gap below the tolerance, and none that is wider by more than twice the precision.
func (t *Contour) comesWithin(other *Contour, shift complex128, tolerance, precision float64) (at complex128, found bool) {
	e := encounter{first: t, second: other, tolerance: tolerance, precision: precision}
	a, b := &t.arcs[0], &other.arcs[0]
	offset := real(a.start+a.end-b.start-b.end)/2 - real(shift)
	width := (math.Abs(t.advance)+math.Abs(other.advance))/2 + a.slack + b.slack + tolerance
	first, last := periodsWithin(offset, width, math.Abs(other.advance))
	for k := first; k <= last; k++ {
		if e.shift = shift + complex(float64(k)*math.Abs(other.advance), 0); e.meet(a, b) {
			return e.at, true
		}
	}
	return 0, false
}

// TouchesItself returns a point where two parts of the curve, or of a wall and its images, meet.
func (t *Contour) TouchesItself(tolerance float64) (at complex128, found bool) {
	e := encounter{first: t, second: t, tolerance: tolerance, precision: tolerance, joined: true}
	for i := range t.arcs {
		if a := &t.arcs[i]; a.left != 0 && e.meet(&t.arcs[a.left], &t.arcs[a.right]) {
			return e.at, true
		}
	}
	whole, period := &t.arcs[0], math.Abs(t.advance)
	for k := 1.0; period > 0 && (k-1)*period <= 2*whole.slack; k++ {
		if e.shift = complex(k*t.advance, 0); e.meet(whole, whole) {
			return e.at, true
		}
	}
	return 0, false
}

// meet halves the slacker arc until the two are clearly apart, or are their chords to the precision.
func (e *encounter) meet(a, b *arc) bool {
	slack := a.slack + b.slack
	if betweenSegments(a.start, a.end, b.start+e.shift, b.end+e.shift) > slack+e.tolerance {
		return false
	}
	leaves := a.left == 0 && b.left == 0
	if leaves && e.joined && e.adjacent(a, b) {
		return false
	}
	if leaves && !(slack > e.precision) {
		e.at = a.start + curve.Scale(along((b.start+b.end)/2+e.shift, a.start, a.end), a.end-a.start)
		return true
	}
	splitFirst := a.slack > b.slack
	if !leaves && (e.joined || slack <= e.precision) && (a.left == 0 || b.left == 0) {
		splitFirst = a.left != 0 // reach both leaves before going below either
	} else if !leaves && slack <= e.precision {
		splitFirst = a.to-a.from > b.to-b.from
	}
	if splitFirst {
		left, right := e.first.halves(a)
		return e.meet(&left, b) || e.meet(&right, b)
	}
	left, right := e.second.halves(b)
	return e.meet(a, &left) || e.meet(a, &right)
}

// adjacent reports whether b follows a, or precedes it round the end of a closed curve.
func (e *encounter) adjacent(a, b *arc) bool {
	if e.shift == 0 {
		return a.to == b.from || e.first.advance == 0 && a.from == 0 && b.to == 2*math.Pi
	}
	return real(e.shift) == e.first.advance && a.to == 2*math.Pi && b.from == 0
}
