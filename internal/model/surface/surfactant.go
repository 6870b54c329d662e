package surface

import (
	"math"

	"dropflow/internal/geometry/curve"
)

// Surfactant is the equation of state of a surfactant, its diffusion, and its exchange with a well-mixed bulk.
type Surfactant struct {
	Elasticity float64
	Peclet     float64 // +Inf without diffusion
	Saturation float64 // ρ_max of the Langmuir law; 0 for the linear law
	// ExchangeRate and Equilibrium are k and ρ_eq. Both are 0 for an insoluble surfactant.
	ExchangeRate, Equilibrium float64
}

// An isotherm is an equation of state.
type isotherm interface {
	// pressure returns ϖ(ρ), which rises from ϖ(0) = 0 with slope 1.
	pressure(rho float64) float64
	// concentration is the inverse of pressure. It also returns dρ/dϖ.
	concentration(pressure float64) (rho, slope float64)
	// check returns why the law does not hold at a concentration, or nil.
	check(rho float64) error
	// tensionRemedy says what to try if the tension reaches 0.
	tensionRemedy() string
}

func (s *Surfactant) isotherm() isotherm {
	if s.Saturation == 0 {
		return linear{}
	}
	return (*langmuir)(s)
}

// A Parameter is a number of the equation of state, with the name under which it is saved.
type Parameter struct {
	Name  string
	Value *float64
}

// Parameters returns the numbers that define the equation of state.
func (s *Surfactant) Parameters() []Parameter {
	return []Parameter{{"elasticity", &s.Elasticity}, {"saturation", &s.Saturation}}
}

// Check returns why the equation of state does not hold at a concentration, or nil.
func (s *Surfactant) Check(rho float64) error { return s.isotherm().check(rho) }

// TensionRemedy says what to try if the tension reaches 0.
func (s *Surfactant) TensionRemedy() string { return s.isotherm().tensionRemedy() }

// Tension returns σ(ρ). At and beyond saturation it is −Inf or NaN, so test it with σ > 0.
func (s *Surfactant) Tension(rho float64) float64 { return 1 - s.Elasticity*s.isotherm().pressure(rho) }

// GibbsElasticity returns −ρ dσ/dρ.
func (s *Surfactant) GibbsElasticity(rho float64) float64 {
	_, slope := s.isotherm().concentration(s.isotherm().pressure(rho))
	return s.Elasticity * rho / slope
}

// Pressures returns ϖ for each concentration.
func (s *Surfactant) Pressures(concentration []float64) []float64 {
	law, pressures := s.isotherm(), make([]float64, len(concentration))
	for j, rho := range concentration {
		pressures[j] = law.pressure(rho)
	}
	return pressures
}

// Concentrations returns ρ and dρ/dϖ for each ϖ.
func (s *Surfactant) Concentrations(pressures []float64) (rho, slopes []float64) {
	law := s.isotherm()
	rho, slopes = make([]float64, len(pressures)), make([]float64, len(pressures))
	for j, pressure := range pressures {
		rho[j], slopes[j] = law.concentration(pressure)
	}
	return rho, slopes
}

// WithMass returns the concentration of the multiple of ϖ that has the given mass on a curve with frame f.
// It undoes what filtering, interpolating or stepping has done to the mass, and cannot pass saturation.
func (s *Surfactant) WithMass(f curve.Frame, pressures []float64, mass float64) []float64 {
	const newtonSteps, largestChange = 8, 0.1
	rho, slopes := s.Concentrations(pressures)
	for range newtonSteps {
		missing, slope := mass-f.Integral(rho), f.Integral(curve.Product(slopes, pressures))
		if !(slope > 0) || math.Abs(missing) <= 1e-15*mass {
			break
		}
		pressures = curve.Scaled(1+min(max(missing/slope, -largestChange), largestChange), pressures)
		rho, slopes = s.Concentrations(pressures)
	}
	return rho
}
