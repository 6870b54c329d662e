package launch

import (
	"io/fs"
	"math"
	"path"
	"strconv"
	"strings"
)

// coreQuota returns the cores' worth of time that the control groups of a container or a scheduler allow, or +Inf.
// The runtime's own reading will not do: it rounds up, and never below two.
func coreQuota(root fs.FS) float64 {
	cores := math.Inf(1)
	for _, folder := range folders(root) {
		// Version 2 has one file, "quota period"; version 1 has a file for each.
		if limit := numbers(root, folder, "cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us"); len(limit) == 2 {
			cores = min(cores, limit[0]/limit[1])
		}
	}
	return cores
}

// MemoryLimit returns the bytes that the control groups allow, or +Inf. It takes the root of the file system.
func MemoryLimit(root fs.FS) float64 {
	bytes := math.Inf(1)
	for _, folder := range folders(root) {
		for _, limit := range numbers(root, folder, "memory.max", "memory.limit_in_bytes") {
			bytes = min(bytes, limit)
		}
	}
	return bytes
}

// folders returns those of this process's groups and of their ancestors, whose limits hold too.
func folders(root fs.FS) (found []string) {
	groups, _ := fs.ReadFile(root, "proc/self/cgroup") // only Linux has them
	for line := range strings.Lines(string(groups)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) < 3 {
			continue
		}
		for group, last := path.Join("/", fields[2]), ""; group != last; group, last = path.Dir(group), group {
			found = append(found, path.Join("sys/fs/cgroup", fields[1], group))
		}
	}
	return found
}

// numbers returns the positive numbers in some files. A missing file, "max" and −1 all mean no limit.
func numbers(root fs.FS, folder string, names ...string) (found []float64) {
	for _, name := range names {
		text, _ := fs.ReadFile(root, path.Join(folder, name))
		for word := range strings.FieldsSeq(string(text)) {
			if number, err := strconv.ParseFloat(word, 64); err == nil && number > 0 {
				found = append(found, number)
			}
		}
	}
	return found
}
