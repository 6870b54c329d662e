package integrator

import (
	"math"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"dropflow/internal/evolve/fault"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

// fineSpacing is the part of the radius below which a spacing adds to the weight of its point's equation. What
// the solve leaves of δ is then a small slope, and not only a small height.
const fineSpacing = 0.03

// bdfDrop takes one drop through an implicit step. Its shape is extrapolated to z*, on which all geometry is taken,
// and then corrected by δ along the normal (time-stepping.md, "The implicit step"). It is a [model.Response], whose
// real parts are for δ and whose imaginary parts are for the surfactant.
type bdfDrop struct {
	prediction

	slip       []float64 // u_t − v, from the latest velocity
	lead       []float64 // t·(z_t − ż*), by which the points outrun their prediction
	grading    []float64 // s_αα/s_α
	kinematics kinematics
	relaxing   shapeInverse
	short      shortOrder
	explicit   rigidModes
	weights    []float64 // of the equation for δ
	cover      *bdfCover // nil for a clean drop
}

// predict extrapolates a solved drop from now to the end of a step.
func predict(w *curve.Workspace, problem *model.Problem, d *model.Drop, now, end float64, rejections int) (*bdfDrop, fault.Fault) {
	rate := func() []complex128 { return implicitMotion(w, problem, d, w.Frame(d.Curve)).velocity }
	p := &bdfDrop{prediction: newPrediction(problem, d, now, end, rejections, rate)}
	p.calm(w, p.past, p.change, p.rate)
	p.predicted.Curve = moved(d.Curve, p.change)
	p.frame = w.Frame(p.predicted.Curve)
	lagging := implicitMotion(w, problem, &p.predicted, p.frame)
	p.kinematics, p.slip, p.lead = lagging.kinematics, lagging.slipAt(len(d.Points)), make([]float64, len(d.Points))
	p.short = p.newShortOrder(end - now)
	for j, surplus := range p.short.surplus(p.past, end, p.change, p.rate, p.frame.Tangent) {
		p.rate[j] -= curve.Scale(surplus, curve.Normal(p.frame.Tangent[j]))
	}
	if d.Concentration != nil {
		p.cover = predictCover(w, p, now)
	}
	if f := fault.Inspect(problem, &p.predicted, d); f.Kind != fault.None {
		return nil, f
	}
	p.radius = p.frame.Measure(p.predicted.Curve).Radius()
	p.grading = curve.Quotient(w.RealDerivative(p.frame.Speed), p.frame.Speed)
	var weight float64
	p.explicit, weight = p.separateRigid()
	p.weights = p.frame.Spacings()
	for j, spacing := range p.weights {
		fineness := fineSpacing * p.radius / spacing
		p.weights[j] = weight * math.Sqrt(1+fineness*fineness)
	}
	p.relaxing = newShapeInverse(p.frame, p.c, problem.Surface(d), &p.predicted)
	if p.cover != nil {
		p.cover.linearise(w)
	}
	return p, fault.Fault{}
}

// moved returns a curve whose points have changed as given. Their mean change goes to the Origin.
func moved(c curve.Curve, change []complex128) curve.Curve {
	const slight = 1e-6
	mean := curve.Mean(change) + curve.Mean(c.Points)
	origin := c.Origin + mean
	// The points keep what rounding takes from the Origin, unless it is so far out that this would cost them their own digits.
	if kept := origin - c.Origin; curve.Abs(mean-kept) < slight*curve.Abs(c.Points[0]) {
		mean = kept
	}
	points := curve.Shifted(change, -mean)
	cmplxs.Add(points, c.Points)
	return curve.Curve{Origin: origin, Points: points}
}

func (p *bdfDrop) centroidAt(w *curve.Workspace, time float64) complex128 {
	points, _ := p.past.extrapolate(p.order, time)
	cmplxs.Add(points, p.start.Points)
	return centroidOf(w, points)
}

// Respond implements [model.Response]. With F the filter, the equation for δ is
//
//	c δ + lead δ_s + n·F[slip δ_s n] = n·(z_t(u) − ż*).
//
// δ is taken as an approximate inverse of the whole step's operator, on the unknown plus the right-hand
// side. That makes the system block triangular with a nearly unit diagonal, so it needs no other preconditioner.
func (p *bdfDrop) Respond(w *curve.Workspace, residuals, unknowns, velocity []complex128, linear bool) model.SurfaceChange {
	n, f := len(unknowns), p.frame
	driven, given := p.driving(w, velocity, linear), w.Zeros(n)
	if p.explicit != nil {
		cmplxs.Sub(driven, curve.Complex(p.explicit.part(curve.Real(driven))))
	}
	for j := range given {
		given[j] = complex(real(unknowns[j])/p.weights[j]+real(driven[j]), 0)
	}
	shape := p.relaxing.apply(w, given)

	// δ_α + iδ_αα comes from one transform. δκ = −δ_ss − κ²δ.
	modes := w.Coefficients(shape)
	for j := range modes {
		k := float64(curve.Wavenumber(j, n))
		modes[j] *= complex(0, k-k*k)
	}
	carried := w.Samples(modes, n, 0)
	for j, slopes := range carried {
		delta, perSpeed := real(shape[j]), 1/f.Speed[j]
		bend := (imag(slopes) - p.grading[j]*real(slopes)) * perSpeed * perSpeed
		shape[j] = complex(delta, -bend-f.Curvature[j]*f.Curvature[j]*delta)
		carried[j] = curve.Scale(p.slip[j]*real(slopes)*perSpeed, curve.Normal(f.Tangent[j]))
		residuals[j] = complex(p.lead[j]*real(slopes)*perSpeed, 0)
	}
	surplus := p.short.surplusOf(w, shape)
	for j, advection := range p.kinematics.filtered(w, carried, n, 0) {
		rate := p.c*real(shape[j]) + real(residuals[j]) - surplus[j] + curve.Dot(advection, curve.Normal(f.Tangent[j]))
		residuals[j] = complex(p.weights[j]*(rate-real(driven[j])), 0)
	}
	change := model.SurfaceChange{Shape: shape}
	if p.cover != nil {
		change.Tension, change.Pressure = p.cover.respond(w, residuals, unknowns, velocity, linear)
	} else {
		for j, y := range unknowns {
			residuals[j] += complex(0, imag(y))
		}
	}
	return change
}

// driving returns n·(z_t(u) − ż*), or with linear set its change for a change of u. That leaves out the change of the points' sliding,
// which reaches the normal only through the filter, and is smooth.
//
// Without linear it also takes the slip from u, which the solver has extrapolated. The slip of the last step would not do: at order M
// the extrapolation magnifies a stiff wave 2^(M+1) times, so the step is stable only if its stiff terms are right to a few per cent.
func (p *bdfDrop) driving(w *curve.Workspace, velocity []complex128, linear bool) (rates []complex128) {
	if linear {
		rates = p.kinematics.across(w, velocity)
	} else {
		slip := make([]float64, len(p.kinematics.frame.Speed))
		rates = p.kinematics.apply(w, velocity, slip)
		p.slip = motion{slip: slip}.slipAt(len(velocity))
		cmplxs.Sub(rates, p.rate)
		for j, t := range p.frame.Tangent {
			p.lead[j] = curve.Dot(rates[j], t)
		}
	}
	for j, t := range p.frame.Tangent {
		rates[j] = complex(curve.Dot(rates[j], curve.Normal(t)), 0)
	}
	return rates
}

func (p *bdfDrop) correct(w *curve.Workspace, solved *model.Drop, by model.SurfaceChange, narrowest float64) (model.Drop, derivativeSizes) {
	d, f := *solved, p.frame
	// The points then slide along the corrected curve, as the formula says. That changes no force, so it is explicit. Sliding along the
	// predicted curve would shift δ against the short waves that it cancels, and they would grow.
	shifts, change := make([]float64, len(d.Points)), make([]complex128, len(d.Points))
	defect := make([]complex128, len(d.Points))
	w.Temporarily(func() { cmplxs.SubTo(defect, p.kinematics.apply(w, w.Coefficients(d.Velocity), nil), p.rate) })
	for j, rigid := range p.explicit.part(f.NormalPart(defect)) {
		shifts[j] = curve.Dot(defect[j], f.Tangent[j]) / (p.c * f.Speed[j])
		change[j] = curve.Scale(real(by.Shape[j])+rigid/p.c, curve.Normal(f.Tangent[j]))
	}
	addShift(w, change, cmplxs.AddTo(defect, p.predicted.Points, change), shifts)
	cmplxs.Add(change, p.change)
	d.Curve = moved(p.start.Curve, change)
	d.Origin += p.carried
	// What the filter takes stays out of the past. It does not shrink with the step, and would pass for an error.
	d.Points = filterOf(&d).beyond().cleaned(w, d.Points)
	differences := p.past.extended(p.end, change)
	sizes := p.sizes(differences, narrowest, func(row []complex128) (rms, largest float64, where int) { return sizesOf(f, f.NormalPart(row)) })
	d.Fields[model.PastShape] = differences.Part(0, model.MaxOrder)
	frame := restoreArea(w, &d)
	if p.cover != nil {
		p.cover.correct(w, &d, frame, by.Pressure, shifts, &sizes)
	}
	return d, sizes
}

func sizesOf(f curve.Frame, values []float64) (rms, largest float64, where int) {
	for j, v := range values {
		rms += v * v * f.Speed[j]
		if math.Abs(v) > largest {
			largest, where = math.Abs(v), j
		}
	}
	return math.Sqrt(rms / floats.Sum(f.Speed)), largest, where
}

// restoreArea moves a drop's points along their normals, all by one distance, to give it its initial area.
// Its past is held as differences, and so moves with it. It returns the new frame.
func restoreArea(w *curve.Workspace, d *model.Drop) curve.Frame {
	f := w.Frame(d.Curve)
	restored, distance := f.WithArea(d.Curve, d.InitialArea)
	d.Curve, d.AreaCorrection = restored, d.AreaCorrection+math.Abs(distance)*f.Integral(nil)/d.InitialArea
	for j, curvature := range f.Curvature {
		f.Speed[j] *= 1 + distance*curvature
	}
	return f
}

// addShift adds to dst the change of a function from each α to α plus its shift. It takes three terms of Taylor's series, the fewest with which no wave grows.
func addShift(w *curve.Workspace, dst, samples []complex128, shifts []float64) {
	w.Temporarily(func() {
		modes, n := w.Coefficients(samples), len(samples)
		first, second, third := w.Samples(modes, n, 1), w.Samples(modes, n, 2), w.Samples(modes, n, 3)
		for j, s := range shifts {
			dst[j] += curve.Scale(s, first[j]+curve.Scale(s/2, second[j]+curve.Scale(s/3, third[j])))
		}
	})
}
