package folder

import (
	"bytes"

	"dropflow/internal/output/naming"
	"dropflow/internal/output/series"
)

// draftIndex writes the index aside, and returns its path.
func (f *Folder) draftIndex() (string, error) {
	text, err := series.Text(string(f.run), f.index)
	if err != nil {
		return "", err
	}
	return writeAside(f.File(naming.Index), bytes.NewReader(text))
}

// indexedTimes returns the times that the index on disk gives, by name: none if it cannot be read.
func (f *Folder) indexedTimes() map[string]float64 {
	times := map[string]float64{}
	for _, e := range series.Read(f.File(naming.Index)).Files {
		times[e.Name] = e.Time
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
