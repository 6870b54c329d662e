package motion

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model/surface"
)

// surfactant is the [part] whose concentration ρ obeys ρ_t = −slip ρ_s − ρ t·u_s + ρ_ss/Pe + k (ρ_eq − ρ).
type surfactant struct{ *surface.Surfactant }

// decay is the larger of the shape's, at the local tension, and that of a wave of surfactant, which has ρ|σ′| for σ.
func (s surfactant) decay(b Body, j int, k, mobility float64) float64 {
	rho := b.Concentration[j]
	decay := k * mobility * s.Tension(rho)
	if marangoni := mobility * s.GibbsElasticity(rho); marangoni > 0 {
		// Beyond k = marangoni·Pe the implicit diffusion is the faster.
		decay = max(decay, marangoni*min(k, marangoni*s.Peclet))
	}
	return decay
}

func (s surfactant) changeRate(w *curve.Workspace, b Body) (rate float64) {
	speed := b.Frame.Speed
	if level := s.Level(floats.Dot(b.Concentration, speed) / floats.Sum(speed)); level > 0 {
		for j, change := range diffusionRate(w, speed, b.Concentration) {
			rate = max(rate, math.Abs(change)/speed[j]/(level*s.Peclet), math.Abs(s.Adsorption(b.Concentration[j]))/level)
		}
	}
	return rate
}

// unsteadiness is a tenth of how much the flux ρ u_t − ρ_s/Pe varies round the drop, over the largest ρ. A drop can keep its shape
// while its surfactant still piles up. What the bulk supplies on the way is taken off the flux, and the net supply counts too.
func (s surfactant) unsteadiness(w *curve.Workspace, b Body, u []complex128) float64 {
	f, level := b.Frame, s.Level(slices.Max(b.Concentration))
	if level <= 0 {
		return 0
	}
	flux, gains := w.RealDerivative(b.Concentration), make([]complex128, len(u))
	for j, rho := range b.Concentration {
		gains[j] = complex(f.Speed[j]*s.Adsorption(rho), 0)
	}
	gained := w.Antiderivative(gains)
	for j, slope := range flux {
		flux[j] = b.Concentration[j]*curve.Dot(u[j], f.Tangent[j]) - slope/f.Speed[j]/s.Peclet - real(gained[j])
	}
	return (slices.Max(flux) - slices.Min(flux) + 2*math.Pi*math.Abs(real(curve.Mean(gains)))) / level / 10
}

// pressureRate returns the rate of the surface pressure ϖ at the points.
func (s surfactant) pressureRate(w *curve.Workspace, b Body) []complex128 {
	f, m := b.Frame, implicitMotion(w, b.Drop, b.Frame)
	_, compliance := s.Concentrations(s.Pressures(b.Concentration))
	slip, slope := m.slipAt(len(b.Points)), w.RealDerivative(b.Concentration)
	diffusion, rate := diffusionRate(w, f.Speed, b.Concentration), w.Derivative(b.Velocity)
	for j, t := range f.Tangent {
		change := diffusion[j]/s.Peclet - slip[j]*slope[j] - b.Concentration[j]*curve.Dot(t, rate[j])
		change += f.Speed[j] * s.Adsorption(b.Concentration[j])
		rate[j] = complex(change/(f.Speed[j]*compliance[j]), 0)
	}
	return m.filtered(w, rate, len(rate), 0)
}
