//go:build nompi

package parallel

import (
	"strings"
	"testing"
)

func TestBuildWithoutMPIRefusesSeveralRanks(t *testing.T) {
	from, _ := findLauncher(environment("SLURM_STEP_NUM_TASKS=2"))
	if _, _, err := joinRanks(from); err == nil || !strings.Contains(err.Error(), "srun started several copies") {
		t.Errorf("got %v", err)
	}
}
