package jobs

import (
	"fmt"
	"os"

	"dropflow/internal/stokes"
)

// programBytes is about what a process takes with an empty job.
const programBytes = 32e6

// checkMemory refuses a job whose share for one rank could not fit this machine, before the system
// has to kill it.
func (j *Job) checkMemory(ranks int) error {
	size, err := stokes.Estimate(j.file.Problem, int(j.file.DropPoints), j.file.DropLength)
	if err != nil {
		return err
	}
	if needed, present := size.Bytes/float64(ranks), machineBytes(); present > 0 && needed > present {
		return fmt.Errorf("the job's %d points and its grid of %d × %d need about %.3g GB on each rank, but this machine has %.3g GB; "+
			"use more nodes, a smaller box, fewer drops or a wider numerics.spacing", size.Points, size.Grid[0], size.Grid[1], needed/1e9, present/1e9)
	}
	return nil
}

// machineBytes returns the machine's memory, or 0 if the system does not tell.
func machineBytes() float64 {
	var kilobytes float64
	if text, err := os.ReadFile("/proc/meminfo"); err == nil {
		_, _ = fmt.Sscanf(string(text), "MemTotal: %f kB", &kilobytes)
	}
	return 1024 * kilobytes
}
