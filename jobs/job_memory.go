package jobs

import (
	"fmt"
	"os"

	"dropflow/internal/model"
	"dropflow/internal/ranks/collectives"
	"dropflow/internal/ranks/launch"
	"dropflow/internal/stokes"
	"dropflow/parallel"
)

// programBytes is about what a process takes with an empty job.
const programBytes = 32e6

// Memory returns about how many bytes all ranks together need at the start. Unlike [Job.Plan], it
// places no drops, and so is quick.
func (j *Job) Memory() (float64, error) {
	if j.file.Start != "" { // only the snapshot knows the drops
		plan, err := j.Plan()
		if err != nil {
			return 0, err
		}
		return plan.Memory, nil
	}
	size, err := j.estimate(j.file.Problem, int(j.file.DropPoints), j.file.DropLength)
	return programBytes + size.Bytes, err
}

// estimate sizes the solver. In a foam it adds the terms of [contact] that link each point to those across its film.
func (j *Job) estimate(problem *model.Problem, dropPoints int, dropLength float64) (stokes.Size, error) {
	const bytesPerFilmPoint = 2000
	size, err := stokes.Estimate(problem.WithDeepSlab(), dropPoints, dropLength)
	if j.file.Foam && problem.Contact != nil {
		size.Bytes += bytesPerFilmPoint * float64(dropPoints)
	}
	return size, err
}

// checkMemory refuses a job that could not fit this machine or its control group, before the system
// has to kill it. It is collective.
func (j *Job) checkMemory(comm *parallel.Comm) error {
	size, err := collectives.FromFirst(comm, func() (stokes.Size, error) {
		return j.estimate(j.file.Problem, int(j.file.DropPoints), j.file.DropLength)
	})
	if err != nil {
		return err
	}
	return checkFit(size, comm.RanksOnNode(), comm.Size())
}

// checkFit does that for a machine on which so many of all the ranks run.
func checkFit(size stokes.Size, here, ranks int) error {
	needed := size.Bytes * float64(here) / float64(ranks)
	need := fmt.Sprintf("the job's %d points and its grid of %d × %d need about %.3g GB on this machine",
		size.Points, size.Grid[0], size.Grid[1], needed/1e9)
	const remedies = "more nodes, a smaller box, fewer drops or a wider numerics.spacing"
	if present := machineBytes(); present > 0 && needed > present {
		return fmt.Errorf("%s, which has %.3g GB; use %s", need, present/1e9, remedies)
	}
	if allowed := launch.MemoryLimit(os.DirFS("/")); needed > allowed {
		return fmt.Errorf("%s, where the scheduler or the container allows %.3g GB; ask it for more memory, or use %s", need, allowed/1e9, remedies)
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
