package integrator

import (
	"math"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/numerics/symbol"
)

const (
	// stableOrder is the highest at which the formula damps a wave that is carried along, however long the step.
	stableOrder = 2
	// A wave is short if it turns by more than safeTurn in a step, in radians, and is beyond shortWaves of the filter's cutoff.
	safeTurn, shortWaves = 0.5, 0.5
)

// shortOrder steps a drop's short waves at the stable order. At a higher one they would grow wherever the fluid slips past the points
// and tension is weak, or a film holds it back. The mesh would then resolve them, and so let in shorter ones still. With L
// a low-pass filter, the rate of the formula of order M becomes ẏ_2 + L[ẏ_M − ẏ_2].
type shortOrder struct {
	gains     []float64 // of L; nil if no wave needs it
	c, stable float64   // the leading coefficients of the two formulas
}

func (p *bdfDrop) newShortOrder(dt float64) shortOrder {
	n, fastest, filter := len(p.slip), 0.0, float64(filterOf(p.start))
	for j, slip := range p.slip {
		fastest = max(fastest, math.Abs(slip)/p.frame.Speed[j])
	}
	cutoff := max(safeTurn/(fastest*dt*float64(n)), shortWaves*filter) // in waves per point
	if p.order <= stableOrder || !(cutoff < filter) {
		return shortOrder{c: p.c, stable: p.c}
	}
	s := shortOrder{c: p.c, stable: p.past.leadingCoefficient(stableOrder, p.end)}
	for k := 0; k < n/2 && float64(k) < 1.3*cutoff*float64(n); k++ { // the gains beyond are below rounding
		s.gains = append(s.gains, math.Exp(-curve.Power16(float64(k)/(float64(n)*cutoff))))
	}
	return s
}

// weighted returns the samples of a series whose modes, which it overwrites, have the given gains.
func weighted(w *curve.Workspace, modes []complex128, gains []float64) []complex128 {
	symbol.ApplyGains(modes, gains)
	return w.Samples(modes, len(modes), 0)
}

// lower changes the rate of an extrapolation to the time end, which has made the given change. A vector is filtered in its
// parts along and across the given tangents, as its correction is. They are nil for a scalar.
func (s shortOrder) lower(w *curve.Workspace, history past, end float64, change, rate, tangents []complex128) {
	if s.gains == nil {
		return
	}
	stableChange, stableRate := history.extrapolate(stableOrder, end)
	for j := range rate {
		stableRate[j] += curve.Scale(s.stable, change[j]-stableChange[j])
		rate[j] -= stableRate[j]
	}
	if tangents != nil {
		cmplxs.MulConj(rate, tangents)
	}
	w.Temporarily(func() { copy(rate, weighted(w, w.Coefficients(rate), s.gains)) })
	if tangents != nil {
		cmplxs.Mul(rate, tangents)
	}
	cmplxs.Add(rate, stableRate)
}

// longWaves returns what the rate of a correction δ, which is given as a series, has beyond the stable coefficient times δ.
func (s shortOrder) longWaves(w *curve.Workspace, delta []complex128) []complex128 {
	rate := w.Zeros(len(delta))
	if s.gains == nil {
		return rate
	}
	return weighted(w, cmplxs.ScaleRealTo(rate, s.c-s.stable, delta), s.gains)
}

// correctionFor returns the correction that adds a rate.
func (s shortOrder) correctionFor(w *curve.Workspace, rate []float64) []float64 {
	correction := curve.Scaled(1/s.stable, rate)
	if s.gains != nil {
		rest := make([]float64, len(s.gains))
		for k, gain := range s.gains {
			rest[k] = 1/(s.stable+(s.c-s.stable)*gain) - 1/s.stable
		}
		w.Temporarily(func() { floats.Add(correction, curve.Real(weighted(w, w.Coefficients(curve.Complex(rate)), rest))) })
	}
	return correction
}
