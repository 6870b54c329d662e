package ewald

import (
	"math"

	"dropflow/internal/numerics/prolate"
	"dropflow/kernels"
)

// prolateBandwidth returns c. This rule and the next are those of method.md, "The prolate split".
func prolateBandwidth(tolerance float64) float64 {
	return 3.3 - math.Log10(tolerance)/4 - math.Log(tolerance)
}

// prolateOversampling returns the Nyquist wavenumber over the largest that the screening passes.
func prolateOversampling(tolerance float64) float64 {
	digits := -math.Log10(tolerance)
	return min(1.04+digits/40, 1.16+digits/250)
}

// inSinglePrecision reports whether the real-space sum needs no more.
func (d *design) inSinglePrecision() bool { return d.bandwidth > 0 && d.tolerance >= 0.99e-5 }

// windowTolerance is that of the window's polynomials.
func (d *design) windowTolerance() float64 {
	if d.bandwidth > 0 {
		return d.tolerance / 8
	}
	return d.tolerance / 100
}

// selfTerm returns the velocity that a unit force adds at its own place, to cancel the grid's part of its singular term.
// See method.md, "The Ewald sum".
func (d *design) selfTerm() float64 {
	const eulerGamma = 0.57721566490153286060651209008240243
	if d.bandwidth > 0 {
		return (prolate.New(d.bandwidth).Self() + math.Log(d.Cutoff)) / (4 * math.Pi)
	}
	return -(eulerGamma/2 + math.Log(d.Xi) + 1) / (4 * math.Pi)
}

// newPairs returns the real-space kernels of the design's split.
func (d *design) newPairs(level kernels.Level, parts, threads int) *kernels.Pairs {
	if d.bandwidth > 0 {
		return kernels.NewProlatePairs(level, d.bandwidth, d.Cutoff, d.tolerance, parts, threads)
	}
	return kernels.NewPairs(level, d.Xi, d.Cutoff, d.tolerance, parts, threads)
}
