// Package curve is the geometry of smooth closed and periodic curves.
//
// Points are complex numbers. A periodic function of α ∈ [0, 2π) is given by its samples at
// α_j = 2πj/n and stands for their trigonometric interpolant. Every curve has its body on the
// left, so the normal n = −i t points into the bulk and a circle has curvature +1/radius.
// Arguments are never changed, and results are newly allocated, except inside [Workspace.Temporarily].
package curve

import "dropflow/internal/numerics/fft"

// Wavenumber returns the k of entry j among n coefficients: 0, 1, …, then the negative ones.
func Wavenumber(j, n int) int {
	if 2*j >= n {
		return j - n
	}
	return j
}

// Coefficients returns the c_k of Σ c_k exp(ikα), in the order of [Wavenumber]. The unpaired
// mode k = −n/2 has no derivative that the samples determine, and is dropped.
func (w *Workspace) Coefficients(samples []complex128) []complex128 {
	n := len(samples)
	c := w.transform(samples, 1, fft.Forward)
	scale := 1 / float64(n)
	for j := range c {
		c[j] = Scale(scale, c[j])
	}
	if n%2 == 0 {
		c[n/2] = 0
	}
	return c
}

// Samples returns n samples of the given derivative of a series. Modes that n cannot hold are dropped.
func (w *Workspace) Samples(coefficients []complex128, n, derivative int) []complex128 {
	given := len(coefficients)
	if n == given && derivative == 0 && (n%2 == 1 || coefficients[n/2] == 0) {
		return w.transform(coefficients, 1, fft.Backward)
	}
	modes := w.Zeros(n)
	modes[0] = differentiate(coefficients[0], 0, derivative)
	for k := 1; 2*k < min(n, given); k++ {
		modes[k], modes[n-k] = differentiate(coefficients[k], k, derivative), differentiate(coefficients[given-k], -k, derivative)
	}
	return w.transform(modes, 1, fft.Backward)
}

// Weighted returns a series with each mode multiplied by the gain at its waves per point, |k|/n.
func (w *Workspace) Weighted(coefficients []complex128, gain func(waves float64) float64) []complex128 {
	n := len(coefficients)
	result := w.Zeros(n)
	result[0] = Scale(gain(0), coefficients[0])
	for k := 1; 2*k <= n; k++ {
		g := gain(float64(k) / float64(n))
		result[k], result[n-k] = Scale(g, coefficients[k]), Scale(g, coefficients[n-k])
	}
	return result
}

// Derivative returns the samples of d/dα.
func (w *Workspace) Derivative(samples []complex128) []complex128 {
	return w.Samples(w.Coefficients(samples), len(samples), 1)
}

// RealDerivative is [Workspace.Derivative] for a real function.
func (w *Workspace) RealDerivative(samples []float64) (slopes []float64) {
	w.Temporarily(func() {
		values := w.room(len(samples))
		for j, v := range samples {
			values[j] = complex(v, 0)
		}
		slopes = Real(w.Derivative(values))
	})
	return slopes
}

// Resample returns n samples of the same function.
func (w *Workspace) Resample(samples []complex128, n int) []complex128 {
	return w.Samples(w.Coefficients(samples), n, 0)
}

func differentiate(c complex128, k, times int) complex128 {
	for range times {
		c = complex(-float64(k)*imag(c), float64(k)*real(c))
	}
	return c
}
