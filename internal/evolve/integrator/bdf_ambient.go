package integrator

import (
	"math"
	"slices"

	"dropflow/internal/evolve/fault"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/ranks/collectives"
)

// bdfAmbient takes an ambient flow through an implicit step. It is nil if there is none.
type bdfAmbient struct {
	System
	start *model.State
	end   float64
	whole transport
	// The integral in T is taken by Gauss's rule.
	nodes [3]struct {
		time      float64
		transport transport
		weighted  model.Matrix // A times the weight
	}
	// At a given stress the strain is stepped by the formula, with an order and a past of its own. The order is 0 otherwise.
	order     int
	past      past
	workspace curve.Workspace
}

// newAmbient is collective.
func (m bdf) newAmbient(start *model.State, end float64, rejections int) *bdfAmbient {
	if m.Problem.Ambient == nil {
		return nil
	}
	a := &bdfAmbient{System: m.System, start: start, end: end}
	at := func(time float64) (transport, model.Matrix) {
		return transportOver(m.Problem, start.Time, time), m.Problem.AmbientAt(model.Instant{Time: time})
	}
	if m.rateIsUnknown(start) {
		a.recall(collectives.Any(m.Comm, slices.ContainsFunc(start.Drops, func(d model.Drop) bool { return m.Continues(&d) })), rejections)
		at = func(time float64) (transport, model.Matrix) {
			change, rate := a.past.extrapolate(&a.workspace, a.order, time)
			return transport(model.Shear(real(change[0]))), model.Shear(real(rate[0]))
		}
	}
	dt := end - start.Time
	for i, weight := range [...]float64{5. / 18, 8. / 18, 5. / 18} {
		var gradient model.Matrix
		node := &a.nodes[i]
		node.time = start.Time + dt*(0.5+float64(i-1)*math.Sqrt(0.15))
		node.transport, gradient = at(node.time)
		node.weighted = model.Matrix{}.Plus(dt*weight, gradient)
	}
	a.whole, _ = at(end)
	return a
}

// recall takes up the strain's past. If no drop has one, the strain too starts from its rate.
func (a *bdfAmbient) recall(continues bool, rejections int) {
	var f model.Field
	saved := &a.start.StrainPast
	for j := 0; j < saved.Count && continues; j++ {
		f.Times, f.Rows = append(f.Times, saved.Rows[j][0]), append(f.Rows, []complex128{complex(saved.Rows[j][1], 0)})
	}
	a.past = pastOf(f, a.start.Time, func() []complex128 { return []complex128{complex(a.start.Flow.Gradient[0][1], 0)} })
	a.order = max(min(saved.Order-rejections/2, len(a.past.differences)), 1)
}

// strain returns that of the prediction.
func (a *bdfAmbient) strain() float64 {
	if a == nil {
		return 0
	}
	return a.strainAfter(a.start, a.whole)
}

// response returns how the strain yields to the shear rate, or nothing if the strain is given.
func (a *bdfAmbient) response() model.StrainResponse {
	if a == nil || a.order == 0 {
		return model.StrainResponse{}
	}
	_, rate := a.past.extrapolate(&a.workspace, a.order, a.end)
	return model.StrainResponse{Rate: real(rate[0]), Compliance: 1 / a.past.leadingCoefficient(a.order, a.end)}
}

// carry moves a drop's prediction by T. The extrapolation gives X, since its correction would change T only at a higher order.
func (a *bdfAmbient) carry(w *curve.Workspace, body bdfBody) {
	if a == nil {
		return
	}
	var integral complex128
	p := body.extrapolation()
	centroid := centroidOffset(w, p.start)
	for _, node := range &a.nodes {
		integral += node.transport.undone(node.weighted.Apply(body.centroidAt(w, node.time) - centroid))
	}
	p.carried, p.height = a.whole.carried(p.start.Origin+centroid, integral), imag(p.start.Origin+centroid)
	p.predicted.Origin += p.carried
}

// correct returns the strain at the end of the step and its past, from the shear rate that was solved for, and moves the
// drops with its correction. It raises the first drop's error to that of the strain, and rate to the inverse of the step that this allows.
func (a *bdfAmbient) correct(flow *model.Flow, steps []bdfBody, drops []model.Drop, estimates []fault.Fault, rate *float64) (float64, model.StrainPast) {
	if a == nil || a.order == 0 {
		return a.strain(), model.StrainPast{}
	}
	correction := a.response().Change(flow.Gradient[0][1])
	for k := range drops {
		drops[k].Origin += complex(correction*steps[k].extrapolation().height, 0)
	}
	differences := a.past.extended(&a.workspace, a.end, []complex128{complex(a.whole[0][1]+correction, 0)})
	next, sizes := model.StrainPast{Count: min(len(differences.Rows), model.MaxOrder)}, derivativeSizes{of: make([]float64, len(differences.Rows)+1)}
	for j, row := range differences.Rows {
		sizes.of[j+1] = errorShare * math.Abs(real(row[0]))
		if j < next.Count {
			next.Rows[j] = [2]float64{differences.Times[j], real(row[0])}
		}
	}
	if len(estimates) > 0 && estimates[0].Kind == fault.Inaccurate {
		estimates[0].Size = max(estimates[0].Size, sizes.errorOf(a.order, a.past.times, a.end))
	}
	var longest float64
	next.Order, longest = sizes.nextOrder(a.order, differences.Times, a.end, a.Schedule.Tolerance)
	*rate = max(*rate, 1/longest)
	return a.strain() + correction, next
}
