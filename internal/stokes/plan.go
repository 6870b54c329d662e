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

// replan gives the layers a new plan, on this machine.
func (l *layers) replan(c ewald.Config) (err error) {
	l.retire()
	c.Comm, c.Team, c.Kernel = l.Comm, l.Team, l.Kernel
	l.plan, err = ewald.NewPlan(c)
	return err
}

// retire books the time of the layers' plan and lets it go.
func (l *layers) retire() { l.times, l.plan = withPlan(l.times, l.plan), nil }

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
