package report

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"

	"dropflow/internal/analysis/measure"
)

const (
	// periodSlack is the share of a period by which the time at hand may fall short of whole ones, so that a rounded --after loses none.
	periodSlack = 1e-3
	// fewestStepsInPeriod keeps a frequency from being mistaken for another.
	fewestStepsInPeriod = 3
	// The shares of the shear rate's variance at the frequency below which there is a warning, and no answer. A square wave has 0.81.
	doubtfulShare, leastShare = 0.75, 0.01
)

// moduli returns G′ + iG″ = iω σ̂/γ̇̂, where the shear stress is σ₀ + Re(σ̂ exp iωt) and likewise the rate, over as many
// whole periods as end with the run.
func (s *Source) moduli(e *estimator) ([]Row, error) {
	h, err := s.history()
	if err != nil {
		return nil, err
	}
	omega, err := readJob(h.last.job).evaluate(e.Harmonic)
	if err == nil && !(omega > 0 && omega <= math.MaxFloat64) {
		err = errors.New("the frequency must be positive and finite")
	}
	if err != nil {
		return nil, fmt.Errorf("--harmonic %s: %w", e.Harmonic, err)
	}
	series, periods, err := h.overPeriods(omega, e.from())
	if err != nil {
		return nil, err
	}
	fit := newFit(series.Means())
	switch share := fit.share(); {
	case !(share >= leastShare):
		return nil, fmt.Errorf("its shear rate does not oscillate at the angular frequency %g", omega)
	case share < doubtfulShare:
		s.warn(fmt.Errorf("%s: only %.0f %% of the shear rate's variance is at the angular frequency %g", s.Path, 100*share, omega))
	}
	modulus := func(part func(complex128) float64) measure.Estimate {
		return series.EstimateOf(func(means []float64) float64 {
			fit := newFit(means)
			return part(complex(0, omega) * fit.amplitude(fit.stress) / fit.amplitude(fit.rate))
		})
	}
	row := Row{measured("omega", omega), {Name: "periods", Value: periods}, measured("strain_amplitude", cmplx.Abs(fit.amplitude(fit.rate))/omega)}
	row = append(row, e.cells("storage_modulus", modulus(func(g complex128) float64 { return real(g) }))...)
	return []Row{append(row, e.cells("loss_modulus", modulus(func(g complex128) float64 { return imag(g) }))...)}, nil
}

// overPeriods returns the series of the products that a [fit] needs, over the last whole periods from a time on.
func (h *history) overPeriods(omega, after float64) (*measure.Series, int, error) {
	domain := measure.NewDomain(h.last.problem)
	columns, shear, err := domain.Shear()
	if err != nil {
		return nil, 0, err
	}
	for first := range h.instants(nil) {
		after = max(after, first.Time)
		break
	}
	period := 2 * math.Pi / omega
	periods := math.Floor((h.end-after)/period + periodSlack)
	if !(periods >= 1) {
		return nil, 0, fmt.Errorf("it ends at t = %g, which is less than a period of %g after %g", h.end, period, after)
	}
	start, previous := h.end-periods*period, math.Inf(1)
	series := measure.NewPeriodicSeries(start, period, int(min(periods, float64(h.endStep))))
	add := series.AcrossJumps(domain.Signals)
	for at := range h.instants(columns) {
		if at.Time > start && at.Time-previous > period/fewestStepsInPeriod {
			return nil, 0, fmt.Errorf("it has no step from t = %g to %g, which is too long for a period of %g", previous, at.Time, period)
		}
		rate, stress := shear(at)
		sin, cos := math.Sincos(omega * (at.Time - start))
		add(at.Time, []float64{cos, sin, cos * cos, cos * sin, rate, rate * cos, rate * sin, stress, stress * cos, stress * sin, rate * rate})
		previous = at.Time
	}
	return series, int(periods), nil
}

// A fit is the covariances that give a + b cos ωt + c sin ωt by least squares, weighted by time. Over whole periods that is
// Fourier's integral, but it stays exact for a sinusoid however long and uneven the steps are.
type fit struct {
	cosCos, cosSin, sinSin float64
	rate, stress           [2]float64 // with the cosine and the sine
	rateMean, rateVariance float64
}

// newFit takes the means of the products that [history.overPeriods] lists.
func newFit(means []float64) fit {
	cos, sin := means[0], means[1]
	covariances := func(m []float64) [2]float64 { return [2]float64{m[1] - m[0]*cos, m[2] - m[0]*sin} }
	return fit{
		cosCos: means[2] - cos*cos, cosSin: means[3] - cos*sin, sinSin: 1 - means[2] - sin*sin,
		rate: covariances(means[4:]), stress: covariances(means[7:]),
		rateMean: means[4], rateVariance: means[10] - means[4]*means[4],
	}
}

// amplitude returns b − ic.
func (f fit) amplitude(of [2]float64) complex128 {
	determinant := f.cosCos*f.sinSin - f.cosSin*f.cosSin
	return complex((f.sinSin*of[0]-f.cosSin*of[1])/determinant, (f.cosSin*of[0]-f.cosCos*of[1])/determinant)
}

// share returns the part of the shear rate's variance that the fit explains, or 0 if the rate is constant but for rounding.
func (f fit) share() float64 {
	if f.rateVariance <= 1e-13*f.rateMean*f.rateMean {
		return 0
	}
	amplitude := f.amplitude(f.rate)
	return (real(amplitude)*f.rate[0] - imag(amplitude)*f.rate[1]) / f.rateVariance
}
