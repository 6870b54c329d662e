package jobs

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"os"

	"dropflow/internal/stokes"
	"dropflow/parallel"
)

// programBytes is about what a process takes with an empty job.
const programBytes = 32e6

// checkMemory refuses a job that could not fit this machine, before the system has to kill it. Of
// all the ranks, the given number run here.
func (j *Job) checkMemory(here, ranks int) error {
	size, err := stokes.Estimate(j.file.Problem, int(j.file.DropPoints), j.file.DropLength)
	if err != nil {
		return err
	}
	if needed, present := size.Bytes*float64(here)/float64(ranks), machineBytes(); present > 0 && needed > present {
		return fmt.Errorf("the job's %d points and its grid of %d × %d need about %.3g GB on this machine, which has %.3g GB; "+
			"use more nodes, a smaller box, fewer drops or a wider numerics.spacing", size.Points, size.Grid[0], size.Grid[1], needed/1e9, present/1e9)
	}
	return nil
}

// ranksOn counts the ranks, this one among them, that give the same name for their host. It is collective.
func ranksOn(comm *parallel.Comm, host string) (count int) {
	digest := sha256.Sum256([]byte(host))
	own := float64(binary.BigEndian.Uint64(digest[:]) >> 11) // 53 bits are exact in a sum with zeros
	hosts := make([]float64, comm.Size())
	hosts[comm.Rank()] = own
	comm.Sum(hosts)
	for _, other := range hosts {
		if other == own {
			count++
		}
	}
	return count
}

// machineBytes returns the machine's memory, or 0 if the system does not tell.
func machineBytes() float64 {
	var kilobytes float64
	if text, err := os.ReadFile("/proc/meminfo"); err == nil {
		_, _ = fmt.Sscanf(string(text), "MemTotal: %f kB", &kilobytes)
	}
	return 1024 * kilobytes
}
