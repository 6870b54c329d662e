// Package jobs reads, checks and runs dropflow's job files.
package jobs

import (
	"fmt"
	"os"

	"dropflow/internal/model"
	"dropflow/internal/ranks"
	"dropflow/internal/ranks/collectives"
	"dropflow/jobs/internal/jobfile"
	"dropflow/parallel"
)

// Job is a job file that has been read and found valid.
type Job struct {
	file     *jobfile.File
	isShared bool // only rank 0 has its text and its drops
}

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
	return &Job{file: file}, nil
}

// LoadOn is [Load] for a job that is to run on the given ranks, and on no others. Only rank 0 reads it, checks it and places
// its drops, which for a large job spares every other rank much time and memory. It is collective, and all ranks get the same error.
// Of the job's methods, the other ranks may call only those that take [Options].
func LoadOn(comm *parallel.Comm, path string, overrides ...string) (*Job, error) {
	var job *Job
	outline, err := collectives.FromFirst(comm, func() (outline jobfile.Outline, err error) {
		if job, err = Load(path, overrides...); err != nil {
			return outline, err
		}
		return job.file.Outline(), nil
	})
	if err != nil {
		return nil, err
	}
	if comm.Rank() > 0 {
		job = &Job{}
		if _, err = os.Stat(path); err == nil { // or else this rank was meant for another job
			job.file, err = outline.File()
		}
	}
	job.isShared = true
	return job, collectives.Agree(comm, err)
}

// drops returns this rank's share of the job's own drops and particles. It is collective.
func (j *Job) drops(comm *parallel.Comm) (own []model.Drop, err error) {
	if !j.isShared {
		return j.file.Drops(comm.Rank(), comm.Size())
	}
	for to := range comm.Size() { // one share at a time, so that rank 0 never holds the points of all
		var share []model.Drop
		if comm.Rank() == 0 && err == nil {
			share, err = j.file.Drops(to, comm.Size())
		}
		own = append(own, ranks.Migrate(comm, share, func(*model.Drop) int { return to }, (*model.Drop).Code)...)
	}
	return own, err
}
