package folder

import (
	"bytes"
	"encoding/json"
	"os"

	"dropflow/internal/output/naming"
	"dropflow/internal/output/snapshotfile"
)

// An entry is one snapshot in the index.
type entry struct {
	Name string  `json:"name"`
	Time float64 `json:"time"`
}

// indexFile is ParaView's file-series format, and the run's ID, which ParaView ignores.
type indexFile struct {
	Version string             `json:"file-series-version"`
	Run     snapshotfile.RunID `json:"run_id,omitempty"`
	Files   []entry            `json:"files"`
}

// draftIndex writes the index aside, and returns its path.
func (f *Folder) draftIndex() (string, error) {
	// ParaView needs a list even if it is empty, and nil would be written as null.
	text, err := json.Marshal(indexFile{"1.0", f.run, append([]entry{}, f.index...)})
	if err != nil {
		return "", err
	}
	return writeAside(f.File(naming.Index), bytes.NewReader(append(text, '\n')))
}

// indexedTimes returns the times that the index on disk gives, by name: none if it cannot be read.
func (f *Folder) indexedTimes() map[string]float64 {
	var series indexFile
	times := map[string]float64{}
	if text, err := os.ReadFile(f.File(naming.Index)); err == nil && json.Unmarshal(text, &series) == nil {
		for _, e := range series.Files {
			times[e.Name] = e.Time
		}
	}
	return times
}

func (f *Folder) writeIndex() error {
	aside, err := f.draftIndex()
	if err != nil {
		return err
	}
	return Place(aside, f.File(naming.Index))
}
