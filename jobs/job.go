// Package jobs reads, checks and runs dropflow's job files.
package jobs

import (
	"fmt"

	"dropflow/jobs/internal/jobfile"
)

// Job is a job file that has been read and found valid.
type Job struct{ file *jobfile.File }

// Load reads and checks a job file. Each override is "key=value", as for dropflow run --set.
// The error lists every fault, one to a line, each with its file, line and key.
func Load(path string, overrides ...string) (*Job, error) {
	file, err := jobfile.Read(path, overrides)
	if err != nil {
		return nil, err
	}
	if file.NeedsRadius() {
		radius, err := smallestRadius(file.Start)
		if err != nil {
			return nil, fmt.Errorf("%s: start.snapshot: %w", path, err)
		}
		if key, why := file.SetLengths(radius); key != "" {
			return nil, fmt.Errorf("%s: %s: %s", path, key, why)
		}
	}
	return &Job{file}, nil
}
