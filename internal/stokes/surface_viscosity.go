package stokes

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/numerics/symbol"
)

// viscousSurface finds the tension τ = Bq t·u_s of one drop's surface viscosity, as an unknown at the drop's
// points (method.md, "Surface viscosity"). With F a filter for the waves that the panels can tell, its equation is
//
//	F[s_α τ/Bq − t·u_α] + (1 − F)[c τ] = 0,
//
// which for Bq → ∞ becomes that of an inextensible surface. τ is a guess plus an approximate inverse of the
// lone drop's operator, on the unknown plus the residual. The system's eigenvalues are then near 1 for any Bq.
type viscousSurface struct {
	frame      curve.Frame
	compliance []float64 // s_α/Bq
	gains      []float64 // of F
	c          float64
	inverse    symbol.Inverse
	// A uniform tension is resisted only as far as the drop is not a circle. These are its operator and its row's scale.
	uniform, uniformScale float64

	guess   []complex128 // at the points, in the real parts
	atNodes []float64    // the guess
	tension []complex128 // the guess and the correction, once solved for
}

// newViscousSurface guesses the tension from its past.
func newViscousSurface(w *curve.Workspace, d *model.Drop, viscosity, time float64) *viscousSurface {
	const wavesPerNode = 0.3
	n, f := len(d.Points), w.Frame(d.Curve)
	v := &viscousSurface{frame: f, compliance: curve.Scaled(1/viscosity, f.Speed), gains: make([]float64, n/2+1), guess: make([]complex128, n)}
	mobility, compliance := 1/(2*(1+d.ViscosityRatio)), floats.Sum(v.compliance)/float64(n)
	cutoff := float64(n) * min(wavesPerNode*d.NodesPerPoint(), 0.45)
	for k := range v.gains {
		x := curve.Power16(float64(k) / cutoff)
		v.gains[k] = math.Exp(-x * x)
	}
	v.c = compliance + mobility*cutoff
	symbols, turning := make([]symbol.Symbol, n), make([]complex128, n)
	for j, speed := range f.Speed {
		symbols[j] = symbol.Symbol{v.compliance[j], mobility}
		turning[j] = complex(speed*f.Curvature[j], 0)
	}
	v.inverse = symbol.NewInverse(symbols, v.c, v.gains)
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
	modes := w.Coefficients(values)
	symbol.ApplyGains(modes, v.gains)
	return w.Samples(modes, len(values), 0)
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

// respond sets the rows, and returns the correction to the guess. It takes the Fourier coefficients of the velocity, and any
// change of σ with its Ca. That tension resists the same stretching, so the inverse is applied to the sum of the two.
// The unknowns are a velocity's real parts, and the rows of the rest are the identity.
func (v *viscousSurface) respond(w *curve.Workspace, rows, unknowns, velocity, marangoni []complex128, capillary float64, linear bool) []complex128 {
	n, speed := len(rows), v.frame.Speed
	driven, given := v.filtered(w, v.stretching(w, velocity)), w.Zeros(n)
	if !linear {
		v.addOperator(w, driven, -1, v.guess)
	}
	for j, y := range unknowns {
		given[j] = complex(real(y), 0)
	}
	given = v.scaled(w, given, false)
	cmplxs.Add(given, driven)
	elastic := w.Zeros(n)
	if marangoni != nil {
		for j, sigma := range marangoni {
			elastic[j] = complex(real(sigma)/capillary, 0)
		}
		elastic = v.filtered(w, elastic)
	}
	v.addOperator(w, given, 1, elastic)
	mean, meanSpeed := real(curve.Mean(given)), floats.Sum(speed)/float64(n)
	for j := range given {
		given[j] -= complex(mean*speed[j]/meanSpeed, 0)
	}
	correction := v.inverse.Apply(w, given)
	for j, tau := range correction {
		correction[j] = complex(real(tau)+mean/v.uniform-real(elastic[j]), 0)
	}
	correction = w.Samples(w.Coefficients(correction), n, 0) // without the mode n/2, which a series drops
	cmplxs.ScaleReal(-1, driven)
	v.addOperator(w, driven, 1, correction)
	sawtooth := 0.0
	for j := 0; j < n; j += 2 {
		sawtooth += real(unknowns[j]-unknowns[j+1]) / float64(n)
	}
	for j, row := range v.scaled(w, driven, true) {
		rows[j] = complex(real(row)+float64(1-j%2*2)*sawtooth, imag(unknowns[j]))
	}
	return correction
}

// addTension adds the force τ_s t − τκ n of a tension, given at the drop's points, to a force at its nodes. It returns τ there.
func (q *equations) addTension(w *curve.Workspace, d *dropPanels, forces, tension []complex128) []complex128 {
	panels, force, modes := q.Panels[d.first:d.end], d.nodes(forces), w.Coefficients(tension)
	values, slopes := w.OnPanels(modes, len(panels), 0), w.OnPanels(modes, len(panels), 1)
	for i := range force {
		p, j := &panels[i/order], i%order
		force[i] += complex(real(slopes[i])*p.Width/(2*p.Speed[j]), real(values[i])*p.Curvature[j]) * p.Tangents[j]
	}
	return values
}

// addViscousSurfaces gives each drop with a surface viscosity its unknowns, after all others, and adds the force of
// its guessed tension to the drops' force.
func (q *coupled) addViscousSurfaces(time float64) {
	s := q.solver
	q.viscous, q.viscousStarts = make([]*viscousSurface, len(q.drops)), make([]int, len(q.drops))
	for k := range q.drops {
		q.viscousStarts[k] = q.length
		if q.Problem.Surface(&q.drops[k]).Viscosity > 0 {
			q.length += len(q.drops[k].Points)
		}
	}
	q.Curves.Each(len(q.drops), func(w *curve.Workspace, k int) {
		viscosity, d := q.Problem.Surface(&q.drops[k]).Viscosity, &q.equations.drops[k]
		if viscosity == 0 {
			return
		}
		v := newViscousSurface(w, &q.drops[k], viscosity, time)
		w.Temporarily(func() { v.atNodes = slices.Clone(curve.Real(q.addTension(w, d, s.force, v.guess))) })
		s.pressures[k] -= q.removePressure(d, s.force)
		q.viscous[k] = v
	})
}

// viscousSurfaceOf returns that of drop k, or nil.
func (q *coupled) viscousSurfaceOf(k int) *viscousSurface {
	if q.viscous == nil {
		return nil
	}
	return q.viscous[k]
}

// resist sets the rows of drop k's viscous surface, and adds the change of its tension to the force that acts.
func (q *coupled) resist(w *curve.Workspace, k int, rows, x, velocity []complex128, change model.SurfaceChange, linear bool) {
	v, lo := q.viscous[k], q.viscousStarts[k]
	hi := lo + len(velocity)
	correction := v.respond(w, rows[lo:hi], x[lo:hi], velocity, change.Tension, q.Problem.Surface(&q.drops[k]).Capillary, linear)
	q.addTension(w, &q.equations.drops[k], q.acting, correction)
	if !linear {
		v.tension = cmplxs.AddTo(make([]complex128, hi-lo), v.guess, correction)
	}
}

// rememberTensions adds the solve just made to the drops' past.
func (q *coupled) rememberTensions(drops []model.Drop, time float64) {
	for k, v := range q.viscous {
		if v != nil {
			past := &drops[k].Fields[model.PastViscousTension]
			*past = past.With(time, v.tension, extrapolatedSolves)
		}
	}
}
