package integrator

import (
	"dropflow/internal/evolve/fault"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/numerics/buffer"
)

// arkParticle takes one rigid particle's pose through the stages of a step, by the explicit table.
type arkParticle struct {
	problem *model.Problem
	start   model.Drop
	frame   curve.Frame // of start
	rates   [][]float64 // of the pose, at the stages so far
	fault   fault.Fault
}

func newARKParticle(w *curve.Workspace, problem *model.Problem, d model.Drop) *arkParticle {
	p := &arkParticle{problem: problem, start: d, frame: w.Frame(d.Curve)}
	p.record(w, &d)
	return p
}

func (p *arkParticle) record(_ *curve.Workspace, d *model.Drop) {
	// The next solve starts from this one. A multistep method's past does not outlast the step.
	p.start.Fields, p.start.Order = d.Fields, 0
	p.start.Fields[model.PastShape] = model.Field{}
	p.rates = append(p.rates, buffer.Floats(poseRate(d)))
}

func (p *arkParticle) change(dt float64, b weights) []complex128 {
	return buffer.Complexes(accumulate(make([]float64, len(p.rates[0])), dt, b, p.rates))
}

// moved returns the particle advanced by the given weights of the rates or, once it has had a fault, the start.
func (p *arkParticle) moved(dt float64, b weights) model.Drop {
	d := posed(p.start, p.change(dt, b))
	p.fault = fault.Gravest(p.fault, fault.Inspect(p.problem, &d, &p.start))
	if p.fault.Kind != fault.None {
		return p.start
	}
	return d
}

func (p *arkParticle) stage(_ *curve.Workspace, i int, dt float64) model.Drop {
	return p.moved(dt, explicitTable()[i])
}

func (p *arkParticle) finish(_ *curve.Workspace, dt float64) model.Drop {
	return p.moved(dt, solutionWeights())
}

func (p *arkParticle) estimate(dt float64) fault.Fault {
	if p.fault.Kind != fault.None {
		return p.fault
	}
	rms, where := poseSize(&p.start, p.frame, p.change(dt, errorWeights()))
	return fault.At(fault.Inaccurate, &p.start, where, rms/p.frame.Measure(p.start.Curve).Radius())
}
