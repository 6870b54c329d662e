package drawing

import (
	"math"

	"dropflow/internal/geometry/spatial"
)

type interval struct{ lo, hi float64 }

func emptyInterval() interval { return interval{math.Inf(1), math.Inf(-1)} }

func (i interval) empty() bool { return i.lo > i.hi }

func (i interval) length() float64 { return i.hi - i.lo }

func (i interval) at(fraction float64) float64 { return i.lo + fraction*i.length() }

func (i interval) fraction(v float64) float64 { return (v - i.lo) / i.length() }

func (i interval) including(values ...float64) interval {
	for _, v := range values {
		i = i.joined(interval{v, v})
	}
	return i
}

func (i interval) joined(j interval) interval { return interval{min(i.lo, j.lo), max(i.hi, j.hi)} }

// grownTo returns the interval of a greater length that has the same middle.
func (i interval) grownTo(length float64) interval {
	growth := (length - i.length()) / 2
	return interval{i.lo - growth, i.hi + growth}
}

// widened gives some length to an interval that has none but rounding error.
func (i interval) widened() interval {
	size := max(math.Abs(i.lo), math.Abs(i.hi))
	switch {
	case i.empty():
	case size == 0:
		return interval{-1, 1}
	case i.length() < 1e-6*size:
		return interval{i.lo - size/20, i.hi + size/20}
	}
	return i
}

// shiftsInto returns the multiples of a period, which may be 0, that bring some of the interval into view.
func (i interval) shiftsInto(view interval, period float64) (shifts []float64) {
	if period == 0 {
		if i.lo <= view.hi && view.lo <= i.hi {
			return []float64{0}
		}
		return nil
	}
	first := math.Ceil((view.lo - i.hi) / period)
	for k := 0.0; k <= math.Floor((view.hi-i.lo)/period)-first; k++ {
		shifts = append(shifts, (first+k)*period)
	}
	return shifts
}

type region struct{ x, y interval }

func boundsOf(points []complex128) region {
	r := spatial.Around(points...)
	return region{interval{real(r.Lo), real(r.Hi)}, interval{imag(r.Lo), imag(r.Hi)}}
}
