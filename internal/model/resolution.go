package model

import "math"

// Adapts reports whether the tolerance has a say in the meshes, at least at the start.
func (n Numerics) Adapts() bool { return n.Refine || n.Spacing == 0 }

// FewestPoints returns the least on a drop whose mesh is graded. Three panels are too curved for the quadrature at tight tolerances.
func (n Numerics) FewestPoints() int {
	if n.Resolution > 0.9e-6 {
		return MinPoints - PanelNodes
	}
	return MinPoints
}

// AllowedError returns the relative interpolation error that a mesh may have: so many times the
// resolution, but above the solver's own error and rounding, and never so large that a shape is lost.
func (n Numerics) AllowedError(allowance float64) float64 {
	return max(n.aim(allowance), 2e-11)
}

// AllowedFilmError is the same for [FilmSpacing], beside a film of the given amplification. That rule goes by the gap and measures
// no noise, so it may ask for any digits. The density grows as a film thins, and its poles are of high order: the power and the floor allow for that.
func (n Numerics) AllowedFilmError(allowance, amplification float64) float64 {
	return max(n.aim(allowance)/math.Pow(Strictness(amplification), 2.2), 1e-18)
}

// AllowedLubricationError is the same between two solids. Their force feels the narrowest part of the film far more than a drop's velocity does.
func (n Numerics) AllowedLubricationError(allowance, amplification float64) float64 {
	return max(n.aim(allowance)/math.Pow(Strictness(amplification), 3), 1e-20)
}

func (n Numerics) aim(allowance float64) float64 {
	return max(min(allowance*n.Resolution, 1e-3), 10*n.Tolerance)
}

// Stricter returns the numerics for a place where errors are amplified.
func (n Numerics) Stricter(amplification float64) Numerics {
	n.Resolution, n.Tolerance = n.Resolution/Strictness(amplification), n.Tolerance/Strictness(amplification)
	return n
}

// FilmSpacing is the rule for the spacing that resolves the flow in a gap to some error. The film's thickness has complex zeros a
// distance ℓ off the surface, and a panel whose Bernstein ellipse through them has parameter ϱ errs by about ϱ⁻¹⁶/100. This is the spacing over ℓ.
type FilmSpacing float64

// NewFilmSpacing returns the rule for an allowed error.
func NewFilmSpacing(allowed float64) FilmSpacing {
	bernstein := max(1/math.Sqrt(math.Sqrt(math.Sqrt(math.Sqrt(100*allowed)))), 1.5)
	return FilmSpacing(4 / (bernstein - 1/bernstein) / PanelNodes)
}

// Beside returns the spacing on a surface of the given curvature.
func (s FilmSpacing) Beside(g Gap, curvature float64) float64 {
	return float64(s) * math.Sqrt(g.Width*g.Width+2*g.Width/math.Abs(curvature+g.Curvature))
}

// Amplification returns about how much a gap magnifies errors in the equations, beside a surface with the given
// curvature and viscosity ratio. With δ the gap in units of the mean radius, the film between two solids is squeezed, and that between two bubbles
// is bent, by δ^(3/2) of the usual effort. A finite viscosity ratio limits that (method.md, "Thin gaps").
func (p *Problem) Amplification(g Gap, curvature, viscosityRatio float64) float64 {
	softer, stiffer := min(viscosityRatio, g.ViscosityRatio), max(viscosityRatio, g.ViscosityRatio)
	thinness := g.Width * max(math.Abs(curvature+g.Curvature), 1/p.LongerSide())
	return min(1/(thinness*math.Sqrt(thinness)), max(softer, 1/stiffer, 1))
}

// ContactAmplification returns the same for the disjoining pressure in a gap beside a drop. Far inside its range the pressure is
// huge beside the flow that it drives, and very sensitive to the gap.
func (p *Problem) ContactAmplification(g Gap) float64 {
	if p.Contact == nil {
		return 0
	}
	depth := p.Contact.Range / g.Width
	return depth * depth * depth
}

// SpareAccuracy is the amplification of errors that numerics.tolerance and the meshes allow for as they are.
const SpareAccuracy = 100

// Strictness returns the factor by which errors must be smaller than usual, where they are so amplified.
func Strictness(amplification float64) float64 {
	return max(amplification/SpareAccuracy, 1)
}

// Relaxed returns what is left of an amplification by a soft film of some length, after a step of the given span. Tension holds
// the film's shape over any time longer than Ca times its length, and takes up the error.
func (p *Problem) Relaxed(amplification, length, span float64) float64 {
	return min(amplification, p.Capillary*length/span)
}

// WholeStrictness is [Strictness] rounded up to a power of ten, so that it seldom changes.
func WholeStrictness(amplification float64) float64 {
	return math.Pow(10, math.Ceil(math.Log10(Strictness(amplification))))
}
