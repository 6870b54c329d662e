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
// and then corrected by δ along the normal (time-stepping.md, "The implicit step"). It is a [model.Response], with
// an unknown for δ at each point, and then any for the surfactant.
type bdfDrop struct {
	prediction

	// Over s_α, for the solver's guess at the velocity: u_t − v at the points of the kinematics' frame, and
	// t·(z_t − ż*), by which the drop's points outrun their prediction.
	slip, lead []float64
	shape      []complex128 // δ + iδ_α as last yielded, at the points of that frame
	kinematics kinematics
	relaxing   shapeInverse
	short      shortOrder
	explicit   rigidModes
	weights    []float64 // of the equation for δ
	cover      *bdfCover // nil for a clean drop
}

// predict extrapolates a solved drop from now to the end of a step.
func predict(w *curve.Workspace, problem *model.Problem, d *model.Drop, now, end float64, rejections int) (*bdfDrop, fault.Fault) {
	rate := func() []complex128 { return implicitMotion(w, d, w.Frame(d.Curve)).velocity }
	p := &bdfDrop{prediction: newPrediction(w, problem, d, now, end, rejections, rate)}
	p.calm(w, p.past, p.change, p.rate)
	p.predicted.Curve = moved(w, d.Curve, p.change)
	p.frame = w.Frame(p.predicted.Curve)
	p.kinematics = implicitKinematics(w, &p.predicted, p.frame)
	n, fine := len(d.Points), len(p.kinematics.frame.Speed)
	p.slip, p.lead, p.shape = make([]float64, fine), make([]float64, n), make([]complex128, fine)
	w.Temporarily(func() {
		lagging := p.kinematics.flowOf(w, d)
		p.kinematics.setSlip(p.slip, lagging, p.kinematics.alongAndAcross(w, lagging.rest))
	})
	p.short = p.newShortOrder(end - now)
	w.Temporarily(func() {
		for j, surplus := range p.short.surplus(w, p.past, end, p.change, p.rate, p.frame.Tangent) {
			p.rate[j] -= curve.Scale(surplus, curve.Normal(p.frame.Tangent[j]))
		}
	})
	if d.Concentration != nil {
		p.cover = predictCover(w, p, now)
	}
	if f := fault.Inspect(problem, &p.predicted, d); f.Kind != fault.None {
		return nil, f
	}
	p.radius = p.frame.Measure(p.predicted.Curve).Radius()
	var weight float64
	p.explicit, weight = p.separateRigid()
	p.weights = p.frame.Spacings()
	for j, spacing := range p.weights {
		fineness := fineSpacing * p.radius / spacing
		p.weights[j] = weight * math.Sqrt(1+fineness*fineness)
	}
	p.relaxing = newShapeInverse(w, p.frame, p.c, problem.Surface(d), &p.predicted, p.kinematics.gains)
	if p.cover != nil {
		p.cover.linearise(w)
	}
	return p, fault.Fault{}
}

// moved returns a curve whose points have changed as given. Their mean change goes to the Origin.
func moved(w *curve.Workspace, c curve.Curve, change []complex128) curve.Curve {
	const slight = 1e-6
	mean := curve.Mean(change) + curve.Mean(c.Points)
	origin := c.Origin + mean
	// The points keep what rounding takes from the Origin, unless it is so far out that this would cost them their own digits.
	if kept := origin - c.Origin; curve.Abs(mean-kept) < slight*curve.Abs(c.Points[0]) {
		mean = kept
	}
	points := w.Room(len(change))
	for j, z := range c.Points {
		points[j] = change[j] - mean + z
	}
	return curve.Curve{Origin: origin, Points: points}
}

func (p *bdfDrop) centroidAt(w *curve.Workspace, time float64) complex128 {
	points, _ := p.past.extrapolate(w, p.order, time)
	cmplxs.Add(points, p.start.Points)
	return centroidOf(w, points)
}

// stride returns how many points of the kinematics' frame there are for each of the drop's.
func (p *bdfDrop) stride() int { return len(p.slip) / len(p.lead) }

// Unknowns implements [model.Response].
func (p *bdfDrop) Unknowns() int {
	if p.cover != nil {
		return 2 * len(p.lead)
	}
	return len(p.lead)
}

// Expect implements [model.Response]. With F the filter, the equation for δ is
//
//	c δ + lead δ_s + n·F[slip δ_s n] = n·(z_t(u) − ż*).
//
// The slip is that of the solver's guess, which is extrapolated. The slip of the last step would not do: at order M the
// extrapolation magnifies a stiff wave 2^(M+1) times, so the step is stable only if its stiff terms are right to a few per cent.
func (p *bdfDrop) Expect(w *curve.Workspace, rightSide []float64, velocity []complex128) {
	n, u := len(velocity), p.kinematics.flowOfModes(w, velocity)
	rates := p.kinematics.apply(w, u, n, p.slip)
	floats.Div(p.slip, p.kinematics.frame.Speed)
	for j, t := range p.frame.Tangent {
		defect := rates[j] - p.rate[j]
		p.lead[j], rightSide[j] = curve.Dot(defect, t)/p.frame.Speed[j], curve.Dot(defect, curve.Normal(t))
	}
	p.explicit.takeOut(rightSide[:n])
	floats.Mul(rightSide[:n], p.weights)
	if p.cover != nil {
		p.cover.expect(w, rightSide[n:], velocity, u)
	}
}

// Yield implements [model.Response]. δ is an approximate inverse of the whole step's operator on the unknown, so the
// system needs no other preconditioner.
func (p *bdfDrop) Yield(w *curve.Workspace, unknowns []float64) (change model.SurfaceChange) {
	n := len(p.weights)
	var sawtooth float64
	change.Shape, sawtooth = p.relaxing.apply(w, floats.DivTo(w.Reals(n), unknowns[:n], p.weights))
	keepSamples(w, p.shape, change.Shape, sawtooth)
	if p.cover != nil {
		change.Tension = p.cover.yield(w, unknowns[n:])
	}
	return change
}

// Balance implements [model.Response]. It leaves out the change of the points' sliding, which reaches the normal only through the filter, and is smooth.
func (p *bdfDrop) Balance(w *curve.Workspace, rows []float64, velocity []complex128) {
	n, stride, u := len(velocity), p.stride(), p.kinematics.flowOfModes(w, velocity)
	if p.cover != nil {
		p.cover.balance(w, rows[n:], velocity, u)
	}
	across, rates := p.kinematics.normalPart(w, u.rest), u.rest
	for j, t := range p.kinematics.frame.Tangent {
		rates[j] = curve.Scale(across[j]-p.slip[j]*imag(p.shape[j]), curve.Normal(t))
	}
	rates, driven, surplus := p.kinematics.filtered(w, rates, n, 0), across[:n], p.short.surplusOf(w, p.shape, stride)
	for j, t := range p.frame.Tangent {
		driven[j] = curve.Dot(rates[j]+u.translation, curve.Normal(t))
	}
	p.explicit.takeOut(driven)
	for j, weight := range p.weights {
		delta := p.shape[j*stride]
		rows[j] = weight * (p.c*real(delta) + p.lead[j]*imag(delta) - surplus[j] - driven[j])
	}
}

func (p *bdfDrop) correct(w *curve.Workspace, solved *model.Drop, gauges gauges) (model.Drop, derivativeSizes) {
	d, f := *solved, p.frame
	// The points then slide along the corrected curve, as the formula says. That changes no force, so it is explicit. Sliding along the
	// predicted curve would shift δ against the short waves that it cancels, and they would grow.
	n, u := len(d.Points), p.kinematics.flowOf(w, &d)
	// The sliding follows from the normal velocity of the corrected curve, u_n − slip δ_s. A long step would magnify that difference.
	for j, t := range p.kinematics.frame.Tangent {
		u.rest[j] -= curve.Scale(p.slip[j]*imag(p.shape[j]), curve.Normal(t))
	}
	shifts, rigid, change, defect := w.Reals(n), w.Reals(n), w.Room(n), p.kinematics.apply(w, u, n, nil)
	cmplxs.Sub(defect, p.rate)
	clear(rigid)
	if p.explicit != nil {
		rigid = p.explicit.part(f.NormalPart(defect))
	}
	for j, t := range f.Tangent {
		shifts[j] = curve.Dot(defect[j], t) / (p.c * f.Speed[j])
		change[j] = curve.Scale(real(p.shape[j*p.stride()])+rigid[j]/p.c, curve.Normal(t))
	}
	addShift(w, change, cmplxs.AddTo(defect, p.predicted.Points, change), shifts)
	cmplxs.Add(change, p.change)
	d.Curve = moved(w, p.start.Curve, change)
	d.Origin += p.carried
	// What the filter takes stays out of the past. It does not shrink with the step, and would pass for an error.
	d.Points = filterOf(&d).beyond().cleaned(w, d.Points)
	differences := p.past.extended(w, p.end, change)
	sizes := p.sizes(differences, gauges, func(row []complex128) (rms float64, where int, moves []complex128) {
		rms, where = sizesOf(f, func(j int) float64 { return curve.Dot(row[j], curve.Normal(f.Tangent[j])) })
		return rms, where, row
	})
	d.Fields[model.PastShape] = differences.Part(0, model.MaxOrder)
	frame := restoreArea(w, &d)
	if p.cover != nil {
		p.cover.correct(w, &d, frame, shifts, &sizes)
	}
	return d, sizes
}

// sizesOf returns the RMS of a value round a curve, and the point at which it is largest.
func sizesOf(f curve.Frame, value func(j int) float64) (rms float64, where int) {
	largest := 0.0
	for j := range f.Speed {
		v := value(j)
		rms += v * v * f.Speed[j]
		if math.Abs(v) > largest {
			largest, where = math.Abs(v), j
		}
	}
	return math.Sqrt(rms / floats.Sum(f.Speed)), where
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
