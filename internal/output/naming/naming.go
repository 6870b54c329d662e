// Package naming knows what the files in a run's folder are called.
package naming

import (
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
)

// Files that a run's folder, or for Cases a sweep's, has one of.
const (
	Job    = "job.toml"
	Index  = "run.hdf.series"
	Steps  = "steps.csv"
	Events = "events.csv"
	Cases  = "cases.csv"
)

// Series is a family of HDF5 files that are numbered by step.
type Series string

// The two series of a run.
const (
	Snapshots   Series = "step_"
	Checkpoints Series = "checkpoint_"
)

// Name returns the name of the file of a step.
func (s Series) Name(step int) string { return fmt.Sprintf("%s%08d.hdf", s, step) }

// Step is the inverse of Name.
func (s Series) Step(name string) (step int, ok bool) {
	step, err := strconv.Atoi(strings.TrimSuffix(strings.TrimPrefix(name, string(s)), ".hdf"))
	return step, err == nil && step >= 0 && name == s.Name(step)
}

// Steps returns, in order, the steps that have a file in the folder.
func (s Series) Steps(folder string) ([]int, error) {
	entries, err := os.ReadDir(folder)
	var steps []int
	for _, entry := range entries {
		if step, ok := s.Step(entry.Name()); ok {
			steps = append(steps, step)
		}
	}
	slices.Sort(steps)
	return steps, err
}
