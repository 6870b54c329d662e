// Package jobs reads, checks and runs dropflow's job files.
package jobs

import (
	"cmp"
	"os"

	"dropflow/internal/model"
	"dropflow/internal/ranks"
	"dropflow/internal/ranks/collectives"
	"dropflow/jobs/internal/jobfile"
	"dropflow/parallel"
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
	return &Job{file: file}, nil
}

// LoadOn is [Load] for a job that is to run on the given ranks, and on no others. Only rank 0 reads it, checks it and places
// its drops, which for a large job spares every other rank much time and memory. It is collective, and all ranks get the same error.
// Of the job's methods, the other ranks may call only those that take [Options].
func LoadOn(comm *parallel.Comm, path string, overrides ...string) (*Job, error) {
	var job *Job
	// Sending leaves out the bodies, which are not exported.
	sent, err := collectives.FromFirst(comm, func() (file jobfile.File, err error) {
		if job, err = Load(path, overrides...); err == nil {
			file = *job.file
			file.Text, file.Inputs = nil, nil
		}
		return file, err
	})
	if err != nil {
		return nil, err
	}
	if comm.Rank() > 0 {
		job = &Job{&sent}
		_, err = os.Stat(path) // it fails if this rank was meant for another job
		for k := range sent.Problem.Signals {
			err = cmp.Or(err, sent.Problem.Signals[k].Compile())
		}
	}
	return job, collectives.Agree(comm, err)
}

// drops returns this rank's share of the job's own drops and particles, from rank 0. It is collective.
func (j *Job) drops(comm *parallel.Comm) (own []model.Drop, err error) {
	for to := range comm.Size() { // one share at a time, so that rank 0 never holds the points of all
		var share []model.Drop
		if comm.Rank() == 0 && err == nil {
			share, err = j.file.Drops(to, comm.Size())
		}
		own = append(own, ranks.Migrate(comm, share, func(*model.Drop) int { return to }, (*model.Drop).Code)...)
	}
	return own, err
}
