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

// Level chooses among the fast sums. Those after Full are for the products of inexact GMRES (method.md, "Sums of low accuracy").
type Level int

// The accuracies. Full is the tolerance that the sum was planned for. Unrounded is that too, but in thin
// films it also makes up for the rounding of the nodes.
const (
	Unrounded Level = iota - 1
	Full
	Low
	Lowest
)

// lowTolerance is that of the Low sum. It is the tightest in single precision, and takes less than half the time of a sum to 1e-10.
const lowTolerance = 1e-5

func (a Level) tolerance() float64 {
	return [...]float64{Low: lowTolerance, Lowest: 1e-2}[a]
}

// Error returns the RMS error of a sum of low accuracy, which is well below the largest that its plan allows. It is 0 for the others.
func (a Level) Error() float64 { return max(a, Full).tolerance() / 4 }

// Within returns the lowest accuracy, down to the given one, whose error is allowed. A sum that would gain
// little on the full one is passed over.
func (l *Potentials) Within(allowed float64, lowest Level) Level {
	for a := lowest; a > Full; a-- {
		if a.Error() < allowed && a.tolerance() > 5*l.config.Tolerance {
			return a
		}
	}
	return Full
}

// A plan is a fast sum, which is made and given the points only when it is used.
type plan struct {
	domain.Sum
	idle int // how many sets of points have come since it was last used
}

// IsPlanned reports whether there is a fast sum.
func (l *Potentials) IsPlanned() bool { return l.plans[Full].Sum != nil }

// Replan replaces the fast sums by new ones on this machine.
func (l *Potentials) Replan(c ewald.Config) (err error) {
	for a := range l.plans {
		l.release(&l.plans[a])
	}
	c.Comm, c.Team, c.Kernel = l.Comm, l.Team, l.Kernel
	l.config = c
	l.plans[Full].Sum, err = l.Domain.NewSum(c)
	return err
}

// planFor returns the sum of the given accuracy, for the present points.
func (l *Potentials) planFor(level Level) domain.Sum {
	p := &l.plans[level]
	if p.Sum == nil {
		c := l.config
		c.Tolerance, c.Window = level.tolerance(), ewald.KaiserBessel
		sum, err := l.Domain.NewSum(c)
		if err != nil { // the full sum, which is more demanding, has been made
			return l.planFor(Full)
		}
		*p = plan{Sum: sum, idle: 1}
	}
	if p.idle > 0 {
		domain.SetPoints(p.Sum, l.Lattice, l.Points, len(l.Points))
		p.idle = 0
	}
	return p.Sum
}

// outdatePlans notes that the points have changed, and frees the sums of low accuracy that are no longer in use.
func (l *Potentials) outdatePlans() {
	const patience = 24
	for a := range l.plans {
		l.plans[a].idle++
		if Level(a) != Full && l.plans[a].idle > patience {
			l.release(&l.plans[a])
		}
	}
}

// release lets go of a sum, and keeps the time that it took.
func (l *Potentials) release(p *plan) {
	l.Times, *p = withPlan(l.Times, p.Sum), plan{idle: 1}
}

// Timings returns the environment's times, with those of the fast sums in use added.
func (l *Potentials) Timings() model.Timings {
	t := l.Times
	for _, p := range l.plans {
		t = withPlan(t, p.Sum)
	}
	return t
}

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
