package mesh

import (
	"math"
	"slices"

	"dropflow/internal/accuracy"
	"dropflow/internal/evolve/fault"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

const (
	// The interpolation error allowed in the tangent, the concentration and the velocity, in units
	// of the tolerance. The Fourier modes that the solver returns are some hundred times
	// better, and in a run an error of short wavelength and mean zero hardly reaches the positions.
	startAllowance   = 5.0
	runningAllowance = 100.0
	// An implicit step's solve leaves ripples of about this height, in tolerances of the radius. Points that resolved them would only
	// make them steeper, and so call for more points. They are ignored up to the slope steepestRipple.
	implicitRipple, steepestRipple = 0.05, 1e-2
	// Within contactReach ranges of another surface, points are at most contactSpacing ranges apart.
	contactReach   = 2.0
	contactSpacing = 0.65
	// softFilmLength is about the length of a film between soft drops, over the radius.
	softFilmLength = 0.1
	// quarterRangeError is about the velocity's error in a film whose points are a quarter of the range apart.
	quarterRangeError = 3e-5
)

// Survey is the sizing data of a drop: its shape, and what is known of the flow round it.
type Survey struct {
	*model.Drop
	Frame    curve.Frame
	Gaps     []model.Gap  // nil if not known
	Flow     []complex128 // the velocity at the points; nil if not known
	TopSpeed float64      // over all drops
	Span     float64      // of the last step; 0 at the start
}

// WithFlow returns the survey with the flow round a body, solved on the same mesh, and the top speed of all bodies.
func (v Survey) WithFlow(solved *model.Drop, topSpeed float64) Survey {
	v.Flow, v.TopSpeed = materialOf(solved).flow(solved, topSpeed)
	return v
}

// surfacePressure returns the surfactant's ϖ at the points, and the size that its errors are relative to. That is 0 for a clean drop.
func (v Survey) surfacePressure(problem *model.Problem) ([]complex128, float64) {
	s := problem.Surface(v.Drop).Surfactant
	if s == nil {
		return nil, 0
	}
	pressure := curve.Complex(s.Pressures(v.Concentration))
	return pressure, s.Level(curve.Largest(pressure))
}

// targetSpacing returns the widest spacing at each point that keeps the relative error within what a policy allows.
func (v Survey) targetSpacing(w *curve.Workspace, problem *model.Problem, p policy) []float64 {
	targets, spacing, radius := accuracy.Of(problem), v.Frame.Spacings(), v.Frame.Measure(v.Curve).Radius()
	amplification, narrowest := v.amplification(problem, radius)
	// What a run allows beyond the start is a margin, which a film uses up first.
	allowance := max(p.allowance/amplification, startAllowance)
	allowed, ripple := targets.Stricter(amplification).Interpolation(allowance), radius*targets.Stricter(amplification).Ripple(p.ripple)
	need := curve.Product(spacing, allowedStretch(w, v.Frame.Tangent, func(j int) float64 {
		return max(allowed, min(ripple/spacing[j], steepestRipple))
	}))
	if pressure, level := v.surfacePressure(problem); level > 0 {
		for j, stretch := range allowedStretch(w, pressure, everywhere(allowed*level)) {
			need[j] = min(need[j], stretch*spacing[j])
		}
	}
	inFilm := targets.BesideDrop(allowance, amplification)
	for j, gap := range v.Gaps {
		need[j] = min(need[j], max(inFilm.Beside(gap, v.Frame.Curvature[j]), spacing[j]/maxChange))
		if c := problem.Contact; c != nil && gap.Width < contactReach*c.Range {
			need[j] = min(need[j], contactSpacing*c.Range)
			if v.Flow != nil {
				need[j] = min(need[j], c.Range*targets.ContactSpacing(problem, radius, narrowest, v.Frame.Curvature[j]+gap.Curvature, v.TopSpeed))
			}
		}
	}
	if v.Flow != nil {
		for j, stretch := range allowedStretch(w, v.Flow, everywhere(materialOf(v.Drop).flowError(v, problem, allowed))) {
			if stretch*spacing[j] < need[j] {
				need[j] = min(need[j], max(stretch*spacing[j], v.finestFlow(problem, j, radius, allowed)))
			}
		}
	}
	return need
}

// amplification returns the most by which a film magnifies the errors of the drop's mesh, and the width of its thinnest film.
func (v Survey) amplification(problem *model.Problem, radius float64) (amplification, narrowest float64) {
	amplification, narrowest = 1, math.Inf(1)
	for j, gap := range v.Gaps {
		own := accuracy.Amplification(problem, gap, v.Frame.Curvature[j], v.ViscosityRatio)
		if v.ViscosityRatio <= 1 {
			own = accuracy.Relaxed(problem, own, softFilmLength*radius, v.Span)
		}
		amplification, narrowest = max(amplification, own), min(narrowest, gap.Width)
	}
	if pressed := accuracy.ContactAmplification(problem, narrowest); pressed > accuracy.Spare/4 {
		amplification = max(amplification, pressed)
	}
	return amplification, narrowest
}

// finestFlow returns the spacing that resolves whatever the surroundings can cause at point j.
// Anything finer in the velocity is noise, or comes from the shape or the surfactant.
func (v Survey) finestFlow(problem *model.Problem, j int, radius, allowed float64) float64 {
	scale := min(radius/2, 1/math.Abs(v.Frame.Curvature[j]), v.Gaps[j].Width)
	if c := problem.Contact; c != nil && v.Gaps[j].Width < contactReach*c.Range {
		// The pressure has only five derivatives where the range ends, so the error falls as a power of the spacing.
		return max(scale/(2*model.PanelNodes), c.Range/4) * min(math.Pow(allowed/quarterRangeError, 1./6), 1)
	}
	return scale / (2 * model.PanelNodes)
}

// WarningAllowance is the interpolation error, in units of the tolerance, beyond which a fixed
// spacing spoils the positions.
const WarningAllowance = 1e4

// Shortfall returns a fault if a mesh that may not change is far too coarse.
func (v Survey) Shortfall(w *curve.Workspace, problem *model.Problem) fault.Fault {
	var worst fault.Fault
	check := func(samples []complex128, scale float64) {
		if scale == 0 || samples == nil {
			return
		}
		errors := localErrors(w, w.Coefficients(samples), 1/v.NodesPerPoint())
		largest := slices.Max(errors)
		if largest/scale > accuracy.Of(problem).Interpolation(WarningAllowance) {
			worst = fault.Gravest(worst, v.FaultAt(fault.UnderResolved, slices.Index(errors, largest), largest/scale))
		}
	}
	check(v.Frame.Tangent, 1)
	check(v.Flow, max(v.TopSpeed, problem.Surface(v.Drop).CapillarySpeed(v.ViscosityRatio)))
	check(v.surfacePressure(problem))
	return worst
}
