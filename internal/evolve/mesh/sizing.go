package mesh

import (
	"math"
	"slices"

	"dropflow/internal/evolve/fault"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

const (
	// The interpolation error allowed in the tangent, the concentration and the velocity, in units
	// of the tolerance. The Fourier modes that the solver returns are some hundred times
	// better, and in a run an error of short wavelength and mean zero hardly reaches the positions.
	startAllowance    = 5.0
	runningAllowance  = 100.0
	implicitAllowance = 60.0
	// An implicit step's solve leaves ripples of about this height, in tolerances of the radius. Points that resolved them would only
	// make them steeper, and so call for more points. They are ignored up to the slope steepestRipple.
	implicitRipple, steepestRipple = 0.05, 1e-2
	// roundingRipple is the height of those that rounding leaves, over the radius.
	roundingRipple = 4e-15
	// Within contactReach ranges of another surface, points are at most contactSpacing ranges apart.
	contactReach   = 2.0
	contactSpacing = 0.65
	// thinFilm is the width, over the radius, below which any film uses up the margin of a run.
	thinFilm = 0.05
	// softFilmLength is about the length of a film between soft drops, over the radius.
	softFilmLength = 0.1
	// contactMargin is for the errors that each mesh hands on to the next, deep within the range of contact.
	contactMargin = 30
	// allButRigid is the viscosity ratio beyond which a drop's velocity hardly shows the forces on it.
	allButRigid = 100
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

// cover returns the surfactant's pressure ϖ at the points, or nil for a clean drop.
func (v Survey) cover(problem *model.Problem) []complex128 {
	if v.Concentration == nil {
		return nil
	}
	return curve.Complex(problem.Surface(v.Drop).Surfactant.Pressures(v.Concentration))
}

// targetSpacing returns the widest spacing at each point that keeps the relative error within what a policy allows.
func (v Survey) targetSpacing(w *curve.Workspace, problem *model.Problem, p policy) []float64 {
	numerics, spacing, radius := problem.Numerics, v.Frame.Spacings(), v.Frame.Measure(v.Curve).Radius()
	amplification, narrowest := v.amplification(problem, radius)
	// What a run allows beyond the start is a margin, which a film uses up first.
	allowance := max(p.allowance/max(amplification, thinFilm*radius/narrowest, 1), startAllowance)
	allowed, allowedInFilms := numerics.Stricter(amplification).AllowedError(allowance), numerics.AllowedFilmError(allowance, amplification)
	ripple := max(p.ripple*numerics.Stricter(amplification).Resolution, roundingRipple) * radius
	need := curve.Product(spacing, allowedStretch(w, v.Frame.Tangent, func(j int) float64 {
		return max(allowed, min(ripple/spacing[j], steepestRipple))
	}))
	if cover := v.cover(problem); curve.Largest(cover) > 0 {
		for j, stretch := range allowedStretch(w, cover, everywhere(allowed*problem.SurfactantOn(v.Drop).Level(curve.Largest(cover)))) {
			need[j] = min(need[j], stretch*spacing[j])
		}
	}
	inFilm := model.NewFilmSpacing(allowedInFilms)
	for j, gap := range v.Gaps {
		need[j] = min(need[j], max(inFilm.Beside(gap, v.Frame.Curvature[j]), spacing[j]/maxChange))
		if c := problem.Contact; c != nil && gap.Width < contactReach*c.Range {
			need[j] = min(need[j], v.contactSpacing(problem, j, radius, narrowest))
		}
	}
	if v.Flow != nil {
		for j, stretch := range allowedStretch(w, v.Flow, everywhere(v.allowedVelocityError(problem, allowed))) {
			if c := problem.Contact; c != nil && v.Gaps[j].Width < c.Range && v.ViscosityRatio > allButRigid && !v.IsParticle() {
				// Its velocity does not show the disjoining pressure's detail. The bound keeps the film small enough to be inverted.
				need[j] = min(need[j], v.finestFlow(problem, j, radius, max(allowed, 1e-7)))
			}
			if stretch*spacing[j] >= need[j] {
				continue
			}
			finest := v.finestFlow(problem, j, radius, allowed)
			if gap := v.Gaps[j]; problem.Contact == nil && gap.Width < radius/100 {
				finest = max(finest, model.NewFilmSpacing(1e-15).Beside(gap, v.Frame.Curvature[j])/2) // both sides of a film are smooth on that scale
			}
			need[j] = min(need[j], max(stretch*spacing[j], finest))
		}
	}
	return need
}

// amplification returns the most by which a film magnifies the errors of the drop's mesh, and the width of its thinnest film.
func (v Survey) amplification(problem *model.Problem, radius float64) (amplification, narrowest float64) {
	amplification, narrowest = 1, math.Inf(1)
	for j, gap := range v.Gaps {
		own := problem.Amplification(gap, v.Frame.Curvature[j], v.ViscosityRatio)
		if v.ViscosityRatio <= 1 {
			own = problem.Relaxed(own, softFilmLength*radius, v.Span)
		}
		amplification, narrowest = max(amplification, own), min(narrowest, gap.Width)
	}
	if pressed := problem.ContactAmplification(model.Gap{Width: narrowest}); pressed > model.SpareAccuracy/4 {
		amplification = max(amplification, pressed*min(pressed*4/model.SpareAccuracy, contactMargin))
	}
	return amplification, narrowest
}

// contactSpacing returns the widest spacing at point j, where the range of contact ends. At a depth d within the range the pressure is about
// (strength/Ca) (2d)^5.5, and d grows along the surface with some slope. So a quadrature with spacing h, in ranges, misses a force
// of h (slope h)^5.5 strength/Ca, and that is held against the load on the contact: the viscous force, or the pressure that it already bears.
func (v Survey) contactSpacing(problem *model.Problem, j int, radius, narrowest float64) float64 {
	c := problem.Contact
	if v.Flow == nil {
		return contactSpacing * c.Range
	}
	const margin, power = 2, 5.5
	depth := max(1-narrowest/c.Range, 0)
	load := max(v.TopSpeed*problem.Capillary/c.Strength, 0.01*math.Pow(min(2*depth, 1), power), 1e-8)
	depth = max(depth, min(math.Pow(load*c.Range/radius, 1/power)/2, 0.5)) // which the bodies will reach, if they have not yet
	slope := math.Sqrt(2 * depth * c.Range * max(math.Abs(v.Frame.Curvature[j]+v.Gaps[j].Curvature), 1/radius))
	return c.Range * min(contactSpacing, margin*math.Pow(problem.Numerics.Resolution*load/math.Pow(min(slope, 1), power), 1/(power+1)))
}

// allowedVelocityError is relative to the fastest drop, but above the solver's error in the capillary forces, which cancel on a
// drop at rest. The solver keeps that error inside a drop that is all but rigid. A clean circle has next to none, since its
// uniform pressure is left out, and so even a very slow one is resolved.
func (v Survey) allowedVelocityError(problem *model.Problem, allowed float64) float64 {
	noise := problem.Numerics.AllowedError(0)
	if v.IsParticle() { // the error comes from the drops round it
		return max(allowed*v.TopSpeed, noise/problem.Capillary)
	}
	if v.ViscosityRatio > allButRigid { // its velocity is smoother than the stress in its films, so the tail shows less of the error
		allowed /= 3
	}
	if curvature := v.Frame.Curvature; v.Concentration == nil && slices.Min(curvature) > 0.999*slices.Max(curvature) {
		noise = problem.Numerics.Stricter(1000 * model.SpareAccuracy).AllowedError(0)
	}
	return max(allowed*v.TopSpeed, noise/min(problem.Capillary, problem.Surface(v.Drop).Capillary)*min(1, allButRigid/v.ViscosityRatio))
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
		if largest/scale > problem.Numerics.AllowedError(WarningAllowance) {
			worst = fault.Gravest(worst, v.FaultAt(fault.UnderResolved, slices.Index(errors, largest), largest/scale))
		}
	}
	check(v.Frame.Tangent, 1)
	check(v.Flow, max(v.TopSpeed, problem.Surface(v.Drop).CapillarySpeed(v.ViscosityRatio)))
	cover := v.cover(problem)
	if cover != nil {
		check(cover, problem.SurfactantOn(v.Drop).Level(curve.Largest(cover)))
	}
	return worst
}
