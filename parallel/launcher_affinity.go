package parallel

import (
	"os"
	"runtime"
	"strings"
)

// allowedCores returns 1 for each core of the node that this process may run on, and 0 for the rest.
func allowedCores() []int32 {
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
		for core := positive(first); core <= max(positive(first), positive(last)) && online > 0; core++ {
			allowed[core%maxCores] = 1
			online--
		}
	}
	return allowed
}
