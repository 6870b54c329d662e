package integrator

import (
	"math"
	"slices"

	"dropflow/internal/evolve/fault"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

// bdf is the linearly implicit backward differentiation formulas, of variable step and order
// (time-stepping.md, "The implicit step"). Each drop has its own past and its own order.
type bdf struct{ System }

// newBDF multiplies a tolerance below 1e-6 by (tolerance/1e-6)^(1/5). A tighter tolerance takes more steps, whose errors add up, and
// this keeps their sum in proportion to it. The factor and the product have floors, since extrapolation magnifies rounding.
func newBDF(system System) bdf {
	const reference, tightest, finest = 1e-6, 0.3, 1e-13
	tolerance := &system.Schedule.Tolerance
	*tolerance = max(*tolerance*min(max(math.Pow(*tolerance/reference, 0.2), tightest), 1), finest)
	return bdf{system}
}

// orderOneStep returns the longest step of order 1, whose error goes as its square, for a shape that changes at some rate.
func (m bdf) orderOneStep(rate float64) float64 { return math.Sqrt(m.Schedule.Tolerance) / (2 * rate) }

// FirstStep allows for the weight of its error.
func (m bdf) FirstStep(rate float64) float64 {
	return m.orderOneStep(rate) / math.Sqrt(startingWeight/meanShare)
}

func (bdf) Continues(d *model.Drop) bool { return len(d.Fields[model.PastShape].Rows) > 0 }

// LongestStep is bounded only for a drop that has no past, and so starts from order 1.
func (m bdf) LongestStep(w *curve.Workspace, d *model.Drop, f curve.Frame) float64 {
	if m.Continues(d) {
		return math.Inf(1)
	}
	return m.orderOneStep(ChangeRate(w, m.Problem, d, f))
}

func (m bdf) Attempt(solve Solve, start *model.State, end float64, rejections int) (Step, error) {
	n, dt := len(start.Drops), end-start.Time
	steps, estimates := make([]bdfBody, n), make([]fault.Fault, n)
	ambient := m.newAmbient(start, end, rejections)
	predicted := model.Configuration{Time: end, Span: dt, Strain: ambient.strain(), Before: true, Drops: make([]model.Drop, n), Strips: start.Strips, Responses: make([]model.Response, n)}
	predicted.StrainResponse = ambient.response()
	m.Team.Each(n, func(w *curve.Workspace, k int) {
		steps[k], estimates[k] = predictBody(w, m.Problem, &start.Drops[k], start.Time, end, rejections)
		if steps[k] != nil {
			ambient.carry(w, steps[k])
			steps[k].extrapolation().noiseShare = noiseShare(start.LastError)
			predicted.Drops[k], predicted.Responses[k] = steps[k].extrapolation().predicted, steps[k]
		}
	})
	if f := fault.Agree(m.Comm, fault.Gravest(estimates...)); f.Kind != fault.None {
		return Step{}, &Rejection{Fault: f}
	}
	solution, err := solve(predicted)
	if err != nil {
		return Step{}, err
	}

	drops, demands := make([]model.Drop, n), make([]demand, n)
	m.Team.EachTemporarily(n, func(w *curve.Workspace, k int) {
		var sizes derivativeSizes
		p, solved, films := steps[k].extrapolation(), &solution.Drops[k], solution.Films[k]
		speed := speedScale(p, solved, solution.Flow.Gradient)
		drops[k], sizes = steps[k].correct(w, solved, gauges{m.newLeeway(w, p, films, speed), newSensitivity(p, speed)})
		estimates[k] = fault.Inspect(m.Problem, &drops[k], &start.Drops[k])
		if estimates[k].Kind == fault.None {
			demands[k] = m.assess(w, p, &drops[k], sizes, m.contactError(films, speed))
			estimates[k] = fault.At(fault.Inaccurate, &start.Drops[k], sizes.where, demands[k].own.size*m.Schedule.Tolerance)
		}
	})
	var rate, strain float64
	for _, d := range demands {
		rate, strain = max(rate, d.own.rate), max(strain, d.strain)
	}
	boxStrain, strainPast := ambient.correct(&solution.Flow, steps, drops, estimates, &rate)
	worst, topSpeed, f := m.judge(estimates, solution.Drops, &rate, &strain)
	var all measure
	var meanError float64
	if f.Kind == fault.None {
		if all, meanError = m.together(demands, rate, start.Step); all.size > mostOvershoot {
			worst, f = all.size, fault.Agree(m.Comm, fault.Gravest(estimates...))
		}
	}
	switch f.Kind {
	case fault.None:
		return Step{
			Drops: drops, Solved: solution.Drops, TopSpeed: topSpeed, Flow: &solution.Flow,
			Limit: fault.Gravest(estimates...), Strain: strain, Multistep: true, LastError: meanError, BoxStrain: boxStrain, StrainPast: strainPast,
			StepSize: nextStep(dt, start.StepSize, min(1/max(rate, all.rate), dt*mostStrain/strain, m.affordable(dt, solution.Iterations, drops))),
		}, nil
	case fault.Inaccurate:
		return Step{}, &Rejection{Fault: f, Retry: dt * min(max(math.Pow(bdfTarget/worst, 0.4), 0.1), 0.7)}
	default:
		return Step{}, &Rejection{Fault: f}
	}
}

// affordable returns the longest step that keeps GMRES well short of a restart, after one of length dt took so many iterations.
// Thin films make them grow with the step. Below ten times the explicit limit the step is not their cause.
func (m bdf) affordable(dt float64, iterations int, drops []model.Drop) float64 {
	const many, aim = 60, 120
	if iterations < many {
		return math.Inf(1)
	}
	rates := make([]float64, len(drops)+1)
	m.Team.Each(len(drops), func(w *curve.Workspace, k int) {
		rates[k] = Stiffness(w, m.Problem, &drops[k], w.Frame(drops[k].Curve))
	})
	stiffest := []float64{slices.Max(rates)}
	m.Comm.Max(stiffest)
	return max(dt*max(aim/float64(iterations), 0.5), 10/stiffest[0])
}
