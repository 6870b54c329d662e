package motion

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

// stagedSurfactant steps the mass m = ρ s_α. Its convection is explicit, and its diffusion and its exchange with the bulk are implicit.
type stagedSurfactant struct {
	surfactant
	first       curve.Frame // of the start
	mass, stiff []float64   // at the start, and the implicit rate at the latest stage
}

func (s surfactant) stages(w *curve.Workspace, b Body) stagedPart {
	stiff := curve.Scaled(1/s.Peclet, diffusionRate(w, b.Frame.Speed, b.Concentration))
	for j, rho := range b.Concentration {
		stiff[j] += b.Frame.Speed[j] * s.Adsorption(rho)
	}
	return &stagedSurfactant{s, b.Frame, curve.Product(b.Concentration, b.Frame.Speed), stiff}
}

// setRates takes −∂_α[(u_t − v) ρ] for the convection.
func (s *stagedSurfactant) setRates(w *curve.Workspace, explicit, stiff []float64, solved *model.Drop, m motion) {
	rho := solved.Concentration
	if len(m.slip) > len(rho) {
		rho = curve.Real(w.Resample(curve.Complex(rho), len(m.slip)))
	}
	floats.ScaleTo(explicit, -1, curve.Real(m.filtered(w, curve.Complex(curve.Product(m.slip, rho)), len(explicit), 1)))
	copy(stiff, s.stiff)
}

// stage takes s_α from the stage's perimeter and the shares of the start, which the motion keeps. The stage's own s_α is less accurate.
func (s *stagedSurfactant) stage(w *curve.Workspace, d *model.Drop, f curve.Frame, change []float64, h float64) {
	speed, mass := curve.Scaled(f.Integral(nil)/s.first.Integral(nil), s.first.Speed), floats.AddTo(change, change, s.mass)
	if s.ExchangeRate == 0 && math.IsInf(s.Peclet, 1) {
		d.Concentration = curve.Quotient(mass, speed)
		return
	}
	// The stage's equation is (1 + hk) s_α ρ − h ∂_α(ρ_α/s_α)/Pe = mass + hk ρ_eq s_α.
	kept := 1 / (1 + h*s.ExchangeRate)
	source := curve.Scaled(kept, mass)
	floats.AddScaled(source, kept*h*s.Adsorption(0), speed)
	d.Concentration = diffuse(w, speed, source, kept*h/s.Peclet)
	for j, rho := range d.Concentration {
		s.stiff[j] = (speed[j]*rho - mass[j]) / h
	}
}

func (s *stagedSurfactant) finish(w *curve.Workspace, d *model.Drop, f curve.Frame, change []float64) {
	mass, total := floats.AddTo(change, change, s.mass), s.first.Integral(d.Concentration)
	rho := curve.Real(d.Filter().Cleaned(w, curve.Complex(curve.Quotient(mass, f.Speed))))
	if s.ExchangeRate > 0 {
		total = 2 * math.Pi * floats.Sum(mass) / float64(len(mass)) // convection and diffusion add nothing to the sum
		d.InitialMass = total
	}
	d.Concentration = s.WithMass(f, s.Pressures(rho), total)
}

// relative returns the error in ρ over its mean.
func (s *stagedSurfactant) relative(estimate []float64, f curve.Frame) []float64 {
	level := s.Level(floats.Sum(s.mass) / floats.Sum(s.first.Speed))
	if !(level > 0) {
		return nil
	}
	return curve.Scaled(1/level, curve.Quotient(estimate, f.Speed))
}
