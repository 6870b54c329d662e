package parallel

import (
	"os"
	"sync"

	"dropflow/internal/ranks/launch"
)

// Start returns this process's communicator: MPI's if mpirun, mpiexec or srun started several
// ranks, and otherwise that of a rank alone, without starting MPI. A launcher that does not match
// the MPI library is an error. DROPFLOW_MPI=on or off in the environment overrules the choice.
// Call it from the main goroutine, Close the result, and end with [Exit].
func Start() (*Comm, error) {
	p := thisProcess()
	return p.comm, p.err
}

// Cores returns the number of threads that this rank should use: its part of the cores that it may
// run on, within any cgroup quota, SLURM allocation and GOMAXPROCS. It implies [Start].
func Cores() int { return thisProcess().cores }

type process struct {
	comm  *Comm
	cores int
	err   error
}

// MPI can be started only once in a process.
var thisProcess = sync.OnceValue(func() process {
	from, err := launch.Find(os.Getenv)
	own := launch.AllowedCores()
	comm, share := Single(), launch.ShareOfCores(own, own)
	if err == nil && from.UsesMPI {
		comm, share, err = joinRanks(from)
	}
	if err != nil {
		return process{cores: 1, err: err}
	}
	return process{comm: comm, cores: launch.Threads(share, comm.onNode)}
})
