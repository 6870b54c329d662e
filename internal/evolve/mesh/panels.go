package mesh

import (
	"math"
	"slices"

	"dropflow/internal/accuracy"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

// panelAllowance is the interpolation error, in units of time.tolerance, beyond which a drop of fixed
// spacing gets more panels.
const panelAllowance = 1000

// WithPanels returns the drop with the extra panels that it needs. Equispaced points hold waves down to two spacings
// long, but as many Gauss nodes only to π, and accurately only to twice that. Refinement keeps such waves
// away by adding points; at a fixed spacing, more panels get the most out of the points that there are.
func WithPanels(w *curve.Workspace, problem *model.Problem, d model.Drop) model.Drop {
	d.ExtraPanels = 0
	if problem.Numerics.Refine {
		return d
	}
	allowed, panels := accuracy.Of(problem).Interpolation(panelAllowance), d.Panels()
	carried := [][]complex128{w.Coefficients(w.Derivative(d.Points))}
	if d.Concentration != nil {
		carried = append(carried, w.Coefficients(curve.Complex(d.Concentration)))
	}
	for _, extra := range [...]int{panels / 2, panels} {
		if slices.ContainsFunc(carried, func(modes []complex128) bool { return interpolationError(modes, d.Panels()) > allowed }) {
			d.ExtraPanels = extra
		}
	}
	return d
}

// interpolationError bounds the error of a series on so many panels, relative to its RMS value.
func interpolationError(modes []complex128, panels int) float64 {
	var bound, square float64
	for j, c := range modes {
		bound += curve.Abs(c) * curve.PanelError(float64(curve.Wavenumber(j, len(modes)))/float64(model.PanelNodes*panels))
		square += curve.Dot(c, c)
	}
	return bound / math.Sqrt(max(square, math.SmallestNonzeroFloat64))
}
