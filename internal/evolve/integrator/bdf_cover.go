package integrator

import (
	"math"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/model/surface"
	"dropflow/internal/numerics/symbol"
)

// bdfCover takes a drop's surfactant through an implicit step. What is stepped is its pressure ϖ, in which the
// tension is linear. Near saturation dρ/dϖ vanishes, and the equation becomes that of an incompressible surface.
type bdfCover struct {
	*bdfDrop
	surfactant *surface.Surfactant
	history    past
	// ϖ at the start, and its extrapolation ϖ*, and the rate and the slope along the curve of ϖ*.
	before, pressure, pressureRate, pressureSlope []float64
	compliance                                    []float64 // dρ/dϖ
	level                                         float64   // the mean of ρ, or 1 if there is none
	scale                                         float64   // what turns a rate of ρ into a velocity
	spreading                                     symbol.Inverse
}

// predictCover extrapolates the surfactant, and gives the predicted drop its concentration.
func predictCover(w *curve.Workspace, p *bdfDrop, now float64) *bdfCover {
	s := &bdfCover{bdfDrop: p, surfactant: p.problem.Surface(p.start).Surfactant}
	s.before = s.surfactant.Pressures(p.start.Concentration)
	s.history = pastOf(p.start.Fields[model.PastPressure], now, func() []complex128 { return pressureRate(w, p.problem, p.start) })
	change, rate := s.history.extrapolate(p.order, p.end)
	p.calm(w, s.history, change, rate)
	s.pressure, s.pressureRate = curve.Real(change), curve.Real(rate)
	floats.Add(s.pressure, s.before)
	floats.Sub(s.pressureRate, p.short.surplus(s.history, p.end, change, rate, nil))
	p.predicted.Concentration, s.compliance = s.surfactant.Concentrations(s.pressure)
	return s
}

// pressureRate returns ϖ_t at the points of a solved drop, from ρ_t = −slip ρ_s − ρ t·u_s + ρ_ss/Pe + k (ρ_eq − ρ).
func pressureRate(w *curve.Workspace, problem *model.Problem, d *model.Drop) []complex128 {
	f, s := w.Frame(d.Curve), problem.SurfactantOn(d)
	_, compliance := s.Concentrations(s.Pressures(d.Concentration))
	m := implicitMotion(w, problem, d, f)
	slip, slope := m.slipAt(len(d.Points)), w.RealDerivative(d.Concentration)
	diffusion, rate := diffusionRate(w, f.Speed, d.Concentration), w.Derivative(d.Velocity)
	for j, t := range f.Tangent {
		change := diffusion[j]/s.Peclet - slip[j]*slope[j] - d.Concentration[j]*curve.Dot(t, rate[j])
		change += f.Speed[j] * s.Adsorption(d.Concentration[j])
		rate[j] = complex(change/(f.Speed[j]*compliance[j]), 0)
	}
	return m.filtered(w, rate, len(rate), 0)
}

// linearise prepares for respond. A wave of ϖ has the rate ρ′ (c + k²/Pe) + |k| Eρ/(2 (1+λ) Ca) in the equation for ρ.
// Exchange adds its rate to c, and a surface viscosity divides the last term by 1 + Bq |k|/(2 (1+λ)).
func (s *bdfCover) linearise(w *curve.Workspace) {
	f, rho := s.frame, s.predicted.Concentration
	s.pressureSlope = curve.Quotient(w.RealDerivative(s.pressure), f.Speed)
	s.level = s.surfactant.Level(f.Integral(rho) / f.Integral(nil))
	if !(s.level > 0) {
		s.level = 1
	}
	s.scale = s.radius / (4 * s.level) // the 4 is a typical wavenumber of u_s
	law := s.problem.Surface(s.start)
	marangoni, damping := s.surfactant.Elasticity*law.CapillarySpeed(s.start.ViscosityRatio), law.Viscosity/(2*(1+s.start.ViscosityRatio))
	symbols := make([]symbol.Symbol, len(rho))
	for j, speed := range f.Speed {
		symbols[j] = symbol.Symbol{s.compliance[j] * (s.c + s.surfactant.ExchangeRate), marangoni * max(rho[j], 0) / speed,
			s.compliance[j] / (s.surfactant.Peclet * speed * speed), damping / speed}
	}
	s.spreading = symbol.NewInverse(symbols, s.c, s.kinematics.gains)
}

// respond adds the residuals' imaginary parts, and returns δσ + iδσ_s and δϖ. With δρ = ρ′δϖ, the equation is
//
//	F[ρ′ϖ̇ + t·(u − ż*) ρ_s + (slip + lead) δρ_s + ρ t·u_s − (ρ + δρ)_ss/Pe − k (ρ_eq − ρ − δρ)] + (1 − F)[ϖ̇] = 0,     ϖ̇ = ϖ̇* + c δϖ.
//
// The last term holds still the short waves that the filter hides from the first.
func (s *bdfCover) respond(w *curve.Workspace, residuals, unknowns, velocity []complex128, linear bool) (tension, delta []complex128) {
	n, f := len(velocity), s.frame
	u := w.Samples(velocity, n, 0)
	if !linear {
		cmplxs.Sub(u, s.rate)
	}
	// The real parts are the filtered terms and the imaginary parts the others, so that one transform serves both.
	terms := w.Samples(velocity, n, 1)
	for j, t := range f.Tangent {
		terms[j] = complex(curve.Dot(t, u[j])*s.compliance[j]*s.pressureSlope[j]+s.predicted.Concentration[j]*curve.Dot(t, terms[j])/f.Speed[j], 0)
	}
	if !linear {
		diffusion := w.RealDerivative(curve.Product(s.compliance, s.pressureSlope))
		for j, rate := range s.pressureRate {
			terms[j] += complex(s.compliance[j]*rate-diffusion[j]/(f.Speed[j]*s.surfactant.Peclet)-s.surfactant.Adsorption(s.predicted.Concentration[j]), rate)
		}
	}
	driven, delta := s.blended(w, terms), w.Zeros(n)
	for j := range delta {
		delta[j] = complex(imag(unknowns[j])/(s.scale*s.weights[j])-real(driven[j]), 0)
	}
	delta = s.spreading.Apply(w, delta)

	for j := range terms {
		terms[j] = complex(real(delta[j]), s.compliance[j]*real(delta[j]))
	}
	slopes, tension := w.Derivative(terms), w.Zeros(n) // of δϖ and δρ
	surplus := s.short.surplusOf(w, delta)
	for j, speed := range f.Speed {
		tension[j] = curve.Scale(-s.surfactant.Elasticity, complex(real(delta[j]), real(slopes[j])/speed))
		slopes[j] = complex(imag(slopes[j])/speed, 0)
		rate := s.c*real(delta[j]) - surplus[j]
		terms[j] = complex(s.compliance[j]*rate+s.surfactant.ExchangeRate*imag(terms[j])+(s.slip[j]+s.lead[j])*real(slopes[j]), rate)
	}
	if !math.IsInf(s.surfactant.Peclet, 1) {
		for j, bend := range w.Derivative(slopes) {
			terms[j] -= complex(real(bend)/(f.Speed[j]*s.surfactant.Peclet), 0)
		}
	}
	for j, own := range s.blended(w, terms) {
		residuals[j] += complex(0, s.scale*s.weights[j]*real(own+driven[j]))
	}
	return tension, delta
}

// blended returns F[a] + (1 − F)[b], in the real parts, for the samples a + ib.
func (s *bdfCover) blended(w *curve.Workspace, samples []complex128) []complex128 {
	result := s.kinematics.filtered(w, samples, len(samples), 0)
	for j, v := range result {
		result[j] = complex(real(v)+imag(samples[j])-imag(v), 0)
	}
	return result
}

// correct gives the drop, whose final frame is f, its concentration and the past of ϖ. δϖ holds on the normal through each
// predicted point, and the points have slid from there by the shifts in α. The sizes become those of ρ over its mean where those are larger.
func (s *bdfCover) correct(w *curve.Workspace, d *model.Drop, f curve.Frame, delta []complex128, shifts []float64, sizes *derivativeSizes) {
	change := make([]complex128, len(delta))
	for j := range change {
		change[j] = complex(s.pressure[j]+real(delta[j]), 0)
	}
	addShift(w, change, change, shifts)
	pressure := curve.Real(filterOf(d).beyond().cleaned(w, change))
	for j := range change {
		change[j] -= complex(s.before[j], 0)
	}
	differences := s.history.extended(s.end, change)
	for j := s.order - 1; j < min(s.order+2, len(differences.Rows)); j++ {
		rms, _, where := sizesOf(f, curve.Product(s.compliance, curve.Real(differences.Rows[j])))
		rms *= errorShare
		if j == s.order && rms/s.level > sizes.of[j+1] {
			sizes.where = where
		}
		sizes.of[j+1] = max(sizes.of[j+1], rms/s.level)
	}
	d.Fields[model.PastPressure] = differences.Part(0, model.MaxOrder)
	if s.surfactant.ExchangeRate > 0 {
		d.InitialMass = s.exchangedMass(w, d)
	}
	d.Concentration = s.surfactant.WithMass(f, pressure, d.InitialMass)
}
