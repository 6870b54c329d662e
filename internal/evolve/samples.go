package evolve

import (
	"math"

	"dropflow/internal/curve"
)

func sum[T float64 | complex128](values []T) T {
	var total T
	for _, v := range values {
		total += v
	}
	return total
}

func mean(z []complex128) complex128 { return curve.Scale(1/float64(len(z)), sum(z)) }

func scaled(factor float64, values []float64) []float64 {
	result := make([]float64, len(values))
	for j, v := range values {
		result[j] = factor * v
	}
	return result
}

func product(a, b []float64) []float64 {
	result := make([]float64, len(a))
	for j := range a {
		result[j] = a[j] * b[j]
	}
	return result
}

func quotient(a, b []float64) []float64 {
	result := make([]float64, len(a))
	for j := range a {
		result[j] = a[j] / b[j]
	}
	return result
}

func shifted(z []complex128, by complex128) []complex128 {
	result := make([]complex128, len(z))
	for j := range z {
		result[j] = z[j] + by
	}
	return result
}

func derivative(w *curve.Workspace, values []float64) []float64 {
	return curve.Real(w.Derivative(curve.Complex(values)))
}

func finite(values []float64) bool {
	total := sum(values)
	return !math.IsNaN(total) && !math.IsInf(total, 0)
}

// largestSize returns the largest |z|, or 0 if there is none.
func largestSize(z []complex128) float64 {
	largest := 0.0
	for _, v := range z {
		largest = max(largest, curve.Dot(v, v))
	}
	return math.Sqrt(largest)
}

// nearbyLeast returns at each point the least of the periodic values within reach points.
func nearbyLeast(values []float64, reach int) []float64 {
	n := len(values)
	wrapped := append(append(append(make([]float64, 0, n+2*reach), values[n-reach:]...), values...), values[:reach]...)
	result := make([]float64, n)
	for j := range result {
		least := wrapped[j]
		for _, v := range wrapped[j+1 : j+2*reach+1] {
			if v < least {
				least = v
			}
		}
		result[j] = least
	}
	return result
}

// spacings returns Δs at each point.
func spacings(f curve.Frame) []float64 { return scaled(2*math.Pi/float64(len(f.Speed)), f.Speed) }
