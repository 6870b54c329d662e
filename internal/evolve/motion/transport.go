package motion

import (
	"math"

	"dropflow/internal/model"
)

// A transport is Φ − I, where Φ takes each point to where an ambient flow carries it over some time.
type transport model.Matrix

func (t transport) displacement(z complex128) complex128 { return model.Matrix(t).Apply(z) }

// undone returns Φ⁻¹z. The determinant of Φ is 1.
func (t transport) undone(z complex128) complex128 {
	return z + model.Matrix{{t[1][1], -t[0][1]}, {-t[1][0], t[0][0]}}.Apply(z)
}

// then returns the two transports, one after the other.
func (t transport) then(next transport) transport {
	first, second := model.Matrix(t), model.Matrix(next)
	return transport(second.Times(first).Plus(1, first).Plus(1, second))
}

// transportOver returns the transport by a given flow between two times, to rounding.
func transportOver(p *model.Problem, from, to float64) transport {
	const mostHalvings = 18
	return refined(p, from, to, magnus(p, from, to), mostHalvings, 0)
}

// refined halves an interval until that no longer changes its transport. largest is that of any longer interval.
func refined(p *model.Problem, from, to float64, whole transport, halvings int, largest float64) transport {
	// The cut is off the middle, so that a periodic flow does not look steady to both rules.
	const part, allowed = 0.47, 1e-13
	cut := from + part*(to-from)
	first, second := magnus(p, from, cut), magnus(p, cut, to)
	both := model.Matrix(first.then(second))
	largest = max(largest, both.Norm())
	if halvings == 0 || !(both.Plus(-1, model.Matrix(whole)).Norm() > allowed*min(largest, 1)+1e-16) {
		return transport(both)
	}
	return refined(p, from, cut, first, halvings-1, largest).then(refined(p, cut, to, second, halvings-1, largest))
}

// magnus returns the transport by Magnus's series to order 4, which is exact for a steady flow.
func magnus(p *model.Problem, from, to float64) transport {
	h, middle := to-from, (from+to)/2
	early, late := p.AmbientAt(model.Instant{Time: middle - h/math.Sqrt(12)}), p.AmbientAt(model.Instant{Time: middle + h/math.Sqrt(12), Before: true})
	commutator := late.Times(early).Plus(-1, early.Times(late))
	exponent := model.Matrix{}.Plus(h/2, early).Plus(h/2, late).Plus(h*h/math.Sqrt(48), commutator)
	// A matrix without trace has the square s²I, so its exponential is cosh(s) I + sinh(s)/s times itself.
	square := exponent[0][0]*exponent[0][0] + exponent[0][1]*exponent[1][0]
	s, even, odd := math.Sqrt(math.Abs(square)), 0.0, 1.0
	if square > 0 {
		even, odd = 2*math.Pow(math.Sinh(s/2), 2), math.Sinh(s)/s
	} else if square < 0 {
		even, odd = -2*math.Pow(math.Sin(s/2), 2), math.Sin(s)/s
	}
	return transport(model.Matrix{{even, 0}, {0, even}}.Plus(odd, exponent))
}
