package integrator

import (
	"math"
	"slices"

	"dropflow/internal/evolve/fault"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/ranks/collectives"
)

// bdf is the linearly implicit backward differentiation formulas, of variable step and order
// (time-stepping.md, "The implicit step"). Each variable has its own past and its own order.
type bdf struct{ System }

// Predicted is a variable within a step of a multistep method.
type Predicted interface {
	// Correct puts the variable in the next state, from the solution on its prediction. It returns what the variable asks of
	// the steps, and any fault or else its error as one. It is called within [curve.Workspace.Temporarily].
	Correct(w *curve.Workspace, solution *model.Solution, next *model.State) (Demand, fault.Fault)
	// Stiffness is that of [Rates], once the variable has been corrected.
	Stiffness(w *curve.Workspace) float64
}

// newBDF multiplies a tolerance below 1e-6 by (tolerance/1e-6)^(1/5). A tighter tolerance takes more steps, whose errors add up, and
// this keeps their sum in proportion to it. The factor and the product have floors, since extrapolation magnifies rounding.
func newBDF(system System) bdf {
	const reference, tightest, finest = 1e-6, 0.3, 1e-13
	tolerance := &system.Schedule.Tolerance
	*tolerance = max(*tolerance*min(max(math.Pow(*tolerance/reference, 0.2), tightest), 1), finest)
	return bdf{system}
}

// orderOneStep returns the longest step of order 1, whose error goes as its square, for a variable that changes at some rate.
func (m bdf) orderOneStep(rate float64) float64 { return math.Sqrt(m.Schedule.Tolerance) / (2 * rate) }

// FirstStep allows for the weight of its error.
func (m bdf) FirstStep(rate float64) float64 {
	return m.orderOneStep(rate) / math.Sqrt(startingWeight/meanShare)
}

func (bdf) Continues(v Rates) bool { return v.HasPast() }

// LongestStep is bounded only for a variable that has no past, and so starts from order 1.
func (m bdf) LongestStep(w *curve.Workspace, v Rates) float64 {
	if v.HasPast() {
		return math.Inf(1)
	}
	return m.orderOneStep(v.ChangeRate(w))
}

func (m bdf) Attempt(solve Solve, start *model.State, variables []Variable, end float64, rejections int) (Step, error) {
	n, dt := len(variables), end-start.Time
	span := Span{Now: start.Time, End: end, Tolerance: m.Schedule.Tolerance, rejections: rejections}
	predicted, estimates, c := make([]Predicted, n), make([]fault.Fault, n), start.Towards(end, dt)
	c.Responses = make([]model.Response, len(c.Drops))
	m.each(n, func(w *curve.Workspace, k int) { predicted[k], estimates[k] = variables[k].Predict(w, span, &c) })
	if f := fault.Agree(m.Comm, fault.Gravest(estimates...)); f.Kind != fault.None {
		return Step{}, &Rejection{Fault: f}
	}
	solution, err := solve(c)
	if err != nil {
		return Step{}, err
	}

	next, demands := start.After(end, solution.Solves), make([]Demand, n)
	m.each(n, func(w *curve.Workspace, k int) {
		w.Temporarily(func() { demands[k], estimates[k] = predicted[k].Correct(w, &solution, &next) })
	})
	var rate, strain float64
	for _, d := range demands {
		rate, strain = max(rate, d.own.rate), max(strain, d.strain)
	}
	topSpeed := model.TopSpeed(solution.Drops)
	worst, f := m.judge(estimates, &rate, &strain, &topSpeed)
	var all measure
	if f.Kind == fault.None {
		if all = m.together(demands[1:], rate, start.Step); all.size > mostOvershoot {
			worst, f = all.size, fault.Agree(m.Comm, fault.Gravest(estimates...))
		}
	}
	switch f.Kind {
	case fault.None:
		longest := min(1/max(rate, all.rate), dt*mostStrain/strain, m.iterationLimit(dt, solution.Iterations, predicted))
		next.Flow, next.StepSize = solution.Flow, nextStep(dt, start.StepSize, longest)
		return Step{Next: next, Nearby: solution.Drops, TopSpeed: topSpeed, Multistep: true, Limit: fault.Gravest(estimates...), SurfaceStrain: strain}, nil
	case fault.Inaccurate:
		return Step{}, &Rejection{Fault: f, Retry: dt * min(max(math.Pow(bdfTarget/worst, 0.4), 0.1), 0.7)}
	default:
		return Step{}, &Rejection{Fault: f}
	}
}

// iterationLimit returns the longest step that keeps GMRES well short of a restart, after one of length dt took so many iterations.
// Thin films make them grow with the step. Below ten times the explicit limit the step is not their cause.
func (m bdf) iterationLimit(dt float64, iterations int, variables []Predicted) float64 {
	const many, aim = 60, 120
	if iterations < many {
		return math.Inf(1)
	}
	rates := make([]float64, len(variables))
	m.Team.Each(len(rates), func(w *curve.Workspace, k int) { rates[k] = variables[k].Stiffness(w) })
	return max(dt*max(aim/float64(iterations), 0.5), 10/collectives.Largest(m.Comm, slices.Max(rates)))
}
