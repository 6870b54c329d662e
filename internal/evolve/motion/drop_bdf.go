package motion

import (
	"math"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"dropflow/internal/evolve/fault"
	"dropflow/internal/evolve/integrator"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

// predictedDrop takes one drop through an implicit step. Its shape is extrapolated to z*, on which all geometry is taken,
// and then corrected by δ along the normal (time-stepping.md, "The implicit step"). It is a [model.Response], with
// an unknown for δ at each point, and then as many for each part of its surface.
type predictedDrop struct {
	prediction

	// Over s_α, for the solver's guess at the velocity: u_t − v at the points of the kinematics' frame, and
	// t·(z_t − ż*), by which the drop's points outrun their prediction.
	slip, lead []float64
	shape      []complex128 // δ + iδ_α as last yielded, at the points of that frame
	kinematics kinematics
	relaxing   shapeInverse
	short      shortOrder
	explicit   rigidModes
	weight     float64 // of the equation for δ
	parts      []predictedPart
}

func (drop) predict(w *curve.Workspace, problem *model.Problem, d *model.Drop, span integrator.Span) (predictedKind, fault.Fault) {
	p := &predictedDrop{prediction: prediction{problem: problem, start: d, predicted: *d}}
	p.Prediction = span.Predict(w, d.Fields[model.PastShape], d.Order, func() []complex128 { return implicitMotion(w, d, w.Frame(d.Curve)).velocity })
	p.predicted.Curve = moved(w, d.Curve, p.Change)
	p.frame = w.Frame(p.predicted.Curve)
	p.kinematics = implicitKinematics(w, &p.predicted, p.frame)
	n, fine := len(d.Points), len(p.kinematics.frame.Speed)
	p.slip, p.lead, p.shape = make([]float64, fine), make([]float64, n), make([]complex128, fine)
	w.Temporarily(func() {
		lagging := p.kinematics.flowOf(w, d)
		p.kinematics.setSlip(p.slip, lagging, p.kinematics.alongAndAcross(w, lagging.rest))
	})
	p.short = p.newShortOrder(span.End - span.Now)
	w.Temporarily(func() {
		for j, surplus := range p.short.surplus(w, &p.Prediction, p.frame.Tangent) {
			p.Rate[j] -= curve.Scale(surplus, curve.Normal(p.frame.Tangent[j]))
		}
	})
	for _, part := range partsOf(problem, d) {
		p.parts = append(p.parts, part.predict(w, p))
	}
	if f := fault.Inspect(problem, &p.predicted, d); f.Kind != fault.None {
		return nil, f
	}
	p.radius = p.frame.Measure(p.predicted.Curve).Radius()
	p.explicit, p.weight = p.separateRigid()
	p.relaxing = newShapeInverse(w, p.frame, p.C, problem.Surface(d), &p.predicted, p.kinematics.gains)
	for _, part := range p.parts {
		part.prepare(w)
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

func (p *predictedDrop) driftAt(w *curve.Workspace, time float64) complex128 {
	points, _ := p.At(w, p.Order, time)
	cmplxs.Add(points, p.start.Points)
	return centroidOf(w, points)
}

// stride returns how many points of the kinematics' frame there are for each of the drop's.
func (p *predictedDrop) stride() int { return len(p.slip) / len(p.lead) }

// Unknowns implements [model.Response].
func (p *predictedDrop) Unknowns() int { return len(p.lead) * (1 + len(p.parts)) }

// Expect implements [model.Response]. With F the filter, the equation for δ is
//
//	c δ + lead δ_s + n·F[slip δ_s n] = n·(z_t(u) − ż*).
//
// The slip is that of the solver's guess, which is extrapolated. The slip of the last step would not do: at order M the
// extrapolation magnifies a stiff wave 2^(M+1) times, so the step is stable only if its stiff terms are right to a few per cent.
func (p *predictedDrop) Expect(w *curve.Workspace, rightSide []float64, velocity []complex128) {
	n, u := len(velocity), p.kinematics.flowOfModes(w, velocity)
	rates := p.kinematics.apply(w, u, n, p.slip)
	floats.Div(p.slip, p.kinematics.frame.Speed)
	for j, t := range p.frame.Tangent {
		defect := rates[j] - p.Rate[j]
		p.lead[j], rightSide[j] = curve.Dot(defect, t)/p.frame.Speed[j], curve.Dot(defect, curve.Normal(t))
	}
	p.explicit.takeOut(rightSide[:n])
	floats.Scale(p.weight, rightSide[:n])
	for i, part := range p.parts {
		part.expect(w, rightSide[(i+1)*n:][:n], velocity, u)
	}
}

// Yield implements [model.Response]. δ is an approximate inverse of the whole step's operator on the unknown, so the
// system needs no other preconditioner.
func (p *predictedDrop) Yield(w *curve.Workspace, unknowns []float64) (change model.SurfaceChange) {
	n := len(p.lead)
	var sawtooth float64
	change.Shape, sawtooth = p.relaxing.apply(w, floats.ScaleTo(w.Reals(n), 1/p.weight, unknowns[:n]))
	keepSamples(w, p.shape, change.Shape, sawtooth)
	for i, part := range p.parts {
		change.AddTension(part.yield(w, unknowns[(i+1)*n:][:n]))
	}
	return change
}

// Balance implements [model.Response]. It leaves out the change of the points' sliding, which reaches the normal only through the filter, and is smooth.
func (p *predictedDrop) Balance(w *curve.Workspace, rows []float64, velocity []complex128) {
	n, stride, u := len(velocity), p.stride(), p.kinematics.flowOfModes(w, velocity)
	for i, part := range p.parts {
		part.balance(w, rows[(i+1)*n:][:n], velocity, u)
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
	for j, lead := range p.lead {
		delta := p.shape[j*stride]
		rows[j] = p.weight * (p.C*real(delta) + lead*imag(delta) - surplus[j] - driven[j])
	}
}

func (p *predictedDrop) correct(w *curve.Workspace, solved *model.Drop, films []model.PanelFilm, speed float64, e *integrator.Errors) model.Drop {
	d, f := *solved, p.frame
	// The points then slide along the corrected curve, as the formula says. That changes no force, so it is explicit. Sliding along the
	// predicted curve would shift δ against the short waves that it cancels, and they would grow.
	n, u := len(d.Points), p.kinematics.flowOf(w, &d)
	// The sliding follows from the normal velocity of the corrected curve, u_n − slip δ_s. A long step would magnify that difference.
	for j, t := range p.kinematics.frame.Tangent {
		u.rest[j] -= curve.Scale(p.slip[j]*imag(p.shape[j]), curve.Normal(t))
	}
	shifts, rigid, change, defect := w.Reals(n), w.Reals(n), w.Room(n), p.kinematics.apply(w, u, n, nil)
	cmplxs.Sub(defect, p.Rate)
	clear(rigid)
	if p.explicit != nil {
		rigid = p.explicit.part(f.NormalPart(defect))
	}
	for j, t := range f.Tangent {
		shifts[j] = curve.Dot(defect[j], t) / (p.C * f.Speed[j])
		change[j] = curve.Scale(real(p.shape[j*p.stride()])+rigid[j]/p.C, curve.Normal(t))
	}
	addShift(w, change, cmplxs.AddTo(defect, p.predicted.Points, change), shifts)
	cmplxs.Add(change, p.Change)
	d.Curve = moved(w, p.start.Curve, change)
	// What the filter takes stays out of the past. It does not shrink with the step, and would pass for an error.
	d.Points = d.Filter().Beyond().Cleaned(w, d.Points)
	leeway := p.leeway(w, films, speed)
	past, difference := p.Extend(w, change, func(row []complex128) (asError, ofLeeway integrator.Size) {
		return p.shapeSize(row), leeway.used(f, row)
	}, e)
	d.Fields[model.PastShape], e.Sensitivity = past, p.sensitivity(difference, speed)
	frame := restoreArea(w, &d)
	for _, part := range p.parts {
		part.correct(w, &d, frame, shifts, e)
	}
	return d
}

// shapeSize returns the RMS of some moves of the points along their normals, over the radius.
func (p *predictedDrop) shapeSize(moves []complex128) integrator.Size {
	return rms(p.frame, p.radius, func(j int) float64 { return curve.Dot(moves[j], curve.Normal(p.frame.Tangent[j])) })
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
