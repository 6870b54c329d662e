// Package series is ParaView's index of files and their times.
package series

import (
	"encoding/json"
	"os"
)

// Entry is one file.
type Entry struct {
	Name string  `json:"name"`
	Time float64 `json:"time"`
}

// Index is the format's JSON, and the run's ID, which ParaView ignores.
type Index struct {
	Version string  `json:"file-series-version"`
	Run     string  `json:"run_id,omitempty"`
	Files   []Entry `json:"files"`
}

// Text returns the contents of an index. The run may be empty.
func Text(run string, files []Entry) ([]byte, error) {
	// ParaView needs a list even if it is empty, and nil would be written as null.
	text, err := json.Marshal(Index{"1.0", run, append([]Entry{}, files...)})
	return append(text, '\n'), err
}

// Read returns the index at a path, or an empty one if it cannot be read.
func Read(path string) (index Index) {
	text, err := os.ReadFile(path)
	if err != nil || json.Unmarshal(text, &index) != nil {
		return Index{}
	}
	return index
}
