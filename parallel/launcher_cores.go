package parallel

// maxCores is the most cores of one node that are told apart.
const maxCores = 1024

// A node is the machine that a rank runs on.
type node struct {
	ranks int     // how many run there
	share float64 // the cores that fall to this one
}

// shareOfCores divides each core that this rank may use among the ranks that may use it. That
// serves unbound ranks, ranks bound to cores, and mpirun's default of several to a socket.
func shareOfCores(own, users []int32) float64 {
	share := 0.0
	for core, allowed := range own {
		if allowed > 0 {
			share += 1 / float64(users[core])
		}
	}
	return share
}

// threads applies the limits that affinity does not show. The quota is that of the whole node.
func (n node) threads(getenv func(string) string, quota float64) int {
	cores := min(n.share, quota/float64(n.ranks))
	if allocated := positive(getenv("SLURM_CPUS_ON_NODE")); allocated > 0 {
		cores = min(cores, float64(allocated)/float64(n.ranks))
	}
	for _, name := range []string{"SLURM_CPUS_PER_TASK", "GOMAXPROCS"} {
		if limit := positive(getenv(name)); limit > 0 {
			cores = min(cores, float64(limit))
		}
	}
	return max(int(cores+1e-9), 1)
}
