package evolve

import (
	"math"
	"slices"

	"dropflow/internal/curve"
	"dropflow/internal/model"
)

const (
	// The interpolation error allowed in the tangent, the concentration and the velocity, in units
	// of the tolerance. The Fourier modes that the solver returns are some hundred times
	// better, and in a run an error of short wavelength and mean zero hardly reaches the positions.
	startAllowance   = 5.0
	runningAllowance = 100.0
	// Within contactReach ranges of another surface, points are at most contactSpacing ranges apart.
	contactReach   = 2.0
	contactSpacing = 0.65
)

// survey is a drop with what is known of the flow round it.
type survey struct {
	*model.Drop
	frame    curve.Frame
	gaps     []model.Gap  // nil if not known
	velocity []complex128 // nil if not known
	topSpeed float64      // over all drops
}

// need returns the widest spacing at each point that keeps the relative error within allowed.
func (v survey) need(w *curve.Workspace, problem *model.Problem, allowed float64) []float64 {
	spacing := spacings(v.frame)
	need := product(spacing, allowedStretch(w, v.frame.Tangent, allowed))
	if rho := curve.Complex(v.Concentration); largestSize(rho) > 0 {
		for j, stretch := range allowedStretch(w, rho, allowed*largestSize(rho)) {
			need[j] = min(need[j], stretch*spacing[j])
		}
	}
	for j, gap := range v.gaps {
		need[j] = min(need[j], max(gap.Spacing(v.frame.Curvature[j], allowed), spacing[j]/maxChange))
		if c := problem.Contact; c != nil && gap.Width < contactReach*c.Range {
			need[j] = min(need[j], contactSpacing*c.Range)
		}
	}
	if v.velocity != nil {
		radius := v.frame.Measure(v.Curve).Radius()
		for j, stretch := range allowedStretch(w, v.velocity, v.allowedVelocityError(problem, allowed)) {
			need[j] = min(need[j], max(stretch*spacing[j], v.finestFlow(problem, j, radius)))
		}
	}
	return need
}

// allowedVelocityError is relative to the fastest drop, but above the solver's error in the
// capillary forces, which cancel on a drop at rest.
func (v survey) allowedVelocityError(problem *model.Problem, allowed float64) float64 {
	return max(allowed*v.topSpeed, problem.Numerics.AllowedError(0)/problem.Capillary)
}

// finestFlow returns the spacing that resolves whatever the surroundings can cause at point j.
// Anything finer in the velocity is noise, or comes from the shape or the surfactant.
func (v survey) finestFlow(problem *model.Problem, j int, radius float64) float64 {
	scale := min(radius/2, 1/math.Abs(v.frame.Curvature[j]), v.gaps[j].Width)
	if c := problem.Contact; c != nil && v.gaps[j].Width < contactReach*c.Range {
		return max(scale/(2*model.PanelNodes), c.Range/4)
	}
	return scale / (2 * model.PanelNodes)
}

// faultAt returns a fault at point j, which names the surface that faces it across a thin film.
func (v survey) faultAt(kind faultKind, j int, size float64) fault {
	f := faultAt(kind, v.Drop, j, size)
	if v.gaps != nil && v.gaps[j].Width < v.frame.Measure(v.Curve).Radius()/20 {
		f.gap = v.gaps[j]
	}
	return f
}

// warningAllowance is the interpolation error, in units of the tolerance, beyond which a fixed
// spacing spoils the positions.
const warningAllowance = 1e4

// shortfall returns a fault if a mesh that may not change is far too coarse.
func (v survey) shortfall(w *curve.Workspace, problem *model.Problem) fault {
	var worst fault
	check := func(samples []complex128, scale float64) {
		if scale == 0 || samples == nil {
			return
		}
		errors := localErrors(w, w.Coefficients(samples), 1/v.NodesPerPoint())
		largest := slices.Max(errors)
		if largest/scale > problem.Numerics.AllowedError(warningAllowance) {
			worst = gravest(worst, v.faultAt(underResolved, slices.Index(errors, largest), largest/scale))
		}
	}
	check(v.frame.Tangent, 1)
	check(v.velocity, max(v.topSpeed, capillarySpeed(problem, v.Drop)))
	rho := curve.Complex(v.Concentration)
	check(rho, largestSize(rho))
	return worst
}
