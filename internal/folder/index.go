package folder

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strconv"

	"dropflow/internal/naming"
)

// An entry is one snapshot in the index.
type entry struct {
	Name string
	Time float64
}

// indexText returns the index in ParaView's file-series format.
func indexText(entries []entry) io.Reader {
	text := []byte(`{"file-series-version": "1.0", "files": [`)
	for i, e := range entries {
		if i > 0 {
			text = append(text, ',')
		}
		text = append(append(append(text, "\n  {\"name\": \""...), e.Name...), `", "time": `...)
		text = append(strconv.AppendFloat(text, e.Time, 'g', -1, 64), '}')
	}
	return bytes.NewReader(fmt.Append(text, "\n]}\n"))
}

// indexedTimes returns the times that the index on disk gives, by name: none if it cannot be read.
func (f *Folder) indexedTimes() map[string]float64 {
	var series struct{ Files []entry }
	times := map[string]float64{}
	if text, err := os.ReadFile(f.File(naming.Index)); err == nil && json.Unmarshal(text, &series) == nil {
		for _, e := range series.Files {
			times[e.Name] = e.Time
		}
	}
	return times
}

func (f *Folder) writeIndex() error { return Replace(f.File(naming.Index), indexText(f.index)) }
