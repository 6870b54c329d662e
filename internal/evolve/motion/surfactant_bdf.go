package motion

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/evolve/integrator"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/model/surface"
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/numerics/symbol"
)

// predictedSurfactant takes a drop's surfactant through an implicit step. What is stepped is its pressure ϖ, in which the
// tension is linear. Near saturation dρ/dϖ vanishes, and the equation becomes that of an incompressible surface.
type predictedSurfactant struct {
	*predictedDrop
	surfactant *surface.Surfactant
	history    integrator.Prediction // of ϖ
	// ϖ at the start, and its extrapolation ϖ*, and the rate and the slope along the curve of ϖ*.
	before, pressure, pressureRate, pressureSlope []float64
	compliance                                    []float64    // dρ/dϖ
	level                                         float64      // the mean of ρ, or 1 if there is none
	scale                                         float64      // what turns a rate of ρ into a velocity
	delta                                         []complex128 // δϖ + iδϖ_α, as last yielded
	spreading                                     symbol.Inverse
}

func (part surfactant) predict(w *curve.Workspace, p *predictedDrop) predictedPart {
	s := &predictedSurfactant{predictedDrop: p, surfactant: part.Surfactant, before: part.Pressures(p.start.Concentration)}
	s.history = p.Predict(w, p.start.Fields[model.PastPressure], p.start.Order, func() []complex128 { return part.pressureRate(w, Of(w, p.problem, p.start)) })
	s.pressure, s.pressureRate = curve.Real(s.history.Change), curve.Real(s.history.Rate)
	floats.Add(s.pressure, s.before)
	w.Temporarily(func() { floats.Sub(s.pressureRate, p.short.surplus(w, &s.history, nil)) })
	p.predicted.Concentration, s.compliance = part.Concentrations(s.pressure)
	return s
}

// prepare finds the approximate inverse. A wave of ϖ has the rate ρ′ (c + k²/Pe) + |k| Eρ/(2 (1+λ) Ca) in the equation for ρ.
// Exchange adds its rate to c, and a surface viscosity divides the last term by 1 + Bq |k|/(2 (1+λ)).
func (s *predictedSurfactant) prepare(w *curve.Workspace) {
	f, rho := s.frame, s.predicted.Concentration
	s.pressureSlope = curve.Quotient(w.RealDerivative(s.pressure), f.Speed)
	s.level = s.surfactant.Level(f.Integral(rho) / f.Integral(nil))
	if !(s.level > 0) {
		s.level = 1
	}
	s.scale = s.weight * s.radius / (4 * s.level) // the 4 is a typical wavenumber of u_s
	law := s.problem.Surface(s.start)
	marangoni, damping := s.surfactant.Elasticity*law.CapillarySpeed(s.start.ViscosityRatio), law.Viscosity/(2*(1+s.start.ViscosityRatio))
	symbolAt := func(j int) symbol.Symbol {
		speed := f.Speed[j]
		return symbol.Symbol{s.compliance[j] * (s.C + s.surfactant.ExchangeRate), marangoni * max(rho[j], 0) / speed,
			s.compliance[j] / (s.surfactant.Peclet * speed * speed), damping / speed}
	}
	s.spreading, s.delta = symbol.NewInverse(w, len(rho), symbolAt, s.C, s.kinematics.gains), make([]complex128, len(rho))
}

// expect sets the right-hand side. With δρ = ρ′δϖ, the equation is
//
//	F[ρ′ϖ̇ + t·(u − ż*) ρ_s + (slip + lead) δρ_s + ρ t·u_s − (ρ + δρ)_ss/Pe − k (ρ_eq − ρ − δρ)] + (1 − F)[ϖ̇] = 0,     ϖ̇ = ϖ̇* + c δϖ.
//
// The last term holds still the short waves that the filter hides from the first.
func (s *predictedSurfactant) expect(w *curve.Workspace, rightSide []float64, velocity []complex128, u surfaceFlow) {
	f, terms, diffusion := s.frame, s.convection(w, velocity, u), w.RealDerivative(curve.Product(s.compliance, s.pressureSlope))
	for j, rate := range s.pressureRate {
		terms[j] += s.compliance[j]*(rate-curve.Dot(f.Tangent[j], s.Rate[j])*s.pressureSlope[j]) -
			diffusion[j]/(f.Speed[j]*s.surfactant.Peclet) - s.surfactant.Adsorption(s.predicted.Concentration[j])
	}
	s.setRows(w, rightSide, terms, s.pressureRate)
	floats.Scale(-1, rightSide)
}

// convection returns t·u ρ_s + ρ t·u_s, for a velocity that is given in both forms.
func (s *predictedSurfactant) convection(w *curve.Workspace, velocity []complex128, u surfaceFlow) []float64 {
	f, stride := s.frame, s.stride()
	terms, slopes := w.Reals(len(velocity)), w.Samples(velocity, len(velocity), 1)
	for j, t := range f.Tangent {
		terms[j] = curve.Dot(t, u.rest[j*stride]+u.translation)*s.compliance[j]*s.pressureSlope[j] + s.predicted.Concentration[j]*curve.Dot(t, slopes[j])/f.Speed[j]
	}
	return terms
}

// setRows sets them to F[terms] + (1 − F)[rate], with their weights.
func (s *predictedSurfactant) setRows(w *curve.Workspace, rows, terms, rate []float64) {
	differences := w.Room(len(rows))
	for j := range differences {
		differences[j] = complex(terms[j]-rate[j], 0)
	}
	for j, passed := range s.kinematics.filtered(w, differences, len(rows), 0) {
		rows[j] = s.scale * (real(passed) + rate[j])
	}
}

func (s *predictedSurfactant) yield(w *curve.Workspace, unknowns []float64) []complex128 {
	given := floats.ScaleTo(w.Reals(len(unknowns)), 1/s.scale, unknowns)
	modes, sawtooth := s.spreading.Apply(w, given, nil)
	keepSamples(w, s.delta, modes, sawtooth)
	floats.Scale(-s.surfactant.Elasticity/s.problem.Surface(s.start).Capillary, buffer.Floats(modes))
	return modes
}

func (s *predictedSurfactant) balance(w *curve.Workspace, rows []float64, velocity []complex128, u surfaceFlow) {
	f, stride, terms, rate := s.frame, s.stride(), s.convection(w, velocity, u), s.short.surplusOf(w, s.delta, 1)
	slopes := w.Room(len(rows))
	for j, delta := range s.delta {
		slopes[j] = complex(s.compliance[j]*real(delta), 0)
	}
	slopes = w.Derivative(slopes) // of δρ
	for j, delta := range s.delta {
		rate[j] = s.C*real(delta) - rate[j]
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

// correct measures the errors by those of ρ over its mean.
func (s *predictedSurfactant) correct(w *curve.Workspace, d *model.Drop, f curve.Frame, shifts []float64, e *integrator.Errors) {
	change := w.Room(len(s.delta))
	for j := range change {
		change[j] = complex(s.pressure[j]+real(s.delta[j]), 0)
	}
	addShift(w, change, change, shifts)
	pressure := curve.Real(d.Filter().Beyond().Cleaned(w, change))
	for j := range change {
		change[j] -= complex(s.before[j], 0)
	}
	d.Fields[model.PastPressure], _ = s.history.Extend(w, change, func(row []complex128) (asError, _ integrator.Size) {
		return rms(f, s.level, func(j int) float64 { return s.compliance[j] * real(row[j]) }), integrator.Size{}
	}, e)
	if s.surfactant.ExchangeRate > 0 {
		d.InitialMass = s.exchangedMass(w, d)
	}
	d.Concentration = s.surfactant.WithMass(f, pressure, d.InitialMass)
}

// exchangedMass returns the mass that the drop should have at the end of the step. The mass has an equation of its
// own, in which only the perimeter appears. That is taken on the formula's polynomial.
func (s *predictedSurfactant) exchangedMass(w *curve.Workspace, end *model.Drop) float64 {
	const intervals = 4
	shapes, dt := integrator.PastOf(end.Fields[model.PastShape], s.End), s.End-s.Now
	perimeters := make([]float64, intervals+1)
	for i := range perimeters {
		change, _ := shapes.At(w, s.Order, s.End-dt*float64(i)/intervals)
		perimeters[i] = w.Frame(moved(w, end.Curve, change)).Integral(nil)
	}
	return s.surfactant.MassAfter(s.start.InitialMass, dt, perimeters)
}
