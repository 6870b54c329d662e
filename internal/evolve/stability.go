package evolve

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/curve"
	"dropflow/internal/model"
)

// stableRadius is the radius of a half disc, in the left half plane, well inside the explicit
// table's region of stability.
const stableRadius = 3.5

// stiffness returns the largest rate at which a short wave on a solved drop decays or turns.
// A wave of wavenumber k relaxes at k σ/(2 (1+λ) Ca), one of surfactant at the same with ρ|σ′| for
// σ, and the fluid carries both past the points.
func stiffness(w *curve.Workspace, problem *model.Problem, d *model.Drop, f curve.Frame) float64 {
	mobility, slip, largest := capillarySpeed(problem, d), newMotion(w, d, f).slip, 0.0
	for j, spacing := range spacings(f) {
		k := filterOf(d).fastestWave() / spacing
		decay := k * mobility
		if d.Concentration != nil {
			s, rho := problem.Surfactant, d.Concentration[j]
			decay *= s.Tension(rho)
			if marangoni := mobility * gibbsElasticity(s, rho); marangoni > 0 {
				// Beyond k = marangoni·Pe the implicit diffusion is the faster.
				decay = max(decay, marangoni*min(k, marangoni*s.Peclet))
			}
		}
		largest = max(largest, curve.Abs(complex(decay, k*slip[j*len(slip)/len(d.Points)])))
	}
	return largest
}

// capillarySpeed returns 1/(2 (1+λ) Ca).
func capillarySpeed(problem *model.Problem, d *model.Drop) float64 {
	return 1 / (2 * (1 + d.ViscosityRatio) * problem.Capillary)
}

// gibbsElasticity returns −ρ dσ/dρ.
func gibbsElasticity(s *model.Surfactant, rho float64) float64 {
	if s.Saturation == 0 {
		return s.Elasticity * rho
	}
	return s.Elasticity * rho / (1 - rho/s.Saturation)
}

// changeRate returns the rate at which a solved drop starts to change, which sets the first step.
func changeRate(w *curve.Workspace, problem *model.Problem, d *model.Drop, f curve.Frame) float64 {
	radius := f.Measure(d.Curve).Radius()
	rate := largestSize(d.Velocity) / radius / 10
	for j, slope := range w.Derivative(d.Velocity) {
		rate = max(rate, curve.Abs(slope)/f.Speed[j])
	}
	if sum(d.Concentration) > 0 {
		level := floats.Dot(d.Concentration, f.Speed) / sum(f.Speed) * problem.Surfactant.Peclet
		for j, change := range diffusionRate(w, f.Speed, d.Concentration) {
			rate = max(rate, math.Abs(change)/f.Speed[j]/level)
		}
	}
	return rate
}
