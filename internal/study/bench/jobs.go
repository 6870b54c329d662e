package bench

import (
	"context"
	_ "embed" // the jobs
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"time"
)

var (
	//go:embed constriction.toml
	constriction string
	//go:embed suspension.toml
	suspension string
	//go:embed channel.toml
	channel string
)

// Job is a whole run to be timed.
type Job struct {
	Name    string
	Threads int
	text    string
}

// JobResult is how long a job's whole process took.
type JobResult struct {
	Name    string  `json:"name"`
	Threads int     `json:"threads"`
	Kernel  string  `json:"kernel"`
	Seconds float64 `json:"seconds"`
	InY     float64 `json:"y"`
}

// Jobs returns the benchmark jobs. They are kept apart from the examples, which may change.
func Jobs() []Job {
	return []Job{{"constriction", 2, constriction}, Suspension(), {"channel", 2, channel}}
}

// Suspension returns the job of 2,000 drops.
func Suspension() Job { return Job{"suspension", 1, suspension} }

// Write writes the job's file in a folder, and returns its path.
func (j Job) Write(folder string) (string, error) {
	file := filepath.Join(folder, j.Name+".toml")
	return file, os.WriteFile(file, []byte(j.text), 0o600)
}

// Run runs the job by the given program, in a temporary folder.
func (j Job) Run(ctx context.Context, program, kernel string, yardstick time.Duration) (JobResult, error) {
	folder, err := os.MkdirTemp("", "dropflow-bench")
	if err != nil {
		return JobResult{}, err
	}
	defer os.RemoveAll(folder) //nolint:errcheck // only temporary files are left
	file, err := j.Write(folder)
	if err != nil {
		return JobResult{}, err
	}
	start := time.Now()
	output, err := exec.CommandContext(ctx, program, "run", file, "--output", filepath.Join(folder, "run"),
		"--quiet", "--threads", strconv.Itoa(j.Threads), "--kernel", kernel).CombinedOutput()
	if err != nil {
		return JobResult{}, fmt.Errorf("the %s job failed: %w\n%s", j.Name, err, output)
	}
	seconds := time.Since(start).Seconds()
	return JobResult{j.Name, j.Threads, kernel, seconds, seconds / yardstick.Seconds()}, nil
}
