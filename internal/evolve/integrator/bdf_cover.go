package integrator

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/model/surface"
	"dropflow/internal/numerics/buffer"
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
	compliance                                    []float64    // dρ/dϖ
	level                                         float64      // the mean of ρ, or 1 if there is none
	scale                                         float64      // what turns a rate of ρ into a velocity
	delta                                         []complex128 // δϖ + iδϖ_α, as last yielded
	spreading                                     symbol.Inverse
}

// predictCover extrapolates the surfactant, and gives the predicted drop its concentration.
func predictCover(w *curve.Workspace, p *bdfDrop, now float64) *bdfCover {
	s := &bdfCover{bdfDrop: p, surfactant: p.problem.Surface(p.start).Surfactant}
	s.before = s.surfactant.Pressures(p.start.Concentration)
	s.history = pastOf(p.start.Fields[model.PastPressure], now, func() []complex128 { return pressureRate(w, p.problem, p.start) })
	w.Temporarily(func() {
		change, rate := s.history.extrapolate(w, p.order, p.end)
		p.calm(w, s.history, change, rate)
		s.pressure, s.pressureRate = curve.Real(change), curve.Real(rate)
		floats.Add(s.pressure, s.before)
		floats.Sub(s.pressureRate, p.short.surplus(w, s.history, p.end, change, rate, nil))
	})
	p.predicted.Concentration, s.compliance = s.surfactant.Concentrations(s.pressure)
	return s
}

// pressureRate returns ϖ_t at the points of a solved drop, from ρ_t = −slip ρ_s − ρ t·u_s + ρ_ss/Pe + k (ρ_eq − ρ).
func pressureRate(w *curve.Workspace, problem *model.Problem, d *model.Drop) []complex128 {
	f, s := w.Frame(d.Curve), problem.SurfactantOn(d)
	_, compliance := s.Concentrations(s.Pressures(d.Concentration))
	m := implicitMotion(w, d, f)
	slip, slope := m.slipAt(len(d.Points)), w.RealDerivative(d.Concentration)
	diffusion, rate := diffusionRate(w, f.Speed, d.Concentration), w.Derivative(d.Velocity)
	for j, t := range f.Tangent {
		change := diffusion[j]/s.Peclet - slip[j]*slope[j] - d.Concentration[j]*curve.Dot(t, rate[j])
		change += f.Speed[j] * s.Adsorption(d.Concentration[j])
		rate[j] = complex(change/(f.Speed[j]*compliance[j]), 0)
	}
	return m.filtered(w, rate, len(rate), 0)
}

// linearise prepares for the solve. A wave of ϖ has the rate ρ′ (c + k²/Pe) + |k| Eρ/(2 (1+λ) Ca) in the equation for ρ.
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
	symbolAt := func(j int) symbol.Symbol {
		speed := f.Speed[j]
		return symbol.Symbol{s.compliance[j] * (s.c + s.surfactant.ExchangeRate), marangoni * max(rho[j], 0) / speed,
			s.compliance[j] / (s.surfactant.Peclet * speed * speed), damping / speed}
	}
	s.spreading, s.delta = symbol.NewInverse(w, len(rho), symbolAt, s.c, s.kinematics.gains), make([]complex128, len(rho))
}

// expect, yield and balance are the surfactant's parts of a [model.Response]. With δρ = ρ′δϖ, the equation is
//
//	F[ρ′ϖ̇ + t·(u − ż*) ρ_s + (slip + lead) δρ_s + ρ t·u_s − (ρ + δρ)_ss/Pe − k (ρ_eq − ρ − δρ)] + (1 − F)[ϖ̇] = 0,     ϖ̇ = ϖ̇* + c δϖ.
//
// The last term holds still the short waves that the filter hides from the first.
func (s *bdfCover) expect(w *curve.Workspace, rightSide []float64, velocity []complex128, u surfaceFlow) {
	f, terms, diffusion := s.frame, s.convection(w, velocity, u), w.RealDerivative(curve.Product(s.compliance, s.pressureSlope))
	for j, rate := range s.pressureRate {
		terms[j] += s.compliance[j]*(rate-curve.Dot(f.Tangent[j], s.rate[j])*s.pressureSlope[j]) -
			diffusion[j]/(f.Speed[j]*s.surfactant.Peclet) - s.surfactant.Adsorption(s.predicted.Concentration[j])
	}
	s.setRows(w, rightSide, terms, s.pressureRate)
	floats.Scale(-1, rightSide)
}

// convection returns t·u ρ_s + ρ t·u_s, for a velocity that is given in both forms.
func (s *bdfCover) convection(w *curve.Workspace, velocity []complex128, u surfaceFlow) []float64 {
	f, stride := s.frame, s.stride()
	terms, slopes := w.Reals(len(velocity)), w.Samples(velocity, len(velocity), 1)
	for j, t := range f.Tangent {
		terms[j] = curve.Dot(t, u.rest[j*stride]+u.translation)*s.compliance[j]*s.pressureSlope[j] + s.predicted.Concentration[j]*curve.Dot(t, slopes[j])/f.Speed[j]
	}
	return terms
}

// setRows sets them to F[terms] + (1 − F)[rate], with their weights.
func (s *bdfCover) setRows(w *curve.Workspace, rows, terms, rate []float64) {
	differences := w.Room(len(rows))
	for j := range differences {
		differences[j] = complex(terms[j]-rate[j], 0)
	}
	for j, passed := range s.kinematics.filtered(w, differences, len(rows), 0) {
		rows[j] = s.scale * s.weights[j] * (real(passed) + rate[j])
	}
}

// yield returns the coefficients of δσ + iδσ_α.
func (s *bdfCover) yield(w *curve.Workspace, unknowns []float64) []complex128 {
	given := floats.DivTo(w.Reals(len(unknowns)), unknowns, s.weights)
	floats.Scale(1/s.scale, given)
	modes, sawtooth := s.spreading.Apply(w, given, nil)
	keepSamples(w, s.delta, modes, sawtooth)
	floats.Scale(-s.surfactant.Elasticity, buffer.Floats(modes))
	return modes
}

func (s *bdfCover) balance(w *curve.Workspace, rows []float64, velocity []complex128, u surfaceFlow) {
	f, stride, terms, rate := s.frame, s.stride(), s.convection(w, velocity, u), s.short.surplusOf(w, s.delta, 1)
	slopes := w.Room(len(rows))
	for j, delta := range s.delta {
		slopes[j] = complex(s.compliance[j]*real(delta), 0)
	}
	slopes = w.Derivative(slopes) // of δρ
	for j, delta := range s.delta {
		rate[j] = s.c*real(delta) - rate[j]
		terms[j] += s.compliance[j]*(rate[j]+s.surfactant.ExchangeRate*real(delta)) + (s.slip[j*stride]+s.lead[j])*real(slopes[j])
		slopes[j] = complex(real(slopes[j])/f.Speed[j], 0)
	}
	if !math.IsInf(s.surfactant.Peclet, 1) {
		for j, bend := range w.Derivative(slopes) {
			terms[j] -= real(bend) / (f.Speed[j] * s.surfactant.Peclet)
		}
	}
	s.setRows(w, rows, terms, rate)
}

// correct gives the drop, whose final frame is f, its concentration and the past of ϖ. δϖ holds on the normal through each
// predicted point, and the points have slid from there by the shifts in α. The sizes become those of ρ over its mean where those are larger.
func (s *bdfCover) correct(w *curve.Workspace, d *model.Drop, f curve.Frame, shifts []float64, sizes *derivativeSizes) {
	change := w.Room(len(s.delta))
	for j := range change {
		change[j] = complex(s.pressure[j]+real(s.delta[j]), 0)
	}
	addShift(w, change, change, shifts)
	pressure := curve.Real(filterOf(d).beyond().cleaned(w, change))
	for j := range change {
		change[j] -= complex(s.before[j], 0)
	}
	differences := s.history.extended(w, s.end, change)
	for j, end := rowsOfInterest(s.order, differences); j < end; j++ {
		rms, where := sizesOf(f, func(i int) float64 { return s.compliance[i] * real(differences.Rows[j][i]) })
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
