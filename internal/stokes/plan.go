package stokes

import (
	"dropflow/ewald"
	"dropflow/internal/model"
)

// sumConfig describes the fast sum for so many points on curves of the given total length.
func sumConfig(problem *model.Problem, points int, length float64) ewald.Config {
	c := ewald.Config{Box: problem.Box, Tolerance: problem.Numerics.Tolerance, Points: points, Spacing: length / float64(max(points, 1))}
	if problem.Numerics.KaiserBessel {
		c.Window = ewald.KaiserBessel
	}
	return c
}

// roughTolerance is that of the sums for GMRES's last iterations and for the coarse space. They take
// less than half the time of a sum to 1e-10.
const roughTolerance = 2e-5

// replan books the time of the layers' plans, and gives them new ones on this machine.
func (l *layers) replan(c ewald.Config) (err error) {
	l.times, l.roughPlan = l.timings(), nil
	c.Comm, c.Team, c.Kernel = l.Comm, l.Team, l.Kernel
	if l.plan, err = ewald.NewPlan(c); err == nil && c.Tolerance < roughTolerance/50 {
		c.Tolerance, c.Window = roughTolerance, ewald.KaiserBessel
		l.roughPlan, err = ewald.NewPlan(c)
	}
	return err
}

// timings returns the solver's, with those of the layers' plans.
func (l *layers) timings() model.Timings { return withPlan(withPlan(l.times, l.plan), l.roughPlan) }

func withPlan(t model.Timings, plan *ewald.Plan) model.Timings {
	if plan != nil {
		sum := plan.Times()
		t.Neighbours += sum.SetPoints
		t.RealSpace += sum.RealSpace
		t.Spreading += sum.Spreading
		t.FFT += sum.FFT
		t.Gathering += sum.Gathering
	}
	return t
}
