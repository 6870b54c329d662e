package integrator

import (
	"math"

	"dropflow/internal/evolve/fault"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

// ark4 is the paper's additive Runge–Kutta pair (time-stepping.md, "ARK4").
type ark4 struct{ System }

// Staged is a variable y within a step of a Runge–Kutta method, for which y′ = explicit + stiff(y).
type Staged interface {
	// Rates returns the two parts of y′ at the latest stage, for its solution. The stiff part is nil if there is none.
	Rates(w *curve.Workspace, solution *model.Solution) (explicit, stiff []float64)
	// Stage solves y = y₀ + change + h stiff(y), and puts y in the configuration.
	Stage(w *curve.Workspace, change []float64, h float64, c *model.Configuration)
	// Finish puts y₀ + change in the next state. It returns any fault of the step, or else the size of the given error as one.
	Finish(w *curve.Workspace, change, estimate []float64, next *model.State) fault.Fault
}

// stageRates holds a variable's rates at the stages so far.
type stageRates struct{ explicit, stiff [][]float64 }

func (r *stageRates) add(explicit, stiff []float64) {
	r.explicit, r.stiff = append(r.explicit, explicit), append(r.stiff, stiff)
}

// sum returns Δt times the sum of the rates, with the weights of the two tables.
func (r *stageRates) sum(dt float64, explicit, implicit weights) []float64 {
	return accumulate(accumulate(make([]float64, len(r.explicit[0])), dt, explicit, r.explicit), dt, implicit, r.stiff)
}

// stableRadius is the radius of a half disc, in the left half plane, well inside the explicit table's region of stability.
const stableRadius = 3.5

// BoundByStability reports whether a step of ARK4 is as long as a stiffness allows.
func BoundByStability(step, stiffness float64) bool { return step*stiffness > 0.9*stableRadius }

func (m ark4) FirstStep(rate float64) float64 {
	return math.Pow(m.Schedule.Tolerance, 1./errorOrder) / (2 * rate)
}

func (ark4) Continues(Rates) bool { return false }

func (ark4) LongestStep(w *curve.Workspace, v Rates) float64 { return stableRadius / v.Stiffness(w) }

func (m ark4) Attempt(solve Solve, start *model.State, variables []Variable, end float64, _ int) (Step, error) {
	dt, n := end-start.Time, len(variables)
	staged, rates, solution := make([]Staged, n), make([]stageRates, n), start.Solution()
	m.each(n, func(w *curve.Workspace, k int) { staged[k] = variables[k].Stages(w) })
	for i := 1; i < stages; i++ {
		stage := start.Towards(start.Time+stageTimes()[i]*dt, dt)
		stage.Accuracy, stage.Solves = model.OfStage, solution.Solves
		m.each(n, func(w *curve.Workspace, k int) {
			rates[k].add(staged[k].Rates(w, &solution))
			staged[k].Stage(w, rates[k].sum(dt, explicitTable()[i], implicitTable()[i]), diagonal*dt, &stage)
		})
		var err error
		if solution, err = solve(stage); err != nil {
			return Step{}, err
		}
	}
	next, estimates := start.After(end, solution.Solves), make([]fault.Fault, n)
	m.each(n, func(w *curve.Workspace, k int) {
		rates[k].add(staged[k].Rates(w, &solution))
		estimates[k] = staged[k].Finish(w, rates[k].sum(dt, solutionWeights(), solutionWeights()), rates[k].sum(dt, errorWeights(), errorWeights()), &next)
	})
	topSpeed := model.TopSpeed(solution.Drops)
	switch worst, f := m.judge(estimates, &topSpeed); f.Kind {
	case fault.None:
		control := controller{start.StepSize, start.LastError}
		control.accept(dt, worst)
		next.StepSize, next.LastError = control.proposal, control.lastError
		return Step{Next: next, Nearby: solution.Drops, TopSpeed: topSpeed, Limit: fault.Gravest(estimates...), SurfaceStrain: math.Inf(1)}, nil
	case fault.Inaccurate:
		return Step{}, &Rejection{Fault: f, Retry: retryStep(dt, worst)}
	default:
		return Step{}, &Rejection{Fault: f}
	}
}
