package stokes

import (
	"dropflow/ewald"
	"dropflow/internal/model"
	"dropflow/internal/quadrature"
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

// Size is how large a solve is.
type Size struct {
	Points, Unknowns int
	Xi, Cutoff       float64
	Grid             [2]int
	Support          int
	Bytes            float64 // of memory, on all ranks together
}

// Estimate returns the size of a solve for drops with so many points and such a length in all.
// Solids may get more points where gaps are thin.
func Estimate(problem *model.Problem, dropPoints int, dropLength float64) (Size, error) {
	const bytesPerPoint, bytesPerGridNode = 2200, 100
	layout := newLayout(problem, quadrature.NewRule())
	points := dropPoints + order*len(layout.spans)
	p, err := sumConfig(problem, points, dropLength+layout.length).Parameters()
	size := Size{Points: points, Unknowns: 2 * points, Xi: p.Xi, Cutoff: p.Cutoff, Grid: p.Grid, Support: p.Support,
		Bytes: bytesPerPoint*float64(points) + bytesPerGridNode*float64(p.Grid[0])*float64(p.Grid[1])}
	switch {
	case problem.IsChannel():
		size.Unknowns++
	case problem.Drive.Kind == model.PressureGradient:
		size.Unknowns += 2
	}
	return size, err
}
