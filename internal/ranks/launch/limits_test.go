package launch

import (
	"math"
	"testing"
	"testing/fstest"
)

func TestLimits(t *testing.T) {
	unlimited := math.Inf(1)
	for name, c := range map[string]struct {
		files         map[string]string
		cores, memory float64
	}{
		"none": {nil, unlimited, unlimited},
		"unlimited": {map[string]string{
			"proc/self/cgroup":         "0::/\n",
			"sys/fs/cgroup/cpu.max":    "max 100000\n",
			"sys/fs/cgroup/memory.max": "max\n",
		}, unlimited, unlimited},
		"a parent's limit": {map[string]string{
			"proc/self/cgroup":                  "0::/job/task\n",
			"sys/fs/cgroup/job/task/cpu.max":    "400000 100000\n",
			"sys/fs/cgroup/job/cpu.max":         "150000 100000\n",
			"sys/fs/cgroup/job/task/memory.max": "max\n",
			"sys/fs/cgroup/job/memory.max":      "4000000000\n",
		}, 1.5, 4e9},
		"version 1, in a container": {map[string]string{
			"proc/self/cgroup":                            "5:memory:/docker/x\n4:cpu,cpuacct:/docker/x\n",
			"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us":  "100000\n",
			"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us": "100000\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes":  "2000000000\n",
		}, 1, 2e9},
	} {
		root := fstest.MapFS{}
		for file, text := range c.files {
			root[file] = &fstest.MapFile{Data: []byte(text)}
		}
		if cores, memory := coreQuota(root), MemoryLimit(root); cores != c.cores || memory != c.memory {
			t.Errorf("%s: %g cores and %g bytes, want %g and %g", name, cores, memory, c.cores, c.memory)
		}
	}
}
