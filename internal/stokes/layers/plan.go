package layers

import (
	"dropflow/ewald"
	"dropflow/internal/model"
	"dropflow/internal/stokes/domain"
)

// SumConfig describes the fast sum for so many points on curves of the given total length (method.md, "The Ewald sum").
func SumConfig(problem *model.Problem, points int, length float64) ewald.Config {
	c := ewald.Config{Tolerance: problem.Numerics.Tolerance, Points: points, Spacing: length / float64(max(points, 1))}
	if problem.Numerics.KaiserBessel {
		c.Window = ewald.KaiserBessel
	}
	return c
}

// Accuracy chooses between the two fast sums.
type Accuracy int

const (
	// Full is the tolerance that the sum was planned for.
	Full Accuracy = iota
	// Low is LowTolerance, for the products of inexact GMRES (method.md, "The linear solve"). It needs HasLowAccuracy.
	Low
)

// LowTolerance is that of the sums for GMRES's last iterations. They take
// less than half the time of a sum to 1e-10.
const LowTolerance = 2e-5

// IsPlanned reports whether there is a fast sum.
func (l *Potentials) IsPlanned() bool { return l.plan != nil }

// HasLowAccuracy reports whether there is also a low-accuracy sum. There is none if it would gain little.
func (l *Potentials) HasLowAccuracy() bool { return l.lowPlan != nil }

// planFor returns the sum of the given accuracy. The low-accuracy one gets its points when first used.
func (l *Potentials) planFor(accuracy Accuracy) domain.Sum {
	if accuracy == Full {
		return l.plan
	}
	if l.lowIsStale {
		l.lowPlan.SetPoints(l.Points, len(l.Points))
		l.lowIsStale = false
	}
	return l.lowPlan
}

// Replan replaces the fast sums by new ones on this machine, and keeps the time that the old ones took.
func (l *Potentials) Replan(c ewald.Config) (err error) {
	l.Times, l.lowPlan = l.Timings(), nil
	c.Comm, c.Team, c.Kernel = l.Comm, l.Team, l.Kernel
	if l.plan, err = l.Domain.NewSum(c); err == nil && c.Tolerance < LowTolerance/50 {
		c.Tolerance, c.Window = LowTolerance, ewald.KaiserBessel
		l.lowPlan, err = l.Domain.NewSum(c)
	}
	return err
}

// Timings returns the environment's times, with those of the fast sums in use added.
func (l *Potentials) Timings() model.Timings { return withPlan(withPlan(l.Times, l.plan), l.lowPlan) }

func withPlan(t model.Timings, plan domain.Sum) model.Timings {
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
