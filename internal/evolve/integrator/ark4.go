package integrator

import (
	"math"

	"dropflow/internal/evolve/fault"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

// ark4 is the paper's additive Runge–Kutta pair, in which only diffusion is implicit (time-stepping.md, "ARK4").
type ark4 struct{ System }

// An arkBody takes one drop or particle through the stages of a step. [arkDrop] describes the methods.
type arkBody interface {
	record(w *curve.Workspace, solved *model.Drop)
	stage(w *curve.Workspace, i int, dt float64) model.Drop
	finish(w *curve.Workspace, dt float64) model.Drop
	estimate(dt float64) fault.Fault
}

func newARKBody(w *curve.Workspace, problem *model.Problem, d model.Drop) arkBody {
	if d.IsParticle() {
		return newARKParticle(w, problem, d)
	}
	return newARKDrop(w, problem, d)
}

func (m ark4) FirstStep(rate float64) float64 { return firstStep(m.Schedule.Tolerance, rate) }

func (ark4) Continues(*model.Drop) bool { return false }

func (m ark4) LongestStep(w *curve.Workspace, d *model.Drop, f curve.Frame) float64 {
	return stableRadius / Stiffness(w, m.Problem, d, f)
}

func (m ark4) Attempt(solve Solve, start *model.State, end float64, _ int) (Step, error) {
	dt, n := end-start.Time, len(start.Drops)
	steps, solved := make([]arkBody, n), start.Drops
	ambient := m.newAmbient(start, dt)
	for i := 1; i < stages; i++ {
		stage := model.Configuration{Time: start.Time + stageTimes()[i]*dt, Span: dt, Before: true, Drops: make([]model.Drop, n), Strips: start.Strips, Stage: true}
		m.Team.Each(n, func(w *curve.Workspace, k int) {
			if i == 1 {
				steps[k] = newARKBody(w, m.Problem, solved[k])
			} else {
				steps[k].record(w, &solved[k])
			}
			stage.Drops[k] = steps[k].stage(w, i, dt)
		})
		stage.Strain = ambient.carry(stage.Drops, stage.Time, explicitTable()[i])
		solution, err := solve(stage)
		if err != nil {
			return Step{}, err
		}
		solved = solution.Drops
		ambient.record(&solution.Flow)
	}
	drops, estimates := make([]model.Drop, n), make([]fault.Fault, n)
	m.Team.Each(n, func(w *curve.Workspace, k int) {
		steps[k].record(w, &solved[k])
		drops[k] = steps[k].finish(w, dt)
		estimates[k] = steps[k].estimate(dt)
	})
	ambient.raise(estimates)
	worst, topSpeed, f := m.judge(estimates, solved)
	switch f.Kind {
	case fault.None:
		control := controller{start.StepSize, start.LastError}
		control.accept(dt, worst)
		boxStrain := ambient.carry(drops, end, solutionWeights())
		return Step{Drops: drops, Solved: solved, TopSpeed: topSpeed, Limit: fault.Gravest(estimates...), Strain: math.Inf(1),
			StepSize: control.proposal, LastError: control.lastError, BoxStrain: boxStrain}, nil
	case fault.Inaccurate:
		return Step{}, &Rejection{Fault: f, Retry: retryStep(dt, worst)}
	default:
		return Step{}, &Rejection{Fault: f}
	}
}
