package steptable

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"strings"

	"dropflow/internal/output/quantity"
	"dropflow/internal/text/csvfile"
)

// Cut removes what a run that goes on from a step and its time will write again: all that follows that
// step's row or, if the table has no such row, the last earlier one.
func Cut(path string, step int, time float64) error {
	r, err := Open(path)
	if err != nil {
		return err
	}
	kept := r.end
	for r.Next() && (r.Step < step && r.Time < time || r.Step == step && r.Time == time) {
		kept = r.end
	}
	if err := r.Close(); err != nil || kept == r.end {
		return err
	}
	return os.Truncate(path, kept)
}

// A Writer adds rows to a table. Each goes to the system at once, so a kill loses none.
type Writer struct {
	file    *os.File
	columns []string // nil until the header has been written
	size    int64
	// Of the last row.
	step     int
	reasonAt int64 // the offset of its last cell

	text bytes.Buffer
	csv  *csvfile.Writer
}

// Append opens a table that has been [Cut], or creates one. A table keeps the columns that it began with.
func Append(path string) (*Writer, error) {
	w := &Writer{step: -1}
	w.csv = csvfile.NewWriter(&w.text)
	err := w.findEnd(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	if w.file, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o666); err != nil {
		return nil, err
	}
	return w, nil
}

func (w *Writer) findEnd(path string) error {
	r, err := Open(path)
	if err != nil {
		return err
	}
	w.columns, w.size = r.Columns, r.end
	for r.Next() {
		w.step, w.size = r.Step, r.end
		w.reasonAt = r.start + int64(bytes.LastIndexByte(r.line, ',')+1)
	}
	return r.Close()
}

// Add writes the row of a step, unless that is the last row already.
func (w *Writer) Add(step int, cells []quantity.Cell) error {
	if step == w.step {
		return nil
	}
	w.text.Reset()
	if w.columns == nil {
		for _, cell := range cells {
			w.columns = append(w.columns, cell.Name)
		}
		w.text.WriteString(strings.Join(w.columns, ",") + "\n")
	}
	values := make(map[string]any, len(cells))
	for _, cell := range cells {
		values[cell.Name] = cell.Value
	}
	row := make([]any, len(w.columns))
	for i, name := range w.columns[:len(row)-1] {
		row[i] = values[name]
	}
	_ = errors.Join(w.csv.Write(row...), w.csv.Flush()) // writing to memory cannot fail
	if _, err := w.file.WriteAt(w.text.Bytes(), w.size); err != nil {
		return err
	}
	w.size += int64(w.text.Len())
	w.step, w.reasonAt = step, w.size-1
	return nil
}

// Conclude puts the reason why the run ended in the last row.
func (w *Writer) Conclude(reason string) error {
	w.size = w.reasonAt + int64(len(reason)+1)
	if _, err := w.file.WriteAt([]byte(reason+"\n"), w.reasonAt); err != nil {
		return err
	}
	return w.file.Truncate(w.size)
}

// Close closes the file.
func (w *Writer) Close() error { return w.file.Close() }
