package stokes

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/model/surface"
	"dropflow/internal/numerics/symbol"
)

// viscousSurface finds the tension τ = Bq t·u_s of one drop's surface viscosity, as an unknown at the drop's
// points (method.md, "Surface viscosity"). With F a filter for the waves that the panels can tell, its equation is
//
//	F[s_α τ/Bq − t·u_α] + (1 − F)[c τ] = 0,
//
// which for Bq → ∞ becomes that of an inextensible surface. τ is a guess plus an approximate inverse of the
// lone drop's operator on the unknown. The system's eigenvalues are then near 1 for any Bq.
type viscousSurface struct {
	model.Response // of the rest of the surface, whose unknowns come first
	frame          curve.Frame
	compliance     []float64 // s_α/Bq
	gains          []float64 // of F
	c              float64
	inverse        symbol.Inverse
	// A uniform tension is resisted only as far as the drop is not a circle. These are its operator and its row's scale.
	uniform, uniformScale float64

	guess      []complex128 // at the points, in the real parts
	correction []complex128 // to the guess, as last yielded
	sawtooth   float64      // the mode n/2 of those unknowns, which a series drops
}

// newViscousSurface guesses the tension from its past.
func newViscousSurface(w *curve.Workspace, d *model.Drop, viscosity, time float64) *viscousSurface {
	const wavesPerNode = 0.3
	n, f := len(d.Points), w.Frame(d.Curve)
	v := &viscousSurface{frame: f, compliance: curve.Scaled(1/viscosity, f.Speed), guess: make([]complex128, n)}
	mobility, compliance := 1/(2*(1+d.ViscosityRatio)), floats.Sum(v.compliance)/float64(n)
	cutoff := min(wavesPerNode*d.NodesPerPoint(), 0.45)
	v.gains, v.c = curve.LowPass(cutoff).Gains(n), compliance+mobility*cutoff*float64(n)
	turning := make([]complex128, n)
	for j, speed := range f.Speed {
		turning[j] = complex(speed*f.Curvature[j], 0)
	}
	v.inverse = symbol.NewInverse(w, n, func(j int) symbol.Symbol { return symbol.Symbol{v.compliance[j], mobility} }, v.c, v.gains)
	cmplxs.Sub(turning, curve.Complex(curve.Scaled(2*math.Pi/f.Integral(nil), f.Speed)))
	v.uniform = compliance
	w.Temporarily(func() {
		for j, mode := range w.Coefficients(turning) {
			v.uniform += mobility * curve.Dot(mode, mode) / waves(j, n)
		}
		if past := d.Fields[model.PastViscousTension]; len(past.Rows) > 0 {
			newtonSeries(w, v.guess, past, time)
		}
	})
	v.uniformScale = math.Sqrt(min(v.uniform/mobility, 1))
	return v
}

// waves returns |k| for mode j of n, but at least 1.
func waves(j, n int) float64 { return max(math.Abs(float64(curve.Wavenumber(j, n))), 1) }

// scaled multiplies each wave of a function by |k|, or divides it, which turns a velocity into a rate of stretching or back.
func (v *viscousSurface) scaled(w *curve.Workspace, values []complex128, divide bool) []complex128 {
	n, modes := len(values), w.Coefficients(values)
	for j := range modes {
		factor := waves(j, n)
		if j == 0 {
			factor = v.uniformScale
		}
		if divide {
			factor = 1 / factor
		}
		modes[j] = curve.Scale(factor, modes[j])
	}
	return w.Samples(modes, n, 0)
}

// filtered returns F of the real and of the imaginary parts.
func (v *viscousSurface) filtered(w *curve.Workspace, values []complex128) []complex128 {
	return w.Filtered(values, v.gains, len(values), 0)
}

// addOperator adds a multiple of F[s_α τ/Bq] + (1 − F)[c τ] to dst.
func (v *viscousSurface) addOperator(w *curve.Workspace, dst []complex128, factor float64, tension []complex128) {
	both := w.Zeros(len(dst))
	for j, tau := range tension {
		both[j] = complex((v.compliance[j]-v.c)*real(tau), 0)
	}
	for j, passed := range v.filtered(w, both) {
		dst[j] += complex(factor*(real(passed)+v.c*real(tension[j])), 0)
	}
}

// stretching returns t·u_α. It leaves out the part that is due to a net flux through the surface, which is the solver's error.
func (v *viscousSurface) stretching(w *curve.Workspace, velocity []complex128) []complex128 {
	f, n := v.frame, len(velocity)
	flux := 0.0
	for j, u := range w.Samples(velocity, n, 0) {
		flux += f.Speed[j] * curve.Dot(u-velocity[0], curve.Normal(f.Tangent[j]))
	}
	flux /= floats.Sum(f.Speed)
	rates := w.Samples(velocity, n, 1)
	for j, t := range f.Tangent {
		rates[j] = complex(curve.Dot(t, rates[j])-flux*f.Curvature[j]*f.Speed[j], 0)
	}
	return rates
}

// Unknowns implements [model.Response].
func (v *viscousSurface) Unknowns() int { return v.Response.Unknowns() + len(v.guess) }

// Expect implements [model.Response].
func (v *viscousSurface) Expect(w *curve.Workspace, rightSide []float64, velocity []complex128) {
	first := v.Response.Unknowns()
	v.Response.Expect(w, rightSide[:first], velocity)
	driven := v.filtered(w, v.stretching(w, velocity))
	v.addOperator(w, driven, -1, v.guess)
	cmplxs.Real(rightSide[first:], v.scaled(w, driven, true))
}

// Yield implements [model.Response], for the correction to the guess. A Marangoni
// tension resists the same stretching, so the inverse is applied to the sum of the two.
func (v *viscousSurface) Yield(w *curve.Workspace, unknowns []float64) model.SurfaceChange {
	n, speed, first := len(v.guess), v.frame.Speed, v.Response.Unknowns()
	change := v.Response.Yield(w, unknowns[:first])
	given, elastic := w.Room(n), w.Zeros(n)
	v.sawtooth = 0
	for j, y := range unknowns[first:] {
		given[j], v.sawtooth = complex(y, 0), v.sawtooth+float64(1-j%2*2)*y/float64(n)
	}
	given = v.scaled(w, given, false)
	if change.Tension != nil {
		for j, tension := range w.Samples(change.Tension, n, 0) {
			elastic[j] = complex(real(tension), 0)
		}
		elastic = v.filtered(w, elastic)
		v.addOperator(w, given, 1, elastic)
	}
	mean, meanSpeed := real(curve.Mean(given)), floats.Sum(speed)/float64(n)
	waves, rest := w.Reals(n), w.Reals(n)
	for j := range given {
		waves[j], rest[j] = real(given[j])-mean*speed[j]/meanSpeed, mean/v.uniform-real(elastic[j])
	}
	modes, _ := v.inverse.Apply(w, waves, rest)
	v.correction = append(v.correction[:0], w.Samples(modes, n, 0)...)
	change.AddTension(modes)
	return change
}

// Balance implements [model.Response].
func (v *viscousSurface) Balance(w *curve.Workspace, rows []float64, velocity []complex128) {
	first := v.Response.Unknowns()
	v.Response.Balance(w, rows[:first], velocity)
	driven := v.filtered(w, v.stretching(w, velocity))
	cmplxs.ScaleReal(-1, driven)
	v.addOperator(w, driven, 1, v.correction)
	for j, row := range v.scaled(w, driven, true) {
		rows[first+j] = real(row) + float64(1-j%2*2)*v.sawtooth
	}
}

// unyielding is the response of a surface of so many points that stays as it is.
type unyielding int

func (unyielding) Unknowns() int                                     { return 0 }
func (unyielding) Expect(*curve.Workspace, []float64, []complex128)  {}
func (unyielding) Balance(*curve.Workspace, []float64, []complex128) {}
func (unyielding) AllowedError() float64                             { return math.Inf(1) }

func (n unyielding) Yield(w *curve.Workspace, _ []float64) model.SurfaceChange {
	return model.SurfaceChange{Shape: w.Zeros(int(n))}
}

// viscousSurfaces holds a viscousSurface for each drop, whose guess is nil if that drop has no surface viscosity.
// The slice is nil if no drop of the problem has one.
type viscousSurfaces []viscousSurface

func (s *Solver) newViscousSurfaces(c model.Configuration) (all viscousSurfaces) {
	if !s.Problem.HasSurfaceViscosity() {
		return nil
	}
	all = make(viscousSurfaces, len(c.Drops))
	s.Curves.Each(len(all), func(w *curve.Workspace, k int) {
		if viscosity := s.Problem.Surface(&c.Drops[k]).Viscosity; viscosity > 0 {
			all[k] = *newViscousSurface(w, &c.Drops[k], viscosity, c.Time)
		}
		all[k].Response = unyielding(len(c.Drops[k].Points))
		if c.Responses != nil {
			all[k].Response = c.Responses[k]
		}
	})
	return all
}

// addedTo returns the responses of the configuration, with the surfaces' own.
func (all viscousSurfaces) addedTo(responses []model.Response) []model.Response {
	if all == nil {
		return responses
	}
	responses = make([]model.Response, len(all))
	for k := range all {
		if responses[k] = all[k].Response; all[k].guess != nil {
			responses[k] = &all[k]
		}
	}
	return responses
}

// withGuess returns σ/Ca at the points of drop k, plus the guess at any viscous tension. It is nil if that is 1/Ca everywhere.
func (all viscousSurfaces) withGuess(k int, law surface.Law, d *model.Drop) []float64 {
	tensions := law.Tensions(d.Concentration)
	floats.Scale(1/law.Capillary, tensions)
	if all == nil || all[k].guess == nil {
		return tensions
	}
	if tensions == nil {
		tensions = slices.Repeat([]float64{1 / law.Capillary}, len(d.Points))
	}
	return floats.AddTo(tensions, tensions, curve.Real(all[k].guess))
}

// remember adds the solve just made to the drops' past.
func (all viscousSurfaces) remember(drops []model.Drop, time float64) {
	for k := range all {
		if v, past := &all[k], &drops[k].Fields[model.PastViscousTension]; v.guess != nil {
			cmplxs.Add(v.guess, v.correction)
			*past = past.With(time, curve.Complex(curve.Real(v.guess)), extrapolatedSolves)
		}
	}
}
