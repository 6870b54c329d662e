//go:build nompi

package parallel

import (
	"strings"
	"testing"

	"dropflow/internal/ranks/launch"
)

func TestBuildWithoutMPIRefusesSeveralRanks(t *testing.T) {
	from, _ := launch.Find(func(name string) string { return map[string]string{"SLURM_STEP_NUM_TASKS": "2"}[name] })
	if _, _, err := joinRanks(from); err == nil || !strings.Contains(err.Error(), "srun asks for MPI") {
		t.Errorf("got %v", err)
	}
}
