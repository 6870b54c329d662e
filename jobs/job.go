// Package jobs reads, checks and runs dropflow's job files.
package jobs

import (
	"errors"

	"dropflow/internal/model"
	"dropflow/parallel"
)

// Job is a job file that has been read and found valid.
type Job struct {
	problem  *model.Problem
	schedule model.Schedule
	start    string // the path of [start] snapshot, or ""
}

var errNoReader = errors.New("job files cannot be read yet")

// Load reads and checks a job file. Each override is "key=value".
func Load(path string, overrides ...string) (*Job, error) { return nil, errNoReader }

func (j *Job) drops(comm *parallel.Comm) ([]model.Drop, error) { return nil, errNoReader }

func (j *Job) standalone() (text []byte, files map[string][]byte) { return nil, nil }

func (j *Job) physicsDifference(other *Job) (key string) { return "" }

func (j *Job) checkStart(drops []model.Drop) error { return errNoReader }
