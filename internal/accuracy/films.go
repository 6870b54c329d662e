package accuracy

import (
	"math"

	"dropflow/internal/model"
)

// Amplification returns about how much a gap magnifies errors in the equations, beside a surface with the given curvature and
// viscosity ratio. With δ the gap in units of the mean radius, the film between two solids is squeezed, and that between
// two bubbles is bent, by δ^(3/2) of the usual effort. A finite viscosity ratio limits that.
func Amplification(p *model.Problem, g model.Gap, curvature, viscosityRatio float64) float64 {
	softer, stiffer := min(viscosityRatio, g.ViscosityRatio), max(viscosityRatio, g.ViscosityRatio)
	thinness := g.Width * max(math.Abs(curvature+g.Curvature), 1/p.LongerSide())
	return min(1/(thinness*math.Sqrt(thinness)), max(softer, 1/stiffer, 1))
}

// ContactAmplification returns the same for the disjoining pressure in a gap of some width beside a drop. Far inside its range
// the pressure is huge beside the flow that it drives, and very sensitive to the gap.
func ContactAmplification(p *model.Problem, width float64) float64 {
	if p.Contact == nil {
		return 0
	}
	depth := p.Contact.Range / width
	return depth * depth * depth
}

// Relaxed returns what is left of an amplification by a soft film of some length, after a step of the given span. Tension holds
// the film's shape over any time longer than Ca times its length, and takes up the error.
func Relaxed(p *model.Problem, amplification, length, span float64) float64 {
	return min(amplification, p.Capillary*length/span)
}

// OnRigid returns what is left of an amplification on a rigid surface, in a step of so many bodies. It is only the pressure in
// the film that errs so much, and not the motion of a free particle. The stress is a mean over the bodies, in which those errors even out once there are more than a few.
func OnRigid(amplification float64, bodies int) float64 {
	const few = 4
	return amplification / max(min(float64(bodies)/few, math.Sqrt(float64(bodies))), 1)
}

// Narrowness returns the amplification by a film whose width goes so many times into its body's radius. A solve's error moves a surface
// by a small part of what a step may, and that must be small beside the film too. So a film counts once it is narrower than the tolerance.
func (t Targets) Narrowness(thinness float64) float64 {
	if ratio := t.step * thinness; ratio > 1 {
		return Spare * ratio
	}
	return 0
}

// FilmSpacing is the rule for the spacing that resolves the flow in a gap to some error. The film's thickness has complex zeros a
// distance ℓ off the surface, and a panel whose Bernstein ellipse through them has parameter ϱ errs by about ϱ⁻¹⁶/100. This is the spacing over ℓ.
type FilmSpacing float64

func newFilmSpacing(allowed float64) FilmSpacing {
	bernstein := max(1/math.Sqrt(math.Sqrt(math.Sqrt(math.Sqrt(100*allowed)))), 1.5)
	return FilmSpacing(4 / (bernstein - 1/bernstein) / model.PanelNodes)
}

// Beside returns the spacing on a surface of the given curvature.
func (s FilmSpacing) Beside(g model.Gap, curvature float64) float64 {
	return float64(s) * math.Sqrt(g.Width*g.Width+2*g.Width/math.Abs(curvature+g.Curvature))
}

// BesideDrop returns the rule for a film beside a drop, where a mesh has the allowance of [Targets.Interpolation]. The rule goes by
// the gap and measures no noise, so it may ask for any digits. The density grows as a film thins, and its poles are
// of high order: the power and the floor allow for that.
func (t Targets) BesideDrop(allowance, amplification float64) FilmSpacing {
	return newFilmSpacing(max(t.aim(allowance)/math.Pow(Strictness(amplification), 2.2), 1e-18))
}

// BetweenSolids is the same between two solids. Their force feels the narrowest part of the film far more than a drop's velocity does.
func (t Targets) BetweenSolids(allowance, amplification float64) FilmSpacing {
	return newFilmSpacing(max(t.aim(allowance)/math.Pow(Strictness(amplification), 3), 1e-20))
}

// ContactSpacing returns the widest spacing, in ranges, where the range of contact ends on a drop of some radius. Its thinnest film has
// the given width, the two curvatures add up as given, and the fastest body has the given speed.
//
// At a depth d within the range the pressure is about (strength/Ca) (2d)^5.5, and d grows along the surface with some slope. So a quadrature
// with spacing h misses a force of h (slope h)^5.5 strength/Ca. That is held against the load on the contact: the viscous force, or the pressure that it already bears.
func (t Targets) ContactSpacing(p *model.Problem, radius, narrowest, curvature, topSpeed float64) float64 {
	const margin, power = 2, 5.5
	c := p.Contact
	depth := max(1-narrowest/c.Range, 0)
	load := max(topSpeed*p.Capillary/c.Strength, 0.01*math.Pow(min(2*depth, 1), power), 1e-8)
	depth = max(depth, min(math.Pow(load*c.Range/radius, 1/power)/2, 0.5)) // which the bodies will reach, if they have not yet
	slope := math.Sqrt(2 * depth * c.Range * max(math.Abs(curvature), 1/radius))
	return margin * math.Pow(t.step*load/math.Pow(min(slope, 1), power), 1/(power+1))
}
