// Package jobs reads, checks and runs dropflow's job files.
package jobs

import (
	"errors"
	"fmt"
	"math"

	"dropflow/internal/folder"
	"dropflow/internal/model"
	"dropflow/internal/store"
	"dropflow/jobs/internal/jobfile"
	"dropflow/parallel"
)

// Job is a job file that has been read and found valid.
type Job struct {
	problem  *model.Problem
	schedule model.Schedule
	start    string // the path of [start] snapshot, or ""
	file     *jobfile.File
}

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
		if contact.Range = radius / 10; math.IsInf(radius, 1) {
			file.Problem.Contact = nil
		}
	}
	return &Job{file.Problem, file.Schedule, file.Start, file}, nil
}

// smallestRadius returns that of the drops that [start] names, or +Inf if there are none.
func smallestRadius(start string) (float64, error) {
	path, err := startSnapshot(start, func(string) {})
	if err != nil {
		return 0, err
	}
	file, err := store.Open(path)
	if err != nil {
		return 0, err
	}
	drops, err := file.Drops()
	area := math.Inf(1)
	for _, drop := range drops {
		area = min(area, drop.Area)
	}
	return math.Sqrt(area / math.Pi), errors.Join(err, file.Close())
}

// drops returns this rank's share of the drops that the job file describes.
func (j *Job) drops(comm *parallel.Comm) ([]model.Drop, error) {
	return j.file.Drops(comm.Rank(), comm.Size())
}

// standalone returns the job as it runs, and the files that this text names.
func (j *Job) standalone() (text []byte, files map[string][]byte) { return j.file.Text, j.file.Inputs }

// checkStart checks all the drops of [start] against the job's geometry and surfactant.
func (j *Job) checkStart(drops []model.Drop) error { return j.file.CheckStart(drops) }

// parseSaved reads the job that a snapshot was run with, from the snapshot alone.
func parseSaved(saved *folder.Saved) (jobfile.Physics, error) { return jobfile.ReadPhysics(saved.Job) }

// physicsDifference returns a key in which the job departs from the run that it is to resume, or "".
func (j *Job) physicsDifference(former jobfile.Physics) (key string) {
	return j.file.Physics().Difference(former)
}
