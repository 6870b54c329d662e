package launch

import (
	"fmt"
	"os"
	"strings"
	"testing"
)

func environment(settings string) func(string) string {
	values := map[string]string{}
	for setting := range strings.FieldsSeq(settings) {
		name, value, _ := strings.Cut(setting, "=")
		values[name] = value
	}
	return func(name string) string { return values[name] }
}

func TestFind(t *testing.T) {
	const shell = "SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=0 SLURM_PTY_PORT=4000 "
	for _, c := range []struct {
		settings string
		usesMPI  bool
		size     int
	}{
		{"", false, 0},
		{"SLURM_NTASKS=4 SLURM_PROCID=0", false, 0},
		{"OMPI_COMM_WORLD_SIZE=1 PMIX_RANK=0", false, 1},
		{"OMPI_COMM_WORLD_SIZE=8 PMIX_RANK=3 SLURM_STEP_NUM_TASKS=2", true, 8},
		{"PMI_SIZE=3 SLURM_STEP_NUM_TASKS=1", true, 3},
		{"SLURM_STEP_NUM_TASKS=4", true, 4},
		{"PMIX_RANK=0", true, 0},
		{"PMI_SIZE=many", false, 0},
		{"PMI_PORT=node:4000 PMI_ID=0", true, 0},
		{"PMI_PORT=node:4000 PMI_ID=2 SLURM_STEP_NUM_TASKS=1", true, 0},
		{"MV2_COMM_WORLD_SIZE=6 PMI_PORT=node:4000", true, 6},
		{"PALS_RANKID=0", true, 0},
		{shell, false, 0},
		{shell + "PMI_SIZE=4 PMIX_RANK=0 PALS_RANKID=0", false, 0},
		{shell + "OMPI_COMM_WORLD_SIZE=2", true, 2},
		{shell + "SLURM_PROCID=1", true, 4},
		{shell + fmt.Sprint("SLURM_TASK_PID=", os.Getpid()), true, 4},
		{shell + "DROPFLOW_MPI=on", true, 4},
		{"DROPFLOW_MPI=on", true, 0},
		{"DROPFLOW_MPI=off OMPI_COMM_WORLD_SIZE=8", false, 0},
		{"DROPFLOW_MPI=auto OMPI_COMM_WORLD_SIZE=8", true, 8},
	} {
		if got, err := Find(environment(c.settings)); err != nil || got.UsesMPI != c.usesMPI || got.Size != c.size {
			t.Errorf("%q: got %+v (%v), want MPI %v and size %d", c.settings, got, err, c.usesMPI, c.size)
		}
	}
	if _, err := Find(environment("DROPFLOW_MPI=maybe")); err == nil || !strings.Contains(err.Error(), "on, off or auto") {
		t.Errorf("a bad switch gave %v", err)
	}
}

func TestRanksThatBelieveThemselvesAloneAreNoticed(t *testing.T) {
	for settings, alone := range map[string]bool{
		"PMI_SIZE=2":                      false,
		"PMIX_RANK=1":                     false,
		"PALS_RANKID=0 PALS_LOCAL_SIZE=2": false,
		"PALS_RANKID=0 PALS_LOCAL_SIZE=1": true,
		"DROPFLOW_MPI=on":                 true,
	} {
		if l, _ := Find(environment(settings)); l.Started(1) != alone || !l.Started(2) {
			t.Errorf("%q: one rank is accepted: %v; two: %v", settings, l.Started(1), l.Started(2))
		}
	}
}
