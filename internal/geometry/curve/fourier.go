// Package curve is the geometry of smooth closed and periodic curves.
//
// Points are complex numbers. A periodic function of α ∈ [0, 2π) is given by its samples at
// α_j = 2πj/n and stands for their trigonometric interpolant. Every curve has its body on the
// left, so the normal n = −i t points into the bulk and a circle has curvature +1/radius.
// Arguments are never changed, and results are newly allocated, except inside [Workspace.Temporarily].
package curve

import (
	"gonum.org/v1/gonum/floats"

	"dropflow/internal/numerics/buffer"
	"dropflow/internal/numerics/fft"
)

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
	floats.Scale(1/float64(n), buffer.Floats(c))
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
	return w.transform(w.differentiated(coefficients, n, derivative), 1, fft.Backward)
}

// differentiated returns n coefficients of a derivative of a series.
func (w *Workspace) differentiated(coefficients []complex128, n, derivative int) []complex128 {
	modes, pairs := w.Room(n), (min(n, len(coefficients))-1)/2
	clear(modes[pairs+1 : n-pairs])
	modes[0] = 0
	up, down := modes[1:][:pairs], modes[n-pairs:][:pairs]
	above, below := coefficients[1:][:pairs], coefficients[len(coefficients)-pairs:][:pairs]
	if derivative == 0 {
		modes[0] = coefficients[0]
		copy(up, above)
		copy(down, below)
	}
	for range derivative {
		for j, k := 0, 1.0; j < pairs; j, k = j+1, k+1 {
			up[j], down[j] = Scale(-k, Normal(above[j])), Scale(float64(pairs+1)-k, Normal(below[j]))
		}
		above, below = up, down
	}
	return modes
}

// Spectrum returns n times the coefficients, with the mode n/2.
func (w *Workspace) Spectrum(samples []complex128) []complex128 {
	return w.transform(samples, 1, fft.Forward)
}

// WithSlope returns the coefficients of f + i f_α, for a real function f. One transform then gives both.
func (w *Workspace) WithSlope(samples []float64) []complex128 {
	modes := w.Coefficients(w.asComplex(samples))
	for j, c := range modes {
		modes[j] = Scale(float64(1-Wavenumber(j, len(modes))), c)
	}
	return modes
}

func (w *Workspace) asComplex(samples []float64) []complex128 {
	values := w.Room(len(samples))
	for j, v := range samples {
		values[j] = complex(v, 0)
	}
	return values
}

// Filtered returns n samples of a derivative of a function, after each mode is multiplied by the gain for its |k|. That is 0 beyond those given.
func (w *Workspace) Filtered(samples []complex128, gains []float64, n, derivative int) []complex128 {
	modes, given := w.Spectrum(samples), len(samples)
	pairs, scale := min(len(gains)-1, (given-1)/2), 1/float64(given)
	modes[0] = Scale(scale*gains[0], modes[0])
	clear(modes[pairs+1 : given-pairs])
	up, down := modes[1:][:pairs], modes[given-pairs:][:pairs]
	for j, gain := range gains[1:][:pairs] {
		up[j], down[pairs-1-j] = Scale(scale*gain, up[j]), Scale(scale*gain, down[pairs-1-j])
	}
	return w.Samples(modes, n, derivative)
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
	w.Temporarily(func() { slopes = Real(w.Derivative(w.asComplex(samples))) })
	return slopes
}

// Resample returns n samples of the same function.
func (w *Workspace) Resample(samples []complex128, n int) []complex128 {
	return w.Samples(w.Coefficients(samples), n, 0)
}
