package parallel

import (
	"os"
	"strconv"
	"sync"
)

// Start returns this process's communicator: MPI's if mpirun, mpiexec or srun started several
// ranks, and otherwise that of a rank alone, without starting MPI. A launcher that does not match
// the MPI library is an error. Call it from the main goroutine, Close the result, and end with [Exit].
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
	p := process{comm: Single()}
	own := allowedCores()
	here := node{ranks: 1, share: shareOfCores(own, own)}
	if from, found := findLauncher(os.Getenv); found {
		if p.comm, here, p.err = joinRanks(from); p.err != nil {
			return process{cores: 1, err: p.err}
		}
	}
	p.cores = here.threads(os.Getenv, cgroupQuota(os.DirFS("/")))
	return p
})

// A launcher is what the environment says of the program that started this one.
type launcher struct {
	name       string
	rank, size int // size is 0 if it does not say
}

// findLauncher reports whether this process is one of several. SLURM_NTASKS proves nothing, since
// a batch script has it too, and srun comes late because mpirun starts its daemons with it.
func findLauncher(getenv func(string) string) (launcher, bool) {
	for _, known := range []struct{ name, rank, size string }{
		{"Open MPI's mpirun", "OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
		{"a PMI launcher (MPICH's mpiexec, or srun --mpi=pmi2)", "PMI_RANK", "PMI_SIZE"},
		{"srun", "SLURM_PROCID", "SLURM_STEP_NUM_TASKS"},
	} {
		if size := positive(getenv(known.size)); size > 0 {
			return launcher{known.name, positive(getenv(known.rank)), size}, size > 1
		}
	}
	rank := getenv("PMIX_RANK")
	return launcher{name: "a PMIx launcher", rank: positive(rank)}, rank != ""
}

// positive returns the number in text, or 0 if it holds no positive one.
func positive(text string) int {
	n, err := strconv.Atoi(text)
	if err != nil {
		return 0
	}
	return max(n, 0)
}
