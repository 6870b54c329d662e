package slurm

import (
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"time"
)

var unfitForName = regexp.MustCompile(`[^\w.+-]`)

// directives returns the options of sbatch. The user's own come last, and so prevail.
func (p *plan) directives() []string {
	lines := []string{"--job-name=" + unfitForName.ReplaceAllString(filepath.Base(p.Folder), "_")}
	lines = append(lines, p.resources()...)
	if memory := p.memoryOption(); memory != "" {
		lines = append(lines, memory)
	}
	if arrays := p.arrays(); arrays != nil {
		lines = append(lines, arrays[0].Option())
	}
	lines = append(lines, fmt.Sprintf("--signal=B:USR1@%d", p.warning()/time.Second), "--requeue", "--open-mode=append")
	return append(lines, p.Options...)
}

// resources returns the options that stand for the request's own fields.
func (p *plan) resources() (lines []string) {
	for _, setting := range []struct {
		name  string
		value any
	}{{"nodes", p.Nodes}, {"ntasks", p.Tasks}, {"cpus-per-task", p.CPUsPerTask}, {"partition", p.Partition}, {"account", p.Account}} {
		if setting.value != 0 && setting.value != "" {
			lines = append(lines, "--"+setting.name+"="+quoteDirective(fmt.Sprint(setting.value)))
		}
	}
	if slurmTime.MatchString(p.Time) || p.Time != "" && p.limit == 0 {
		lines = append(lines, "--time="+p.Time)
	} else if p.limit > 0 {
		lines = append(lines, fmt.Sprintf("--time=%d:%02d:00", p.limit/time.Hour, p.limit%time.Hour/time.Minute))
	}
	return lines
}

// warning returns the time that a job is given to save before its limit, wherever that was set.
func (p *plan) warning() time.Duration {
	warning, asked := 5*time.Minute, p.settings()
	for _, name := range []string{"time", "time-min"} {
		if limit, err := parseLimit(asked[name]); err == nil && limit > 0 { // sbatch reports a bad one
			warning = min(warning, limit/4)
		}
	}
	return warning
}

// memoryOption returns the request for memory, or "" if the user has made one. It is by the CPU,
// since SLURM decides how many ranks share a node.
func (p *plan) memoryOption() string {
	const (
		mebibyte     = 1 << 20
		growth       = 4              // refinement adds points as a run goes on
		bytesPerRank = 512 * mebibyte // MPI's buffers, SLURM's own process, and room for a small job to grow further
	)
	asked := p.settings()
	if p.memory == 0 || asked.has("mem") || asked.has("mem-per-cpu") || asked.has("mem-per-gpu") {
		return ""
	}
	// With a value such as "user", the node is still shared with other jobs.
	if sharing, set := asked["exclusive"]; set && (sharing == "" || sharing == "exclusive") {
		return "--mem=0"
	}
	ranks := asked.count("nodes") * asked.count("ntasks-per-node")
	if asked.has("ntasks") {
		ranks = asked.count("ntasks")
	}
	perRank := bytesPerRank + growth*p.memory/float64(ranks)
	return fmt.Sprintf("--mem-per-cpu=%.0fM", math.Ceil(perRank/float64(asked.count("cpus-per-task"))/mebibyte))
}
