package launch

import (
	"os"
	"runtime"
	"strings"
)

// maxCores is the most cores of one node that are told apart.
const maxCores = 1024

// ShareOfCores divides each core that this rank may use among the ranks that may use it. That
// serves unbound ranks, ranks bound to cores, and mpirun's default of several to a socket.
func ShareOfCores(own, users []int32) float64 {
	share := 0.0
	for core, allowed := range own {
		if allowed > 0 {
			share += 1 / float64(users[core])
		}
	}
	return share
}

// Threads returns the number that a rank should use, given its share of the cores and the ranks on its node.
func Threads(share float64, ranks int) int {
	return threads(share, ranks, os.Getenv, coreQuota(os.DirFS("/")))
}

// threads applies the limits that affinity does not show. The quota is that of the whole node.
func threads(share float64, ranks int, getenv func(string) string, quota float64) int {
	cores := min(share, quota/float64(ranks))
	if allocated := count(getenv("SLURM_CPUS_ON_NODE")); allocated > 0 {
		cores = min(cores, float64(allocated)/float64(ranks))
	}
	for _, name := range []string{"SLURM_CPUS_PER_TASK", "GOMAXPROCS"} {
		if limit := count(getenv(name)); limit > 0 {
			cores = min(cores, float64(limit))
		}
	}
	return max(int(cores+1e-9), 1)
}

// AllowedCores returns 1 for each core of the node that this process may run on, and 0 for the rest.
func AllowedCores() []int32 {
	status, _ := os.ReadFile("/proc/self/status") // only Linux binds processes
	return parseAffinity(string(status), runtime.NumCPU())
}

// parseAffinity reads a line such as "Cpus_allowed_list: 0-3,8", keeping at most online cores.
func parseAffinity(status string, online int) []int32 {
	list := "0-1023"
	if _, rest, found := strings.Cut(status, "Cpus_allowed_list:"); found {
		list, _, _ = strings.Cut(rest, "\n")
	}
	allowed := make([]int32, maxCores)
	for span := range strings.SplitSeq(strings.TrimSpace(list), ",") {
		first, last, _ := strings.Cut(span, "-")
		for core := count(first); core <= max(count(first), count(last)) && online > 0; core++ {
			allowed[core%maxCores] = 1
			online--
		}
	}
	return allowed
}
