package evolve

import (
	"math"

	"dropflow/internal/curve"
)

const (
	// cutoff is where the low-pass filter falls to 1/e, in waves per point. The solver's panels
	// cannot tell the velocity of shorter waves.
	cutoff = 0.3
	// fastestWave is the largest wavenumber times gain that the filter passes, in radians per point.
	fastestWave = 2 * math.Pi * cutoff * 0.87
	// krasnyLevel is the size, relative to the largest, below which a mode is rounding noise.
	krasnyLevel = 1e-15
)

// lowPass returns the filter's gain exp(−(waves/cutoff)³²), for a mode of so many waves per point.
func lowPass(waves float64) float64 {
	x := power16(waves / cutoff)
	if x < 1e-8 {
		return 1
	}
	return math.Exp(-x * x)
}

func power16(x float64) float64 {
	x *= x
	x *= x
	x *= x
	return x * x
}

// weighted returns a series with each mode multiplied by the gain at its waves per point.
func weighted(modes []complex128, gain func(waves float64) float64) []complex128 {
	n := len(modes)
	result := make([]complex128, n)
	for k := 0; 2*k <= n; k++ {
		g, mirror := gain(float64(k)/float64(n)), (n-k)%n
		result[k], result[mirror] = curve.Scale(g, modes[k]), curve.Scale(g, modes[mirror])
	}
	return result
}

// filtered returns a derivative of the samples after the low-pass filter.
func filtered(w *curve.Workspace, samples []complex128, derivative int) []complex128 {
	return w.Samples(weighted(w.Coefficients(samples), lowPass), len(samples), derivative)
}

// cleaned returns the samples after the low-pass filter and Krasny's.
func cleaned(w *curve.Workspace, samples []complex128) []complex128 {
	modes := weighted(w.Coefficients(samples), lowPass)
	largest := 0.0
	for _, c := range modes {
		largest = max(largest, curve.Dot(c, c))
	}
	for k, c := range modes {
		if curve.Dot(c, c) < krasnyLevel*krasnyLevel*largest {
			modes[k] = 0
		}
	}
	return w.Samples(modes, len(samples), 0)
}
