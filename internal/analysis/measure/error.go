package measure

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// FewestIndependent is the number of independent samples below which an error is itself too uncertain to trust.
const FewestIndependent = 10

// An Estimate is a mean with its standard error.
type Estimate struct {
	Value float64
	Error float64 // NaN if there are too few bins to give one
	// Independent is the number of independent samples that would give the same error: the duration over
	// twice the integral of the autocorrelation.
	Independent float64
}

// Doubtful reports whether the series is too short to tell the error. A quantity that is constant to
// about the accuracy of a run has no error worth doubting.
func (e Estimate) Doubtful() bool {
	const relativeNoise, absoluteNoise = 1e-6, 1e-10
	negligible := e.Error <= relativeNoise*math.Abs(e.Value)+absoluteNoise
	return !negligible && !(e.Independent >= FewestIndependent)
}

// Estimates returns the mean of each quantity with its error.
func (s *Series) Estimates() []Estimate {
	means, deviations := s.Means(), make([]float64, s.wholeBins())
	estimates := make([]Estimate, len(means))
	for i, mean := range means {
		for k := range deviations {
			deviations[k] = s.bins[k][i] / s.width
		}
		estimates[i] = s.estimate(mean, deviations)
	}
	return estimates
}

// EstimateOf returns a smooth function of the means, such as a ratio, with its error. To first order, that is
// the error in the mean of the function's changes as each bin's values take the place of the means.
func (s *Series) EstimateOf(function func(means []float64) float64) Estimate {
	const nudge = 1e-6 // the step of the difference quotient, as a share of a bin's departure from the means
	means, deviations := s.Means(), make([]float64, s.wholeBins())
	value, nudged := function(means), make([]float64, len(means))
	for k := range deviations {
		for i, mean := range means {
			nudged[i] = mean + nudge*(s.offset[i]+s.bins[k][i]/s.width-mean)
		}
		deviations[k] = (function(nudged) - value) / nudge
	}
	return s.estimate(value, deviations)
}

// wholeBins counts a last bin that lacks no more than a sliver.
func (s *Series) wholeBins() int {
	const sliver = 0.01
	return min(int(RatioOrZero(s.Duration(), s.width)+sliver), len(s.bins))
}

// estimate sums the autocovariance c of the n bins: the variance of their mean is (c₀ + 2 Σ cₖ)/n. Far lags hold only
// noise, so the sum ends where c₂ₘ + c₂ₘ₊₁ is first not positive, which is Geyer's initial positive sequence.
// Taking out the mean has lowered each term by that very variance, and the last factor makes up for it.
func (s *Series) estimate(value float64, bins []float64) Estimate {
	n := len(bins)
	if n < 2 {
		return Estimate{Value: value, Error: math.NaN()}
	}
	floats.AddConst(-stat.Mean(bins, nil), bins)
	covariance := func(lag int) float64 { return floats.Dot(bins[:n-lag], bins[lag:]) / float64(n) }
	variance := covariance(0)
	if variance == 0 {
		return Estimate{Value: value, Independent: float64(n)}
	}
	sum, terms := -variance, -1
	for lag := 0; lag+1 < n; lag += 2 {
		pair := covariance(lag) + covariance(lag+1)
		if !(pair > 0) {
			break
		}
		sum, terms = sum+2*pair, terms+4
	}
	if sum < variance { // no credit is given for bins that alternate
		sum, terms = variance, 1
	}
	sum *= 1 + float64(terms)/float64(n)
	ofMean := sum * s.width / s.Duration()
	return Estimate{value, math.Sqrt(ofMean), variance / ofMean}
}
