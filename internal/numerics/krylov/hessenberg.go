package krylov

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// hessenberg minimises ‖β·e₁ − H·y‖ as the columns of H arrive, by Givens
// rotations.
type hessenberg struct {
	triangle       []float64 // column k starts at k(k+1)/2
	cosines, sines []float64
	right          []float64
	scratch        [restartLength + 1]float64
}

func (h *hessenberg) reset(beta float64) {
	h.triangle, h.cosines, h.sines = h.triangle[:0], h.cosines[:0], h.sines[:0]
	h.right = append(h.right[:0], beta)
}

// column returns n zeros, valid until the next call of column or solve.
func (h *hessenberg) column(n int) []float64 {
	clear(h.scratch[:n])
	return h.scratch[:n]
}

// add appends a column, one longer than the last, and returns the new minimum.
func (h *hessenberg) add(column []float64) float64 {
	k := len(h.cosines)
	upper := column[0]
	for j := range k {
		c, s := h.cosines[j], h.sines[j]
		h.triangle = append(h.triangle, c*upper+s*column[j+1])
		upper = c*column[j+1] - s*upper
	}
	diagonal := math.Hypot(upper, column[k+1])
	c, s := 0.0, 1.0
	if diagonal > 0 {
		c, s = upper/diagonal, column[k+1]/diagonal
	}
	h.triangle = append(h.triangle, diagonal)
	h.cosines, h.sines = append(h.cosines, c), append(h.sines, s)
	h.right = append(h.right, -s*h.right[k])
	h.right[k] *= c
	return h.residual()
}

// residual returns the minimum so far.
func (h *hessenberg) residual() float64 { return math.Abs(h.right[len(h.cosines)]) }

// solve returns the minimising y.
func (h *hessenberg) solve() []float64 {
	y := h.column(len(h.cosines))
	copy(y, h.right)
	h.backSubstitute(y)
	return y
}

// leftover returns β·e₁ − H·y, for the minimising y.
func (h *hessenberg) leftover() []float64 {
	k := len(h.cosines)
	v := h.column(k + 1)
	v[k] = h.right[k]
	return h.rotatedBack(v)
}

// product returns H·y.
func (h *hessenberg) product(y []float64) []float64 {
	v := h.column(len(y) + 1)
	for k, weight := range y {
		floats.AddScaled(v[:k+1], weight, h.triangle[k*(k+1)/2:][:k+1])
	}
	return h.rotatedBack(v)
}

// rotatedBack undoes the rotations on v.
func (h *hessenberg) rotatedBack(v []float64) []float64 {
	for j := len(h.cosines) - 1; j >= 0; j-- {
		c, s := h.cosines[j], h.sines[j]
		v[j], v[j+1] = c*v[j]-s*v[j+1], s*v[j]+c*v[j+1]
	}
	return v
}

// backSubstitute replaces y by R⁻¹y, where R is the triangle that the rotations have made of H.
func (h *hessenberg) backSubstitute(y []float64) {
	for k := len(y) - 1; k >= 0; k-- {
		column := h.triangle[k*(k+1)/2:]
		if column[k] == 0 {
			y[k] = 0
			continue
		}
		y[k] /= column[k]
		floats.AddScaled(y[:k], -y[k], column[:k])
	}
}

// softest returns the longest y for which ‖H·y‖ = 1, by a few steps of inverse iteration.
func (h *hessenberg) softest() []float64 {
	y := h.solve()
	for range 3 {
		for k := range y { // R⁻ᵀ
			column := h.triangle[k*(k+1)/2:]
			if column[k] != 0 {
				y[k] = (y[k] - floats.Dot(column[:k], y[:k])) / column[k]
			}
		}
		floats.Scale(1/max(floats.Norm(y, 2), math.SmallestNonzeroFloat64), y)
		h.backSubstitute(y)
	}
	return y
}
