package motion

import (
	"math"
	"slices"

	"dropflow/internal/evolve/fault"
	"dropflow/internal/evolve/integrator"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/ranks/collectives"
	"dropflow/parallel"
)

// An ambient flow A·x carries each body along, and a body's Velocity leaves out the A·c of its centroid c. That Velocity
// alone takes the centroid from c₀ to c₀ + X(t). The body is then moved as a whole by
//
//	T(t) = (Φ(t) − I) c₀ + Φ(t) ∫ Φ⁻¹ A X dt,    where dΦ/dt = AΦ and Φ = I at the start of the step.
//
// The first term, which may be very large, is exact and has no part in the error of the step (method.md, "Ambient flows").

// ambient is the variable that all bodies share. It finds Φ, and at a given stress it steps the strain for that.
type ambient struct {
	problem *model.Problem
	start   *model.State
	carries bool      // there is an ambient flow
	stepped bool      // its shear rate is unknown
	whole   transport // to the time in hand

	// Of an implicit step: the strain's past and its correction, and the nodes of Gauss's rule for the integral in T.
	past       model.Field
	strain     integrator.Prediction
	correction float64
	nodes      [3]struct {
		time      float64
		transport transport
		weighted  model.Matrix // A times the weight
	}
}

// newAmbient is collective. Without bodies the shear rate is the given stress. If no body has a past, the strain too starts from its rate.
func newAmbient(comm *parallel.Comm, problem *model.Problem, start *model.State) *ambient {
	a := &ambient{problem: problem, start: start, carries: problem.Ambient != nil}
	a.stepped = a.carries && problem.Ambient.IsStress && collectives.Any(comm, len(start.Drops) > 0)
	if a.stepped && collectives.Any(comm, slices.ContainsFunc(start.Drops, hasPast)) {
		a.past = start.StrainPast.Field()
	}
	return a
}

// reach sets Φ for a time, by which a stepped strain has changed as given. It returns the strain, which is 0 but in a sheared box.
func (a *ambient) reach(time, change float64) (strain float64) {
	switch {
	case a.stepped:
		a.whole = transport(model.Shear(change))
	case a.carries:
		a.whole = transportOver(a.problem, a.start.Time, time)
	}
	if a.problem.Kind() != model.Sheared {
		return 0
	}
	return a.start.Strain + a.whole[0][1]
}

// asFault returns an error in the strain as a fault, which needs a body to lie on.
func (a *ambient) asFault(size float64) fault.Fault {
	if !a.stepped || len(a.start.Drops) == 0 {
		return fault.Fault{}
	}
	return fault.At(fault.Inaccurate, &a.start.Drops[0], 0, size)
}

// Stages implements [integrator.Variable].
func (a *ambient) Stages(*curve.Workspace) integrator.Staged { return a }

func (a *ambient) Rates(_ *curve.Workspace, solution *model.Solution) (explicit, stiff []float64) {
	return []float64{solution.Flow.Gradient[0][1]}, nil
}

func (a *ambient) Stage(_ *curve.Workspace, change []float64, _ float64, c *model.Configuration) {
	c.Strain = a.reach(c.Time, change[0])
}

func (a *ambient) Finish(_ *curve.Workspace, change, estimate []float64, next *model.State) fault.Fault {
	next.Strain = a.reach(next.Time, change[0])
	return a.asFault(math.Abs(estimate[0]))
}

// Predict implements [integrator.Variable].
func (a *ambient) Predict(w *curve.Workspace, span integrator.Span, c *model.Configuration) (integrator.Predicted, fault.Fault) {
	a.strain = span.Predict(w, a.past, a.start.StrainPast.Order, func() []complex128 { return []complex128{complex(a.start.Flow.Gradient[0][1], 0)} })
	dt := span.End - span.Now
	for i, weight := range [...]float64{5. / 18, 8. / 18, 5. / 18} {
		node := &a.nodes[i]
		node.time = span.Now + dt*(0.5+float64(i-1)*math.Sqrt(0.15))
		change, rate := a.strain.At(w, a.strain.Order, node.time)
		a.reach(node.time, real(change[0]))
		gradient := a.problem.AmbientAt(model.Instant{Time: node.time})
		if a.stepped {
			gradient = model.Shear(real(rate[0]))
		}
		node.transport, node.weighted = a.whole, model.Matrix{}.Plus(dt*weight, gradient)
	}
	c.Strain, c.StrainResponse = a.reach(span.End, real(a.strain.Change[0])), a.response()
	return a, fault.Fault{}
}

// response returns how the strain yields to the shear rate, or nothing if the strain is given.
func (a *ambient) response() model.StrainResponse {
	if !a.stepped {
		return model.StrainResponse{}
	}
	return model.StrainResponse{Rate: real(a.strain.Rate[0]), Compliance: 1 / a.strain.C}
}

// carried returns T at the end of an implicit step, for the centroid c₀ and its drift X(t).
func (a *ambient) carried(centroid complex128, drift func(time float64) complex128) complex128 {
	var integral complex128
	for _, node := range &a.nodes {
		integral += node.transport.undone(node.weighted.Apply(drift(node.time)))
	}
	return a.whole.displacement(centroid) + integral + a.whole.displacement(integral)
}

func (a *ambient) Correct(w *curve.Workspace, solution *model.Solution, next *model.State) (integrator.Demand, fault.Fault) {
	a.correction = a.response().Change(solution.Flow.Gradient[0][1])
	change := real(a.strain.Change[0]) + a.correction
	if next.Strain = a.reach(next.Time, change); !a.stepped {
		return integrator.Demand{}, fault.Fault{}
	}
	var e integrator.Errors
	past, _ := a.strain.Extend(w, []complex128{complex(change, 0)}, func(row []complex128) (asError, _ integrator.Size) {
		return integrator.Size{Value: math.Abs(real(row[0]))}, integrator.Size{}
	}, &e)
	order, demand, size := a.strain.Assess(&e)
	next.StrainPast = model.NewStrainPast(past, order)
	return demand, a.asFault(size)
}

func (*ambient) Stiffness(*curve.Workspace) float64 { return 0 }

// KeepAtRest puts a body's centroid at (0, 0) if it is there to within a few tolerances, and its speed is no more than the solver's
// error. An extension would otherwise magnify that error without end, and carry off a drop that is at its stagnation point.
// The speed is that of nearby, which is the same body at or very near that place.
func KeepAtRest(w *curve.Workspace, problem *model.Problem, d, nearby *model.Drop) {
	const drifted = 5 // tolerances; that error moves it by no more in a step
	reach, tolerance := curve.Largest(d.Points), problem.Numerics.TimeTolerance
	if curve.Abs(d.Origin) > reach {
		return
	}
	_, velocity := Of(w, problem, nearby).Centroid()
	if centroid := kindOf(d).centroid(w, d); curve.Abs(d.Origin+centroid) < drifted*tolerance*reach && curve.Abs(velocity) <= tolerance*curve.Largest(nearby.Velocity) {
		d.Origin = -centroid
	}
}
