package integrator

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

// stableRadius is the radius of a half disc, in the left half plane, well inside the explicit
// table's region of stability.
const stableRadius = 3.5

// BoundByStability reports whether a step of ARK4 is as long as a stiffness allows.
func BoundByStability(step, stiffness float64) bool { return step*stiffness > 0.9*stableRadius }

// Stiffness returns the largest rate at which a short wave on a solved drop decays or turns.
// A wave of wavenumber k relaxes at k σ/(2 (1+λ) Ca), one of surfactant at the same with ρ|σ′| for
// σ, and the fluid carries both past the points.
func Stiffness(w *curve.Workspace, problem *model.Problem, d *model.Drop, f curve.Frame) float64 {
	if d.IsParticle() { // it has no waves
		return 0
	}
	law := problem.Surface(d)
	mobility, slip, largest := law.CapillarySpeed(d.ViscosityRatio), newMotion(w, d, f).slipAt(len(d.Points)), 0.0
	for j, spacing := range f.Spacings() {
		k := filterOf(d).fastestWave() / spacing
		decay := k * mobility
		if d.Concentration != nil {
			s, rho := law.Surfactant, d.Concentration[j]
			decay *= s.Tension(rho)
			if marangoni := mobility * s.GibbsElasticity(rho); marangoni > 0 {
				// Beyond k = marangoni·Pe the implicit diffusion is the faster.
				decay = max(decay, marangoni*min(k, marangoni*s.Peclet))
			}
		}
		largest = max(largest, curve.Abs(complex(decay, k*slip[j])))
	}
	return largest
}

// ChangeRate returns the rate at which a solved drop starts to change, which sets the first step.
func ChangeRate(w *curve.Workspace, problem *model.Problem, d *model.Drop, f curve.Frame) float64 {
	radius := f.Measure(d.Curve).Radius()
	rate := max(curve.Largest(d.Velocity)/radius/10, strainRate(w, d, f))
	s := problem.Surface(d).Surfactant
	if s == nil {
		return rate
	}
	if level := s.Level(floats.Dot(d.Concentration, f.Speed) / floats.Sum(f.Speed)); level > 0 {
		for j, change := range diffusionRate(w, f.Speed, d.Concentration) {
			rate = max(rate, math.Abs(change)/f.Speed[j]/(level*s.Peclet), math.Abs(s.Adsorption(d.Concentration[j]))/level)
		}
	}
	return rate
}

// strainRate returns the largest |∂u/∂s| on a solved drop.
func strainRate(w *curve.Workspace, d *model.Drop, f curve.Frame) (rate float64) {
	w.Temporarily(func() {
		for j, slope := range w.Derivative(d.Velocity) {
			rate = max(rate, curve.Abs(slope)/f.Speed[j])
		}
	})
	return rate
}
