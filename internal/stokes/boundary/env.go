// Package boundary holds what every part of the Stokes solver works with: the panels that curves are
// cut into, the search for the panels of any rank that are near them, and the machine they are on.
package boundary

import (
	"dropflow/internal/geometry/curve"
	"dropflow/internal/geometry/spatial"
	"dropflow/internal/model"
	"dropflow/internal/numerics/nodal"
	"dropflow/internal/numerics/quadrature"
	"dropflow/kernels"
	"dropflow/parallel"
)

// Machine is what a solver computes on.
type Machine struct {
	Comm   *parallel.Comm
	Team   *parallel.Team
	Kernel kernels.Level
	// Preparing, if not nil, is told what part of the preconditioner has been built.
	Preparing func(done float64)
}

// Env is what all parts of one solver share.
type Env struct {
	Machine
	Problem *model.Problem
	Lattice spatial.Lattice // of the configuration in hand
	Rule    *quadrature.Rule
	Times   model.Timings // without those of fast sums that are still in use
	Curves  *curve.Team
}

// NewEnv returns the environment for solving a problem on a machine.
func NewEnv(problem *model.Problem, machine Machine) Env {
	routines := nodal.For(machine.Kernel)
	return Env{Machine: machine, Problem: problem, Lattice: problem.Lattice,
		Rule: quadrature.NewRule().With(routines), Curves: curve.NewTeam(machine.Team).With(routines)}
}

// EachRun calls work for every index below n, giving the threads long runs of them.
func (e *Env) EachRun(n int, work func(i int)) { e.inRuns(n, 256, work) }

// EachPanel is the same for work that takes about a microsecond, as that on one panel does. Threads that took single
// panels would spend as long contending for them.
func (e *Env) EachPanel(n int, work func(k int)) { e.inRuns(n, 8, work) }

func (e *Env) inRuns(n, run int, work func(i int)) {
	e.Team.Each((n+run-1)/run, func(_, k int) {
		for i := k * run; i < min((k+1)*run, n); i++ {
			work(i)
		}
	})
}
