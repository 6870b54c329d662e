package spatial

import "math"

// Lattice is the periods of a doubly periodic plane, and the one cell of it that is called the box.
type Lattice struct {
	Box    [2]float64 // the periods in x and y
	Corner complex128 // the lower left corner of the box as it is drawn
	// Skew is how far in x each row of boxes lies from the one below: the second period is (Skew, Box[1]).
	Skew float64
	// Unbounded says that nothing repeats. The box is then only a rectangle round the bodies.
	Unbounded bool
}

// Strained returns the lattice at a shear strain. Its skew is reduced by whole periods, which leaves the same lattice.
func (l Lattice) Strained(strain float64) Lattice {
	l.Skew = math.Remainder(strain*l.Box[1], l.Box[0])
	return l
}

// Area returns the area of one period, which is +Inf in the unbounded plane.
func (l Lattice) Area() float64 {
	if l.Unbounded {
		return math.Inf(1)
	}
	return l.Box[0] * l.Box[1]
}

// LongerSide returns the longer of the two periods.
func (l Lattice) LongerSide() float64 { return max(l.Box[0], l.Box[1]) }

// HalfPerimeter returns the sum of the periods. No two points of the box are further apart.
func (l Lattice) HalfPerimeter() float64 { return l.Box[0] + l.Box[1] }

// Vector returns the translation by i periods in x and j periods in y.
func (l Lattice) Vector(i, j float64) complex128 {
	if l.Unbounded {
		return 0
	}
	return complex(i*l.Box[0]+j*l.Skew, j*l.Box[1])
}

// NearestVector returns the translation by whole periods that is nearest to z, of those in the nearest row.
func (l Lattice) NearestVector(z complex128) complex128 {
	j := math.Round(imag(z) / l.Box[1])
	return l.Vector(math.Round((real(z)-j*l.Skew)/l.Box[0]), j)
}

// NearestImage returns the shortest vector that differs from z by whole periods.
func (l Lattice) NearestImage(z complex128) complex128 {
	if l.Unbounded || l.Skew != 0 {
		return z - l.NearestVector(z)
	}
	return complex(math.Remainder(real(z), l.Box[0]), math.Remainder(imag(z), l.Box[1]))
}

// IntoBox returns a point of the user's plane, counted from the box's corner and moved into the box.
func (l Lattice) IntoBox(z complex128) complex128 {
	z -= l.Corner
	if l.Unbounded {
		return z
	}
	return complex(l.WrapX(real(z)-l.Skew*math.Floor(imag(z)/l.Box[1])), Wrapped(imag(z), l.Box[1]))
}

// ShiftIntoBox returns the whole periods that move a point of the user's plane into the box.
func (l Lattice) ShiftIntoBox(z complex128) complex128 {
	z -= l.Corner
	j := math.Floor(imag(z) / l.Box[1])
	return l.Vector(-math.Floor((real(z)-j*l.Skew)/l.Box[0]), -j)
}

// Snapped rounds a point, counted from the box's corner, to digits that a shift by a period keeps. Everything that then
// works with an image of the point sees the same distances to the last bit, and in a thin gap the kernels need that.
func (l Lattice) Snapped(z complex128) complex128 {
	if l.Unbounded {
		return z
	}
	return complex(snapped(real(z), l.Box[0]), snapped(imag(z), l.Box[1]))
}

func snapped(x, period float64) float64 {
	const farthestImage = 1.25 // periods
	_, exponent := math.Frexp(farthestImage * period)
	unit := math.Float64frombits(uint64(1023+exponent-53) << 52)
	return math.RoundToEven(x/unit) * unit
}

// WrapX returns an x, counted from the box's corner, moved into the box.
func (l Lattice) WrapX(x float64) float64 { return Wrapped(x, l.Box[0]) }

// Wrapped returns x moved by whole periods into [0, period).
func Wrapped(x, period float64) float64 { return x - period*math.Floor(x/period) }

// periods returns the first and last numbers of periods, in x and in y, that move s onto r. On a skewed lattice
// the range in x is that of all the rows together.
func (r Rect) periods(s Rect, l Lattice) (first, last [2]float64) {
	if r.IsEmpty() || s.IsEmpty() {
		return [2]float64{1, 1}, last
	}
	if l.Unbounded {
		if !r.overlaps(s) {
			first[0] = 1
		}
		return first, last
	}
	lo, hi := r.Lo-s.Hi, r.Hi-s.Lo
	bottom, top := math.Ceil(imag(lo)/l.Box[1]), math.Floor(imag(hi)/l.Box[1])
	left, right := real(lo)+least(-bottom*l.Skew, -top*l.Skew), real(hi)-least(bottom*l.Skew, top*l.Skew)
	return [2]float64{math.Ceil(left / l.Box[0]), bottom}, [2]float64{math.Floor(right / l.Box[0]), top}
}

// Reach returns a distance within which every body has an image of each other one. It is +Inf in the unbounded plane.
func (l Lattice) Reach() float64 {
	if l.Unbounded {
		return math.Inf(1)
	}
	return l.LongerSide()
}
