// Package jobs reads, checks and runs dropflow's job files.
package jobs

import (
	"fmt"
	"math"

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
	if contact := file.Problem.Contact; contact != nil && contact.Range == 0 {
		radius, err := smallestRadius(file.Start)
		if err != nil {
			return nil, fmt.Errorf("%s: start.snapshot: %w", path, err)
		}
		contact.Range = radius / 10
		if math.IsInf(radius, 1) {
			file.Problem.Contact = nil
		}
	}
	return &Job{file}, nil
}
