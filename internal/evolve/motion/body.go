// Package motion says what is stepped through time, and by which equations: the shapes of drops with what their surfaces
// carry, the poses of rigid particles, and the strain of a box. It gives each to the integrators as a variable.
package motion

import (
	"dropflow/internal/evolve/fault"
	"dropflow/internal/evolve/integrator"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/parallel"
)

// Body is a solved drop or particle, with its frame.
type Body struct {
	*model.Drop
	Frame   curve.Frame
	problem *model.Problem
	kind    kind
}

// A kind is all that differs between the motion of a drop and that of a particle.
type kind interface {
	// centroid returns that of a body, less its Origin.
	centroid(w *curve.Workspace, d *model.Drop) complex128
	stiffness(w *curve.Workspace, b Body) float64
	// unsteadiness returns the largest speed at which the body changes, as seen from its centroid, which has the given velocity.
	unsteadiness(w *curve.Workspace, b Body, velocity complex128) float64
	stages(w *curve.Workspace, b Body) stagedKind
	// predict returns nil with a fault.
	predict(w *curve.Workspace, problem *model.Problem, d *model.Drop, span integrator.Span) (predictedKind, fault.Fault)
}

func kindOf(d *model.Drop) kind {
	if d.IsParticle() {
		return particle{}
	}
	return drop{}
}

// Of returns a solved drop or particle as a Body.
func Of(w *curve.Workspace, problem *model.Problem, d *model.Drop) Body {
	return Body{d, w.Frame(d.Curve), problem, kindOf(d)}
}

// Variables returns those of a solved state, as [integrator.Integrator.Attempt] takes them. It is collective.
func Variables(comm *parallel.Comm, problem *model.Problem, state *model.State) []integrator.Variable {
	shared := newAmbient(comm, problem, state)
	variables := []integrator.Variable{shared}
	for k := range state.Drops {
		variables = append(variables, &variable{shared, k, &state.Drops[k]})
	}
	return variables
}

// A variable is body k of a state, in the ambient flow that carries it.
type variable struct {
	ambient *ambient
	k       int
	start   *model.Drop
}

// HasPast implements [integrator.Rates].
func (b Body) HasPast() bool { return hasPast(*b.Drop) }

func hasPast(d model.Drop) bool { return len(d.Fields[model.PastShape].Rows) > 0 }

// Stiffness implements [integrator.Rates].
func (b Body) Stiffness(w *curve.Workspace) float64 { return b.kind.stiffness(w, b) }

// ChangeRate implements [integrator.Rates].
func (b Body) ChangeRate(w *curve.Workspace) float64 {
	rate := max(curve.Largest(b.Velocity)/b.Measures().Radius()/10, strainRate(w, b.Drop, b.Frame))
	for _, part := range partsOf(b.problem, b.Drop) {
		rate = max(rate, part.changeRate(w, b))
	}
	return rate
}

// strainRate returns the largest |∂u/∂s| on a solved body with frame f.
func strainRate(w *curve.Workspace, d *model.Drop, f curve.Frame) (rate float64) {
	w.Temporarily(func() {
		for j, slope := range w.Derivative(d.Velocity) {
			rate = max(rate, curve.Abs(slope)/f.Speed[j])
		}
	})
	return rate
}

// Measures describes the region inside the body.
func (b Body) Measures() curve.Measures { return b.Frame.Measure(b.Curve) }

// Centroid returns the body's centroid, and its velocity less any ambient flow's there.
func (b Body) Centroid() (place, velocity complex128) {
	measures := b.Measures()
	return measures.Centroid, b.Frame.CentroidVelocity(b.Curve, measures, b.Velocity)
}

// Unsteadiness returns the largest speed at which the body changes, as seen from its centroid.
func (b Body) Unsteadiness(w *curve.Workspace) float64 {
	_, velocity := b.Centroid()
	return b.kind.unsteadiness(w, b, velocity)
}
