package integrator

import (
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

// A Span is a step of the multistep method that is being tried.
type Span struct {
	Now, End, Tolerance float64
	rejections          int // in a row, before this try
}

// A Prediction is the extrapolation y* of some numbers to the end of a step. The formula there is y′ = Rate + C (y − y*).
type Prediction struct {
	Span
	Past
	Order        int
	C            float64
	Change, Rate []complex128 // y* less the start, and its rate
}

// Predict extrapolates a past at the order that its last step chose. Every second rejection lowers that order.
// Without a past it starts from the given rate, which is the divided difference over the present time twice.
func (s Span) Predict(w *curve.Workspace, past model.Field, order int, rate func() []complex128) Prediction {
	if len(past.Rows) == 0 {
		past = past.With(s.Now, rate(), 1)
	}
	p := Prediction{Span: s, Past: PastOf(past, s.Now), Order: max(min(order-s.rejections/2, len(past.Rows)), 1)}
	p.C = p.LeadingCoefficient(p.Order, s.End)
	p.Change, p.Rate = p.At(w, p.Order, s.End)
	return p
}

// A Size is the norm of a change, and the point that is most to blame for it.
type Size struct {
	Value float64
	Where int
}

// A Norm measures a change of some numbers twice: as an error, which adds up over the steps, and as a use of the leeway within which
// the step's linearisation holds, which does not. Both may reach the tolerance.
type Norm func(change []complex128) (asError, ofLeeway Size)

// Errors is what a step has found of the errors of one variable, over all its parts.
type Errors struct {
	accruing, ofLeeway derivativeSizes
	// Worst is where the step's own error is largest.
	Worst Size
	// Sensitivity is the relative error that the step leaves in the stress, over the step's error.
	Sensitivity float64
	// Missed is the error for what the step's linearisation has left out. It goes as the step's correction.
	Missed float64
	// SurfaceStrain is Δt |∂u/∂s|.
	SurfaceStrain float64
}

// Extend returns the past at the end of the step, over which the numbers have changed as given, and raises the errors to theirs.
// It also returns the divided difference of the order after the formula's, to which the step's error is proportional.
func (p *Prediction) Extend(w *curve.Workspace, change []complex128, norm Norm, e *Errors) (past model.Field, difference []complex128) {
	differences := p.extended(w, p.End, change)
	// Row j is the difference j + 1. The control of an order reads only those from the one below it to the second above.
	for j := max(p.Order-2, 0); j < min(p.Order+2, len(differences.Rows)); j++ {
		asError, ofLeeway := norm(differences.Rows[j])
		asError.Value *= errorShare
		ofLeeway.Value *= float64(j + 1) // the correction at order M is about M + 1 times the formula's defect times the step
		e.accruing[j+1], e.ofLeeway[j+1] = max(e.accruing[j+1], asError.Value), max(e.ofLeeway[j+1], ofLeeway.Value)
		for _, size := range [...]Size{asError, ofLeeway} {
			if j == p.Order && size.Value > e.Worst.Value {
				e.Worst = size
			}
		}
	}
	return differences.Part(0, model.MaxOrder), differences.Rows[p.Order]
}
