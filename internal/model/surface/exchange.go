package surface

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"
)

// Adsorption returns k (ρ_eq − ρ), the rate at which a unit of surface gains surfactant from the bulk.
func (s *Surfactant) Adsorption(rho float64) float64 { return s.ExchangeRate * (s.Equilibrium - rho) }

// Level returns what errors are measured against on a drop with a typical concentration. With exchange
// that may start from 0 or decay to it, so the level has a floor.
func (s *Surfactant) Level(typical float64) float64 {
	const floor = 1e-3
	if s.ExchangeRate > 0 {
		return max(typical, floor)
	}
	return typical
}

// MassAfter solves M′ = k (ρ_eq P − M) over a time dt, for the perimeter P that is the polynomial through the given
// values. Those are evenly spaced in time, from the end back to the start. It is exact for any k dt.
func (s *Surfactant) MassAfter(mass, dt float64, perimeters []float64) float64 {
	z, degree := s.ExchangeRate*dt, len(perimeters)-1
	// With a = (end − t)/dt, the moments are z ∫ aʲ exp(−za) da from 0 to 1.
	moments := make([]float64, degree+1)
	for j := range moments {
		power := float64(j)
		if z < 1e-17 {
			moments[j] = z / (power + 1)
		} else {
			moments[j] = mathext.GammaIncReg(power+1, z) * math.Gamma(power+1) / math.Pow(z, power)
		}
	}
	// Each pass multiplies the moments' integrand by the next factor of Newton's basis, and takes the next difference.
	differences, gained := floats.ScaleTo(make([]float64, degree+1), s.Equilibrium, perimeters), 0.0
	for i := range degree + 1 {
		gained += differences[0] * moments[0]
		for j := range degree - i {
			moments[j] = moments[j+1] - float64(i)/float64(degree)*moments[j]
			differences[j] = (differences[j+1] - differences[j]) * float64(degree) / float64(i+1)
		}
	}
	return mass*math.Exp(-z) + gained
}
