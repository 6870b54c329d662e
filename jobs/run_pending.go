package jobs

import (
	"path/filepath"

	"dropflow/internal/folder"
	"dropflow/internal/model"
	"dropflow/internal/naming"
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

func parseSaved(saved *folder.Saved) (*Job, error) {
	return Load(filepath.Join(filepath.Dir(saved.Path), naming.Job))
}
