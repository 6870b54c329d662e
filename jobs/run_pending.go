package jobs

import (
	"dropflow/internal/model"
	"dropflow/kernels"
	"dropflow/parallel"
)

type timedSolver interface {
	model.Solver
	Timings() model.Timings
}

func newSolver(*model.Problem, *parallel.Comm, *parallel.Team, kernels.Level) timedSolver {
	panic("the solver is not built yet")
}
