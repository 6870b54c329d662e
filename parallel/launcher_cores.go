package parallel

import (
	"io/fs"
	"math"
	"path"
	"strings"
)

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

// cgroupQuota returns the cores' worth of time that this process's control groups allow, or +Inf.
// The runtime's own reading will not do: it rounds up, and never below two.
func cgroupQuota(root fs.FS) float64 {
	read := func(elements ...string) string {
		text, _ := fs.ReadFile(root, path.Join(elements...)) // a missing file sets no limit
		return string(text)
	}
	const mount = "sys/fs/cgroup"
	quota := math.Inf(1)
	for line := range strings.Lines(read("proc/self/cgroup")) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) < 3 {
			continue
		}
		for group, last := path.Join("/", fields[2]), ""; group != last; group, last = path.Dir(group), group {
			folder := path.Join(mount, fields[1], group)
			// Version 2 has one file, "quota period"; version 1 has a file for each.
			limit := strings.Fields(read(folder, "cpu.max") + read(folder, "cpu.cfs_quota_us") + read(folder, "cpu.cfs_period_us"))
			if len(limit) == 2 && positive(limit[0]) > 0 {
				quota = min(quota, float64(positive(limit[0]))/float64(positive(limit[1])))
			}
		}
	}
	return quota
}
