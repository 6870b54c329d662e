package integrator

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/numerics/symbol"
)

const (
	// stableOrder is the highest at which the formula damps a wave that is carried along, however long the step.
	stableOrder = 2
	// safeTurn is about the angle, in radians, by which the slip may turn a wave in one step of a higher order.
	safeTurn = 0.5
	// calmWaves is the part of the low-pass filter's cutoff beyond which a wave is predicted at the stable order.
	calmWaves = 0.4
)

// shortOrder steps a drop's short waves at the stable order. At a higher one they would grow wherever the fluid slips past the points
// and tension is weak, or a film holds it back. The mesh would then resolve them, and so let in shorter ones still. With H a
// filter that passes the waves which turn by more than safeTurn, the rate of the formula of order M becomes ẏ_M − H[ẏ_M − ẏ_2].
type shortOrder struct {
	// H is (A/(1 + A))⁴, where A is the second difference with the weights (slip Δt/(safeTurn Δs))². This holds 1 + A, or is nil if no wave needs it.
	filter *symbol.DifferenceForm
	excess float64 // of the leading coefficient, over that of the stable order
}

// newShortOrder goes by the slip of the last step, which p holds.
func (p *bdfDrop) newShortOrder(dt float64) shortOrder {
	turns := p.frame.Spacings()
	for j, spacing := range turns {
		turns[j] = p.slip[j*p.stride()] * dt / (safeTurn * spacing)
	}
	if p.order <= stableOrder || floats.Norm(turns, math.Inf(1))*filterOf(p.start).fastestWave() < 1 {
		return shortOrder{}
	}
	floats.Mul(turns, turns)
	filter := symbol.NewDifferenceForm(slices.Repeat([]float64{1}, len(turns)), turns)
	return shortOrder{&filter, p.c - p.past.leadingCoefficient(stableOrder, p.end)}
}

// pass applies H in place. The scratch space is as long as the values.
func (s shortOrder) pass(values, scratch []float64) {
	for range 4 {
		copy(scratch, values)
		s.filter.Solve(scratch)
		floats.Sub(values, scratch)
	}
}

// surplus returns H[ẏ_M − ẏ_2] for an extrapolation to the time end, which has made the given change and has the given rate.
// That of a vector is taken along the normals to the given tangents, which are nil for a scalar.
func (s shortOrder) surplus(w *curve.Workspace, history past, end float64, change, rate, tangents []complex128) []float64 {
	surplus := w.Reals(len(rate))
	if s.filter == nil {
		clear(surplus)
		return surplus
	}
	stableChange, stableRate := history.extrapolate(w, stableOrder, end)
	stable, along := history.leadingCoefficient(stableOrder, end), complex(1, 0)
	for j := range surplus {
		if tangents != nil {
			along = curve.Normal(tangents[j])
		}
		surplus[j] = curve.Dot(along, rate[j]-stableRate[j]-curve.Scale(stable, change[j]-stableChange[j]))
	}
	s.pass(surplus, w.Reals(len(surplus)))
	return surplus
}

// surplusOf returns the same for a correction, which is in the real parts of every stride-th sample.
func (s shortOrder) surplusOf(w *curve.Workspace, correction []complex128, stride int) []float64 {
	surplus := w.Reals(len(correction) / stride)
	if s.filter == nil {
		clear(surplus)
		return surplus
	}
	for j := range surplus {
		surplus[j] = s.excess * real(correction[j*stride])
	}
	s.pass(surplus, w.Reals(len(surplus)))
	return surplus
}

// calm takes the shortest waves of an extrapolation from the polynomial of the stable order, and changes its rate to match. The formula
// stays as it is, since any prediction near the answer will do for linearising. One of order 5 magnifies noise 63 times, and in
// short waves that soon gives slopes for which the linearisation fails.
func (p *prediction) calm(w *curve.Workspace, history past, change, rate []complex128) {
	if p.order <= stableOrder {
		return
	}
	cutoff := calmWaves * filterOf(p.start)
	w.Temporarily(func() {
		rest, _ := history.extrapolate(w, stableOrder, p.end)
		cmplxs.Sub(rest, change)
		modes := w.Weighted(w.Coefficients(rest), func(waves float64) float64 {
			x := curve.Power16(waves / float64(cutoff))
			return x / (1 + x)
		})
		short := w.Samples(modes, len(rest), 0)
		cmplxs.Add(change, short)
		floats.AddScaled(buffer.Floats(rate), p.c, buffer.Floats(short))
	})
}
