package motion

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/evolve/integrator"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/numerics/symbol"
)

const (
	// stableOrder is the highest at which the formula damps a wave that is carried along, however long the step.
	stableOrder = 2
	// safeTurn is about the angle, in radians, by which the slip may turn a wave in one step of a higher order.
	safeTurn = 0.5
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
func (p *predictedDrop) newShortOrder(dt float64) shortOrder {
	turns := p.frame.Spacings()
	for j, spacing := range turns {
		turns[j] = p.slip[j*p.stride()] * dt / (safeTurn * spacing)
	}
	if p.Order <= stableOrder || floats.Norm(turns, math.Inf(1))*p.start.Filter().FastestWave() < 1 {
		return shortOrder{}
	}
	floats.Mul(turns, turns)
	filter := symbol.NewDifferenceForm(slices.Repeat([]float64{1}, len(turns)), turns)
	return shortOrder{&filter, p.C - p.LeadingCoefficient(stableOrder, p.End)}
}

// pass applies H in place. The scratch space is as long as the values.
func (s shortOrder) pass(values, scratch []float64) {
	for range 4 {
		copy(scratch, values)
		s.filter.Solve(scratch)
		floats.Sub(values, scratch)
	}
}

// surplus returns H[ẏ_M − ẏ_2] for an extrapolation. That of a vector is taken along the normals to the given tangents, which are nil for a scalar.
func (s shortOrder) surplus(w *curve.Workspace, y *integrator.Prediction, tangents []complex128) []float64 {
	surplus := w.Reals(len(y.Rate))
	if s.filter == nil {
		clear(surplus)
		return surplus
	}
	stableChange, stableRate := y.At(w, stableOrder, y.End)
	stable, along := y.LeadingCoefficient(stableOrder, y.End), complex(1, 0)
	for j := range surplus {
		if tangents != nil {
			along = curve.Normal(tangents[j])
		}
		surplus[j] = curve.Dot(along, y.Rate[j]-stableRate[j]-curve.Scale(stable, y.Change[j]-stableChange[j]))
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
