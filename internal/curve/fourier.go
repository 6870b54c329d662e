// Package curve is the geometry of smooth closed and periodic curves.
//
// Points are complex numbers. A periodic function of α ∈ [0, 2π) is given by its samples at
// α_j = 2πj/n and stands for their trigonometric interpolant. Every curve has its body on the
// left, so the normal n = −i t points into the bulk and a circle has curvature +1/R.
// Arguments are never changed, and results are newly allocated.
package curve

import "dropflow/internal/fft"

// Workspace keeps the FFT plans of one goroutine. The zero value is ready for use.
type Workspace struct {
	plans map[planKey]*fft.Complex
}

type planKey struct {
	n, batch  int
	direction fft.Direction
}

// transform returns the transforms of the consecutive rows of length n in src.
func (w *Workspace) transform(src []complex128, n int, direction fft.Direction) []complex128 {
	key := planKey{n, len(src) / n, direction}
	plan := w.plans[key]
	if plan == nil {
		if w.plans == nil {
			w.plans = map[planKey]*fft.Complex{}
		}
		rows := fft.Layout{Stride: 1, Distance: n}
		plan = fft.NewComplex(n, key.batch, direction, rows, rows)
		w.plans[key] = plan
	}
	dst := make([]complex128, len(src))
	plan.Transform(dst, src)
	return dst
}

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
	c := w.transform(samples, n, fft.Forward)
	for j := range c {
		c[j] = Scale(1/float64(n), c[j])
	}
	if n%2 == 0 {
		c[n/2] = 0
	}
	return c
}

// Samples returns n samples of the given derivative of a series. Modes that n cannot hold are dropped.
func (w *Workspace) Samples(coefficients []complex128, n, derivative int) []complex128 {
	modes := make([]complex128, n)
	for j, c := range coefficients {
		if k := Wavenumber(j, len(coefficients)); 2*k < n && -2*k < n {
			modes[(k+n)%n] = differentiate(c, k, derivative)
		}
	}
	return w.transform(modes, n, fft.Backward)
}

// Derivative returns the samples of d/dα.
func (w *Workspace) Derivative(samples []complex128) []complex128 {
	return w.Samples(w.Coefficients(samples), len(samples), 1)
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
