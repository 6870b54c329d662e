package stokes

import (
	"math"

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
// lone drop's operator on the unknown. The system's eigenvalues are then near 1 for any Bq.
type viscousSurface struct {
	frame      curve.Frame
	compliance []float64 // s_α/Bq
	gains      []float64 // of F
	c          float64
	inverse    symbol.Inverse
	// A uniform tension is resisted only as far as the drop is not a circle. These are its operator and its row's scale.
	uniform, uniformScale float64

	guess      []complex128 // at the points, in the real parts
	atNodes    []float64    // the guess
	correction []complex128 // to the guess, as last yielded
	sawtooth   float64      // the mode n/2 of those unknowns, which a series drops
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

// expect sets the right-hand side, for the Fourier coefficients of the guess at the velocity. The three methods are those of a [model.Response].
func (v *viscousSurface) expect(w *curve.Workspace, rightSide []float64, velocity []complex128) {
	driven := v.filtered(w, v.stretching(w, velocity))
	v.addOperator(w, driven, -1, v.guess)
	cmplxs.Real(rightSide, v.scaled(w, driven, true))
}

// yield returns the coefficients of τ + iτ_α, for the correction to the guess. It takes any change of σ, in that form, with its Ca. That
// tension resists the same stretching, so the inverse is applied to the sum of the two.
func (v *viscousSurface) yield(w *curve.Workspace, unknowns []float64, marangoni []complex128, capillary float64) []complex128 {
	n, speed := len(unknowns), v.frame.Speed
	given, elastic := w.Room(n), w.Zeros(n)
	v.sawtooth = 0
	for j, y := range unknowns {
		given[j], v.sawtooth = complex(y, 0), v.sawtooth+float64(1-j%2*2)*y/float64(n)
	}
	given = v.scaled(w, given, false)
	if marangoni != nil {
		for j, sigma := range w.Samples(marangoni, n, 0) {
			elastic[j] = complex(real(sigma)/capillary, 0)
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
	return modes
}

func (v *viscousSurface) balance(w *curve.Workspace, rows []float64, velocity []complex128) {
	driven := v.filtered(w, v.stretching(w, velocity))
	cmplxs.ScaleReal(-1, driven)
	v.addOperator(w, driven, 1, v.correction)
	for j, row := range v.scaled(w, driven, true) {
		rows[j] = real(row) + float64(1-j%2*2)*v.sawtooth
	}
}

// addTension adds the force τ_s t − τκ n to one at a drop's nodes, for the coefficients of τ + iτ_α. It returns those two there.
func (q *equations) addTension(w *curve.Workspace, d *dropPanels, forces, modes []complex128) []complex128 {
	panels, force := q.Panels[d.first:d.end], d.nodes(forces)
	tensions := w.OnPanels(modes, len(panels), 0)
	for i, tau := range tensions {
		p, j := &panels[i/order], i%order
		force[i] += complex(imag(tau)*p.Width/(2*p.Speed[j]), real(tau)*p.Curvature[j]) * p.Tangents[j]
	}
	return tensions
}

// addViscousSurfaces makes those of the drops that have one, and adds the force of each guessed tension to the drops' force.
func (q *coupled) addViscousSurfaces(time float64) {
	s := q.solver
	q.viscous = make([]*viscousSurface, len(q.drops))
	q.Curves.Each(len(q.drops), func(w *curve.Workspace, k int) {
		viscosity, d := q.Problem.Surface(&q.drops[k]).Viscosity, &q.equations.drops[k]
		if viscosity == 0 {
			return
		}
		v := newViscousSurface(w, &q.drops[k], viscosity, time)
		w.Temporarily(func() { v.atNodes = curve.Real(q.addTension(w, d, s.force, w.WithSlope(curve.Real(v.guess)))) })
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

// rememberTensions adds the solve just made to the drops' past.
func (q *coupled) rememberTensions(drops []model.Drop, time float64) {
	for k, v := range q.viscous {
		if v != nil {
			past, tension := &drops[k].Fields[model.PastViscousTension], make([]complex128, len(v.guess))
			for j, guess := range v.guess {
				tension[j] = complex(real(guess+v.correction[j]), 0)
			}
			*past = past.With(time, tension, extrapolatedSolves)
		}
	}
}
