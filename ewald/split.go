package ewald

import (
	"math"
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
