package mesh

import (
	"math"
	"slices"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

const (
	// trials is the number of spacings at which errors are measured, each trialRatio times the last.
	trials     = 3
	trialRatio = 1.5
	// The error goes as the 16th power of the spacing in the limit, and more slowly above it.
	// Each is the cautious one for its direction.
	coarseningOrder = model.PanelNodes
	refiningOrder   = 10
	// One measurement changes a spacing by no more than this factor.
	maxChange = 4.0
	// envelopeReach is the number of points over which an oscillating error is taken at its largest.
	envelopeReach = 3
)

// localErrors returns the error near each point with which panels, stretch times as long as they
// are, would interpolate a series. Unlike a panel's Legendre tail, it does not depend on where
// the panels' ends fall.
func localErrors(w *curve.Workspace, modes []complex128, stretch float64) []float64 {
	errors := make([]float64, len(modes))
	w.Temporarily(func() {
		tail := w.Weighted(modes, func(waves float64) float64 { return curve.PanelError(stretch * waves) })
		for j, e := range w.Samples(tail, len(modes), 0) {
			errors[j] = -curve.Abs(e)
		}
	})
	return curve.Scaled(-1, nearbyLeast(errors, envelopeReach))
}

// allowedStretch returns the factor by which the spacing at each point could change for panels to
// interpolate the samples with the error that is allowed there. Measuring at wider spacings, rather than
// extrapolating, keeps noise below that error from holding points that are not needed.
func allowedStretch(w *curve.Workspace, samples []complex128, allowedAt func(j int) float64) []float64 {
	modes := w.Coefficients(samples)
	var errors [trials][]float64
	for r := range errors {
		errors[r] = localErrors(w, modes, math.Pow(trialRatio, float64(r)))
	}
	stretch := make([]float64, len(samples))
	for j := range stretch {
		allowed := allowedAt(j)
		r := slices.IndexFunc(errors[:], func(e []float64) bool { return e[j] > allowed })
		var exponent float64
		switch r {
		case 0:
			exponent = math.Log(allowed/errors[0][j]) / refiningOrder
		case -1:
			exponent = (trials-1)*math.Log(trialRatio) + math.Log(allowed/errors[trials-1][j])/coarseningOrder
		default:
			above := errors[r][j]
			exponent = math.Log(trialRatio) * (float64(r) - math.Log(above/allowed)/math.Log(above/errors[r-1][j]))
		}
		stretch[j] = min(max(math.Exp(exponent), 1/maxChange), maxChange)
	}
	return stretch
}

func everywhere(allowed float64) func(int) float64 { return func(int) float64 { return allowed } }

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
