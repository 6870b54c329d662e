// Package naming knows what the files in a run's folder are called, and the index that lists them for ParaView.
package naming

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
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

// A Saved is the file of one step in a series.
type Saved struct {
	Series Series
	Step   int
}

// Name returns the file's name.
func (s Saved) Name() string { return s.Series.Name(s.Step) }

// Parse is the inverse of Name, for the series of a run.
func Parse(name string) (Saved, bool) {
	prefix, digits, _ := strings.Cut(strings.TrimSuffix(name, ".hdf"), "_")
	step, err := strconv.Atoi(digits)
	s := Saved{Series(prefix + "_"), step}
	return s, err == nil && step >= 0 && name == s.Name() && (s.Series == Snapshots || s.Series == Checkpoints)
}

// List returns the files of some series in a folder, or of both if none is given. They are in order of step, and a step's snapshot comes last.
func List(folder string, only ...Series) (files []Saved, err error) {
	entries, err := os.ReadDir(folder)
	for _, entry := range entries {
		if file, ok := Parse(entry.Name()); ok && (only == nil || slices.Contains(only, file.Series)) {
			files = append(files, file)
		}
	}
	slices.SortStableFunc(files, func(a, b Saved) int { return a.Step - b.Step })
	return files, err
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
func IndexText(run string, files []Entry) io.Reader {
	// ParaView needs a list even if it is empty, and nil would be written as null.
	text, _ := json.Marshal(FileSeries{"1.0", run, append([]Entry{}, files...)}) // a run's times are finite
	return bytes.NewReader(append(text, '\n'))
}

// ReadIndex returns the index of a run's folder, or an empty one if it cannot be read.
func ReadIndex(folder string) (index FileSeries) {
	text, err := os.ReadFile(filepath.Join(folder, Index))
	if err != nil || json.Unmarshal(text, &index) != nil {
		return FileSeries{}
	}
	return index
}
