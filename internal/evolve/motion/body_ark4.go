package motion

import (
	"dropflow/internal/evolve/fault"
	"dropflow/internal/evolve/integrator"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

// A stagedKind is a drop or a particle within a Runge–Kutta step. Its methods are those of [integrator.Staged].
type stagedKind interface {
	// rates adds the carrying velocity AX to the velocity of the body as a whole.
	rates(w *curve.Workspace, solved *model.Drop, carrying complex128) (explicit, stiff []float64)
	stage(w *curve.Workspace, change []float64, h float64) model.Drop
	finish(w *curve.Workspace, change []float64) model.Drop
	norm(estimate []float64) integrator.Size
}

// stagedBody takes a body through the stages of a step. The centroid is at Φc₀ + X, and X′ is the body's own velocity plus AX.
type stagedBody struct {
	*variable
	stagedKind
	centroid complex128 // of the start, less its Origin
	drift    complex128 // X at the latest stage
	guesses  model.Fields
	// After a fault the start stands in for the body, which spares the ranks from conferring at every stage.
	fault fault.Fault
}

// Stages implements [integrator.Variable].
func (v *variable) Stages(w *curve.Workspace) integrator.Staged {
	b := Of(w, v.ambient.problem, v.start)
	return &stagedBody{variable: v, stagedKind: b.kind.stages(w, b), centroid: b.kind.centroid(w, v.start)}
}

func (b *stagedBody) Rates(w *curve.Workspace, solution *model.Solution) (explicit, stiff []float64) {
	solved := &solution.Drops[b.k]
	b.guesses = solved.Fields
	return b.rates(w, solved, solution.Flow.Gradient.Apply(b.drift))
}

func (b *stagedBody) Stage(w *curve.Workspace, change []float64, h float64, c *model.Configuration) {
	c.Drops[b.k] = b.placed(w, func() model.Drop { return b.stage(w, change, h) })
}

func (b *stagedBody) Finish(w *curve.Workspace, change, estimate []float64, next *model.State) fault.Fault {
	next.Drops[b.k] = b.placed(w, func() model.Drop { return b.finish(w, change) })
	if b.fault.Kind != fault.None {
		return b.fault
	}
	size := b.norm(estimate)
	return fault.At(fault.Inaccurate, b.start, size.Where, size.Value)
}

// placed returns the body that has moved by itself as given, where the ambient flow has carried it. The next solve starts from the last.
func (b *stagedBody) placed(w *curve.Workspace, moved func() model.Drop) (d model.Drop) {
	if b.fault.Kind == fault.None {
		d = moved()
		b.fault = fault.Inspect(b.ambient.problem, &d, b.start)
	}
	if b.fault.Kind != fault.None {
		d = *b.start
	}
	if b.ambient.carries {
		b.drift = d.Origin - b.start.Origin + kindOf(&d).centroid(w, &d) - b.centroid
		d.Origin += b.ambient.whole.displacement(b.start.Origin + b.centroid)
	}
	d.Fields = b.guesses
	d.ForgetPast()
	return d
}
