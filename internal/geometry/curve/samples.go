package curve

import (
	"math"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
)

// These are gonum's operations on slices, in the form that returns a new one.

// Complex returns real samples as complex ones.
func Complex(x []float64) []complex128 {
	return cmplxs.Complex(make([]complex128, len(x)), x, make([]float64, len(x)))
}

// Real returns the real parts.
func Real(z []complex128) []float64 { return cmplxs.Real(make([]float64, len(z)), z) }

// Scaled returns factor·x.
func Scaled(factor float64, x []float64) []float64 {
	return floats.ScaleTo(make([]float64, len(x)), factor, x)
}

// Product returns a·b, sample by sample.
func Product(a, b []float64) []float64 { return floats.MulTo(make([]float64, len(a)), a, b) }

// Quotient returns a/b, sample by sample.
func Quotient(a, b []float64) []float64 { return floats.DivTo(make([]float64, len(a)), a, b) }

// Shifted returns z + by.
func Shifted(z []complex128, by complex128) []complex128 {
	result := append([]complex128(nil), z...)
	cmplxs.AddConst(by, result)
	return result
}

// Mean returns the mean of the samples.
func Mean(z []complex128) complex128 { return Scale(1/float64(len(z)), cmplxs.Sum(z)) }

// Finite reports whether no value is NaN or infinite.
func Finite(values ...float64) bool { return math.Abs(floats.Sum(values)) < math.Inf(1) }

// Largest returns the largest |z|, or 0 if there is none.
func Largest(z []complex128) float64 {
	largest := 0.0
	for _, v := range z {
		largest = max(largest, Dot(v, v))
	}
	return math.Sqrt(largest)
}
