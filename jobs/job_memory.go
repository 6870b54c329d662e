package jobs

import (
	"fmt"
	"os"

	"dropflow/jobs/internal/jobfile"
)

// checkMemory refuses a job whose share for one rank could not fit this machine, before the system
// has to kill it.
func (j *Job) checkMemory(ranks int) error {
	var kilobytes float64
	if text, err := os.ReadFile("/proc/meminfo"); err == nil {
		_, _ = fmt.Sscanf(string(text), "MemTotal: %f kB", &kilobytes) // it stays 0 if unknown
	}
	needed, present := j.file.LeastPoints*jobfile.BytesPerPoint/float64(ranks), 1024*kilobytes
	if present > 0 && needed > present {
		return fmt.Errorf("the job's %.3g points need at least %.3g GB on each of %d ranks, but this machine has %.3g GB; "+
			"use more nodes, fewer drops or a wider numerics.spacing", j.file.LeastPoints, needed/1e9, ranks, present/1e9)
	}
	return nil
}
