package motion

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/evolve/fault"
	"dropflow/internal/evolve/integrator"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

// A predictedKind is a drop or a particle within an implicit step.
type predictedKind interface {
	model.Response
	extrapolation() *prediction
	// driftAt returns the extrapolation of the centroid to a time within the step, from the Origin at its start.
	driftAt(w *curve.Workspace, time float64) complex128
	// correct returns the body at the end of the step, from the solution on its prediction, but not yet carried by an ambient flow.
	// It sets the errors, for which it takes the films beside the body's panels and the speed that its errors are relative to.
	correct(w *curve.Workspace, solved *model.Drop, films []model.PanelFilm, speed float64, e *integrator.Errors) model.Drop
}

// prediction is the extrapolation z* of a drop's points, or of a particle's pose, to the end of a step.
type prediction struct {
	integrator.Prediction
	problem   *model.Problem
	start     *model.Drop
	predicted model.Drop
	frame     curve.Frame // of predicted
	radius    float64
}

func (p *prediction) extrapolation() *prediction { return p }

// AllowedError implements [model.Response]. An error e in the velocity moves the body by e/c. At the default numerics.tolerance
// this allows a hundredth of a step's error, since the next extrapolation magnifies it some ten times.
func (p *prediction) AllowedError() float64 {
	return p.problem.Numerics.Tolerance * p.radius * p.C
}

// predictedBody takes a body through an implicit step.
type predictedBody struct {
	*variable
	predictedKind
	// carried is how far an ambient flow moves the body as a whole, and height the y of its centroid at the start.
	carried   complex128
	height    float64
	corrected *model.Drop
}

// Predict implements [integrator.Variable].
func (v *variable) Predict(w *curve.Workspace, span integrator.Span, c *model.Configuration) (integrator.Predicted, fault.Fault) {
	own, f := kindOf(v.start).predict(w, v.ambient.problem, v.start, span)
	if own == nil {
		return nil, f
	}
	b, p := &predictedBody{variable: v, predictedKind: own}, own.extrapolation()
	if v.ambient.carries {
		// The extrapolation gives X, since its correction would change T only at a higher order.
		centroid := kindOf(v.start).centroid(w, v.start)
		b.carried = v.ambient.carried(v.start.Origin+centroid, func(time float64) complex128 { return own.driftAt(w, time) - centroid })
		b.height = imag(v.start.Origin + centroid)
		p.predicted.Origin += b.carried
	}
	c.Drops[v.k], c.Responses[v.k] = p.predicted, own
	return b, f
}

func (b *predictedBody) Correct(w *curve.Workspace, solution *model.Solution, next *model.State) (integrator.Demand, fault.Fault) {
	p, solved, films, d := b.extrapolation(), &solution.Drops[b.k], solution.Films[b.k], &next.Drops[b.k]
	// A body at rest has the solver's error in its capillary speed.
	gradient := solution.Flow.Gradient
	sheared := p.radius * (curve.Abs(gradient.Apply(1)) + curve.Abs(gradient.Apply(1i)))
	speed := max(curve.Largest(solved.Velocity), sheared, p.problem.Numerics.Tolerance/p.problem.Capillary)
	e := integrator.Errors{Missed: p.contactError(films, speed)}
	*d, b.corrected = b.correct(w, solved, films, speed, &e), d
	d.Origin += b.carried + complex(b.ambient.correction*b.height, 0)
	if f := fault.Inspect(p.problem, d, b.start); f.Kind != fault.None {
		return integrator.Demand{}, f
	}
	e.SurfaceStrain = (p.End - p.Now) * strainRate(w, d, p.frame)
	order, demand, size := p.Assess(&e)
	d.Order = order
	return demand, fault.At(fault.Inaccurate, b.start, e.Worst.Where, size)
}

func (b *predictedBody) Stiffness(w *curve.Workspace) float64 {
	return Of(w, b.ambient.problem, b.corrected).Stiffness(w)
}

// rms returns that of a value round a curve with frame f, over a scale, and the point at which the value is largest.
func rms(f curve.Frame, scale float64, value func(j int) float64) (size integrator.Size) {
	var squares, largest float64
	for j, speed := range f.Speed {
		v := value(j)
		squares += v * v * speed
		if math.Abs(v) > largest {
			largest, size.Where = math.Abs(v), j
		}
	}
	size.Value = math.Sqrt(squares/floats.Sum(f.Speed)) / scale
	return size
}
