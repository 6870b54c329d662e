package mesh

import (
	"math"

	"gonum.org/v1/gonum/floats"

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
	errors := w.Reals(len(modes))
	w.Temporarily(func() {
		tail := w.Weighted(modes, func(waves float64) float64 { return curve.PanelError(stretch * waves) })
		for j, e := range w.Samples(tail, len(modes), 0) {
			errors[j] = -curve.Abs(e)
		}
		floats.ScaleTo(errors, -1, nearbyLeast(w, errors, envelopeReach))
	})
	return errors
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
	// At each point: the first trial whose error is too large, and the logarithms of what is allowed over its error and over the one before.
	n := len(samples)
	first, failing, passing := w.Reals(n), w.Reals(n), w.Reals(n)
	for j := range n {
		allowed, r := allowedAt(j), 0
		for r < trials && !(errors[r][j] > allowed) {
			r++
		}
		over := func(r int) float64 { return min(max(allowed/(errors[r][j]+1e-300), 1e-200), 1e200) }
		first[j], failing[j], passing[j] = float64(r), over(min(r, trials-1)), over(max(r-1, 0))
	}
	w.Log(failing)
	w.Log(passing)
	stretch, perTrial, most := failing, math.Log(trialRatio), math.Log(maxChange)
	for j, r := range first {
		var exponent float64
		switch r {
		case 0:
			exponent = failing[j] / refiningOrder
		case trials:
			exponent = (trials-1)*perTrial + passing[j]/coarseningOrder
		default:
			exponent = perTrial * (r - failing[j]/(failing[j]-passing[j]))
		}
		stretch[j] = min(max(exponent, -most), most)
	}
	w.Exp(stretch)
	return stretch
}

func everywhere(allowed float64) func(int) float64 { return func(int) float64 { return allowed } }

// nearbyLeast returns at each point the least of the periodic values within reach points.
func nearbyLeast(w *curve.Workspace, values []float64, reach int) []float64 {
	n := len(values)
	least := append(append(append(w.Reals(n + 2*reach)[:0], values[n-reach:]...), values...), values[:reach]...)
	// Each pass doubles the number of values that an entry covers.
	for covered := 1; covered <= 2*reach; {
		further := min(covered, 2*reach+1-covered)
		for j, v := range least[further:] {
			least[j] = min(least[j], v)
		}
		covered += further
	}
	return least[:n]
}
