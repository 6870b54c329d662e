package integrator

import (
	"math"
	"slices"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

const (
	// nodeCutoff is the most waves per node whose velocity the solver's panels can tell, and pointCutoff
	// keeps down the few shortest waves on the points, which alias.
	nodeCutoff, pointCutoff = 0.3, 0.55
	// krasnyLevel is the size, relative to the largest, below which a mode is rounding noise.
	krasnyLevel = 1e-15
)

// lowPass is a filter, given by the waves per point at which its gain falls to 1/e.
type lowPass float64

func filterOf(d *model.Drop) lowPass { return lowPass(min(nodeCutoff*d.NodesPerPoint(), pointCutoff)) }

// fastestWave returns the largest wavenumber times gain that the filter passes, in radians per point.
func (cutoff lowPass) fastestWave() float64 { return 2 * math.Pi * 0.87 * float64(cutoff) }

// gain returns exp(−(waves/cutoff)³²), for a mode of so many waves per point.
func (cutoff lowPass) gain(waves float64) float64 {
	x := curve.Power16(waves / float64(cutoff))
	if x < 1e-8 {
		return 1
	}
	if x > 27 { // the gain would underflow, which is slow
		return 0
	}
	return math.Exp(-x * x)
}

// cleaned returns the samples after the low-pass filter and Krasny's.
func (cutoff lowPass) cleaned(w *curve.Workspace, samples []complex128) (clean []complex128) {
	w.Temporarily(func() {
		modes := w.Weighted(w.Coefficients(samples), cutoff.gain)
		largest := 0.0
		for _, c := range modes {
			largest = max(largest, curve.Dot(c, c))
		}
		for k, c := range modes {
			if curve.Dot(c, c) < krasnyLevel*krasnyLevel*largest {
				modes[k] = 0
			}
		}
		clean = slices.Clone(w.Samples(modes, len(samples), 0))
	})
	return clean
}

// beyond returns a filter that removes what this one holds still, and hardly touches what it passes.
func (cutoff lowPass) beyond() lowPass { return 1.15 * cutoff }

// gains returns the gain for each wavenumber from 0 to n/2, on n points.
func (cutoff lowPass) gains(n int) []float64 {
	gains := make([]float64, n/2+1)
	for k := range gains {
		gains[k] = cutoff.gain(float64(k) / float64(n))
	}
	return gains
}
