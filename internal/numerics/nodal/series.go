package nodal

import "math"

// At returns Σ series[k]·tᵏ and its first two derivatives. The vector routine writes the sum as
// E(u) + t O(u) with u = t², which halves the chain of Horner's rule.
func (r Routines) At(series *Vectors, t float64) (value, first, second complex128) {
	if r.avx2 {
		var s [3][2]complex128 // E and O, their derivatives in u, and half their second ones
		u := t * t
		evenOddAVX2(&s, series, u)
		slope, bend := s[1][0]+scale(t, s[1][1]), s[2][0]+scale(t, s[2][1])
		return s[0][0] + scale(t, s[0][1]), s[0][1] + scale(2*t, slope), slope + slope + scale(4*t, s[1][1]) + scale(8*u, bend)
	}
	for k := Nodes - 1; k >= 0; k-- {
		second = scale(t, second) + first
		first = scale(t, first) + value
		value = scale(t, value) + series[k]
	}
	return value, first, second + second
}

// AtComplex returns Σ series[k]·tᵏ and its derivative at a complex t.
func (r Routines) AtComplex(series *Vectors, t complex128) (value, first complex128) {
	if r.avx2 {
		var s [2][2]complex128 // as in At
		u := t * t
		evenOddComplexAVX2(&s, series, real(u), imag(u))
		return s[0][0] + t*s[0][1], s[0][1] + (t+t)*s[1][0] + (u+u)*s[1][1]
	}
	for k := Nodes - 1; k >= 0; k-- {
		first = first*t + value
		value = value*t + series[k]
	}
	return value, first
}

// Trace holds a series, its derivative and half its second derivative at 16 places, each by its two parts.
type Trace [3][2]Reals

// At returns what [Routines.At] does, for place j.
func (s *Trace) At(j int) (value, first, second complex128) {
	return complex(s[0][0][j], s[0][1][j]), complex(s[1][0][j], s[1][1][j]), complex(2*s[2][0][j], 2*s[2][1][j])
}

// Trace evaluates a series at each t.
func (r Routines) Trace(dst *Trace, series *Vectors, t *Reals) {
	if r.avx2 {
		traceAVX2((*[3][2]Reals)(dst), series, t)
		return
	}
	for j := range t {
		value, first, second := r.At(series, t[j])
		for k, z := range [...]complex128{value, first, scale(0.5, second)} {
			dst[k][0][j], dst[k][1][j] = real(z), imag(z)
		}
	}
}

// Moments sets each dst[k] to Σ weights[j]·t[j]ᵏ. It must be another array.
func (r Routines) Moments(dst, weights, t *Reals) {
	if r.avx2 {
		momentsAVX2(dst, weights, t)
		return
	}
	*dst = Reals{}
	for j, term := range weights {
		for k := range dst {
			dst[k] += term
			term *= t[j]
		}
	}
}

// Log replaces the values by their logarithms. They must be positive, finite and not subnormal.
func (r Routines) Log(values *Reals) {
	if r.avx2 {
		logarithmsAVX2(values)
		return
	}
	for j, x := range values {
		values[j] = math.Log(x)
	}
}

// Exp replaces the values by their exponentials. They must lie between −700 and 700.
func (r Routines) Exp(values *Reals) {
	if r.avx2 {
		exponentialsAVX2(values)
		return
	}
	for j, x := range values {
		values[j] = math.Exp(x)
	}
}
