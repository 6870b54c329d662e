// Package naming knows what the files in a run's folder are called, and the index that lists them for ParaView.
package naming

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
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

// Paths is like Steps, for the files themselves.
func (s Series) Paths(folder string) (paths []string, err error) {
	steps, err := s.Steps(folder)
	for _, step := range steps {
		paths = append(paths, filepath.Join(folder, s.Name(step)))
	}
	return paths, err
}

// Entry is one file of an index.
type Entry struct {
	Name string  `json:"name"`
	Time float64 `json:"time"`
}

// FileSeries is ParaView's index of files and their times, with the run's ID, which ParaView ignores.
type FileSeries struct {
	Version string  `json:"file-series-version"`
	Run     string  `json:"run_id,omitempty"`
	Files   []Entry `json:"files"`
}

// IndexText returns the contents of an index. The run may be empty.
func IndexText(run string, files []Entry) ([]byte, error) {
	// ParaView needs a list even if it is empty, and nil would be written as null.
	text, err := json.Marshal(FileSeries{"1.0", run, append([]Entry{}, files...)})
	return append(text, '\n'), err
}

// ReadIndex returns the index of a run's folder, or an empty one if it cannot be read.
func ReadIndex(folder string) (index FileSeries) {
	text, err := os.ReadFile(filepath.Join(folder, Index))
	if err != nil || json.Unmarshal(text, &index) != nil {
		return FileSeries{}
	}
	return index
}
