package ewald

import (
	"math"

	"dropflow/internal/numerics/prolate"
	"dropflow/kernels"
)

// prolateBandwidth returns c. This rule and the next are those of method.md, "The Ewald sum".
func prolateBandwidth(tolerance float64) float64 {
	return min(3.3-math.Log10(tolerance)/4, 5.8) - math.Log(tolerance)
}

// prolateOversampling returns g, the Nyquist wavenumber over the largest that the screening passes.
func prolateOversampling(tolerance float64) float64 { return min(1.04-math.Log10(tolerance)/40, 1.19) }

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
