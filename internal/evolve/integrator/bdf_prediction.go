package integrator

import (
	"dropflow/internal/evolve/fault"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

// A bdfBody takes one drop or particle through an implicit step.
type bdfBody interface {
	model.Response
	extrapolation() *prediction
	// centroidAt returns the extrapolation of the centroid to a time within the step, from the Origin at its start.
	centroidAt(w *curve.Workspace, time float64) complex128
	// correct returns the body at the end of the step, from the solution on its prediction, and the sizes of its derivatives
	// in time. It is called within [curve.Workspace.Temporarily].
	correct(w *curve.Workspace, solved *model.Drop, gauges gauges) (model.Drop, derivativeSizes)
}

// predictBody extrapolates a solved body from now to the end of a step. It returns nil with a fault.
func predictBody(w *curve.Workspace, problem *model.Problem, d *model.Drop, now, end float64, rejections int) (bdfBody, fault.Fault) {
	if d.IsParticle() {
		return predictParticle(w, problem, d, now, end, rejections)
	}
	p, f := predict(w, problem, d, now, end, rejections)
	if p == nil {
		return nil, f
	}
	return p, f
}

// prediction is the extrapolation z* of a drop's points, or of a particle's pose, to the end of a step.
type prediction struct {
	problem   *model.Problem
	start     *model.Drop
	predicted model.Drop
	frame     curve.Frame // of predicted
	radius    float64
	end       float64

	order  int
	past   past
	c      float64      // the formula's leading coefficient
	change []complex128 // z* less the start
	rate   []complex128 // the rate of the extrapolation, ż*
	// carried is how far an ambient flow moves the body as a whole, and height the y of its centroid at the start.
	carried complex128
	height  float64
	// noiseShare is the part of the usual error of a solve that the step can bear.
	noiseShare float64
}

// newPrediction leaves the geometry to its caller. A body without a past starts from its rate. Every second rejection lowers the order.
func newPrediction(w *curve.Workspace, problem *model.Problem, d *model.Drop, now, end float64, rejections int, rate func() []complex128) prediction {
	p := prediction{problem: problem, start: d, predicted: *d, end: end, past: pastOf(d.Fields[model.PastShape], now, rate)}
	p.order = max(min(d.Order-rejections/2, len(p.past.differences)), 1)
	p.c = p.past.leadingCoefficient(p.order, end)
	p.change, p.rate = p.past.extrapolate(w, p.order, end)
	return p
}

func (p *prediction) extrapolation() *prediction { return p }

// AllowedError implements [model.Response]. An error e in the velocity moves the body by e/c. At the default numerics.tolerance
// this allows a hundredth of a step's error, since the next extrapolation magnifies it some ten times.
func (p *prediction) AllowedError() float64 {
	return p.problem.Numerics.Tolerance * p.radius * p.c * p.noiseShare
}

// gauges are what a body's moves are held against, besides its radius.
type gauges struct {
	leeway      leeway
	sensitivity sensitivity
}

// sizes returns the size of each divided difference, over the radius. The measure gives a row's RMS, the point to blame for that,
// and how the row moves each point. The correction at order M is about M + 1 times the formula's defect times the step.
func (p *prediction) sizes(differences model.Field, gauges gauges, measure func(row []complex128) (rms float64, where int, moves []complex128)) derivativeSizes {
	n := len(differences.Rows) + 1
	sizes := derivativeSizes{of: make([]float64, n), strained: make([]float64, n)}
	for j, end := rowsOfInterest(p.order, differences); j < end; j++ {
		rms, where, moves := measure(differences.Rows[j])
		size, at := gauges.leeway.asError(p.frame, moves)
		if sizes.of[j+1], sizes.strained[j+1] = errorShare*rms/p.radius, float64(j+1)*size; sizes.strained[j+1] > sizes.of[j+1] {
			where = at
		}
		if j == p.order {
			sizes.where, sizes.sensitivity = where, gauges.sensitivity.ratio(p.frame, moves, rms/p.radius)
		}
	}
	return sizes
}
