package curve

import (
	"math"
	"slices"
)

// LowPass is a filter, given by the waves per point at which its gain falls to 1/e.
type LowPass float64

// Gain returns exp(−(waves/cutoff)³²), for a mode of so many waves per point.
func (cutoff LowPass) Gain(waves float64) float64 {
	x := Power16(waves / float64(cutoff))
	if x < 1e-8 {
		return 1
	}
	if x > 27 { // the gain would underflow, which is slow
		return 0
	}
	return math.Exp(-x * x)
}

// Gains returns the gain for each wavenumber from 0 to n/2, on n points.
func (cutoff LowPass) Gains(n int) []float64 {
	gains := make([]float64, n/2+1)
	for k := range gains {
		gains[k] = cutoff.Gain(float64(k) / float64(n))
	}
	return gains
}

// FastestWave returns the largest wavenumber times gain that the filter passes, in radians per point.
func (cutoff LowPass) FastestWave() float64 { return 2 * math.Pi * 0.87 * float64(cutoff) }

// Beyond returns a filter that removes what this one holds still, and hardly touches what it passes.
func (cutoff LowPass) Beyond() LowPass { return 1.15 * cutoff }

// Cleaned returns the samples after the filter and Krasny's, which removes the modes that are rounding noise. The result is never temporary.
func (cutoff LowPass) Cleaned(w *Workspace, samples []complex128) (clean []complex128) {
	const noise = 1e-15 // of the largest mode
	w.Temporarily(func() {
		modes := w.Weighted(w.Coefficients(samples), cutoff.Gain)
		floor := noise * Largest(modes)
		for k, c := range modes {
			if Dot(c, c) < floor*floor {
				modes[k] = 0
			}
		}
		clean = slices.Clone(w.Samples(modes, len(samples), 0))
	})
	return clean
}
