package bench

import (
	"context"
	"embed"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

//go:embed *.toml breadth/*.toml
var jobFiles embed.FS

// Job is a whole run to be timed.
type Job struct {
	Name    string
	Threads int
	file    string // among jobFiles
	// settings are given to --set.
	settings []string
	// accuracy compares the run in a folder with a known answer. It is nil if there is none.
	accuracy func(folder string) ([]Check, error)
}

// JobResult is how long a job's whole process took, and how accurate it was.
type JobResult struct {
	Name    string  `json:"name"`
	Threads int     `json:"threads"`
	Kernel  string  `json:"kernel"`
	Seconds float64 `json:"seconds"`
	InY     float64 `json:"y"`
	Checks  []Check `json:"checks,omitempty"`
}

// Jobs returns the benchmark jobs. They are kept apart from the examples, which may change.
func Jobs() []Job {
	variant := func(name string, accuracy func(string) ([]Check, error), settings ...string) Job {
		return Job{Name: name, Threads: 1, file: "emulsion.toml", settings: settings, accuracy: accuracy}
	}
	jobs := []Job{
		{Name: "constriction", Threads: 2, file: "constriction.toml"},
		{Name: "suspension", Threads: 1, file: "suspension.toml"},
		{Name: "channel", Threads: 2, file: "channel.toml"},
		variant("emulsion", emulsionAccuracy("plain", 1e-6)),
		variant("emulsion-loose", emulsionAccuracy("plain", 1e-4), "time.tolerance=1e-4"),
		variant("emulsion-ca0.02", emulsionAccuracy("low_capillary", 1e-6), "flow.capillary=0.02"),
		variant("emulsion-ca0.002", nil, "flow.capillary=0.002"),
		variant("emulsion-surfactant", emulsionAccuracy("surfactant", 1e-6),
			"surfactant.elasticity=0.3", "surfactant.peclet=100", "suspension.0.viscosity_ratio=3"),
		{Name: "slug", Threads: 1, file: "slug.toml", accuracy: slugAccuracy},
	}
	// The jobs in breadth are one of each kind that users run.
	files, _ := fs.Glob(jobFiles, "breadth/*.toml") // the pattern is well formed
	for _, file := range files {
		jobs = append(jobs, Job{Name: strings.TrimSuffix(path.Base(file), ".toml"), Threads: 1, file: file})
	}
	return jobs
}

// Write writes the jobs' files in a folder, and returns the path of this one's.
func (j Job) Write(folder string) (string, error) {
	return filepath.Join(folder, j.file), os.CopyFS(folder, jobFiles)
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
	run := filepath.Join(folder, "run")
	arguments := []string{"run", file, "--output", run, "--quiet", "--threads", strconv.Itoa(j.Threads), "--kernel", kernel}
	for _, setting := range j.settings {
		arguments = append(arguments, "--set", setting)
	}
	start := time.Now()
	output, err := exec.CommandContext(ctx, program, arguments...).CombinedOutput()
	if err != nil {
		return JobResult{}, fmt.Errorf("the %s job failed: %w\n%s", j.Name, err, output)
	}
	seconds := time.Since(start).Seconds()
	result := JobResult{Name: j.Name, Threads: j.Threads, Kernel: kernel, Seconds: seconds, InY: seconds / yardstick.Seconds()}
	if j.accuracy != nil {
		result.Checks, err = j.accuracy(run)
	}
	return result, err
}
