// Package steptable adds rows to steps.csv, which has the system's row of the report for every accepted step. Package runlog reads it.
package steptable

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"strings"

	"dropflow/internal/output/quantity"
	"dropflow/internal/output/runlog"
	"dropflow/internal/text/csvfile"
)

// A Writer adds rows to a table. Each goes to the system at once, so a kill loses none.
type Writer struct {
	file    *os.File
	info    os.FileInfo
	columns []string // nil until the header has been written
	size    int64
	// Of the last row.
	step     int
	reasonAt int64 // the offset of its last cell

	text bytes.Buffer
	csv  *csvfile.Writer
}

// Append opens a table that has been cut back, or creates one. A table keeps the columns that it began with.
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
	if w.info, err = w.file.Stat(); err != nil {
		return nil, errors.Join(err, w.file.Close())
	}
	return w, nil
}

func (w *Writer) findEnd(path string) error {
	log, err := runlog.Scan(path, runlog.Steps(), runlog.Span{})
	if err != nil {
		return err
	}
	w.columns, w.size = log.Columns, log.End()
	log.Rows = log.Rows[max(len(log.Rows)-1, 0):]
	return log.Each(func(last runlog.Row, cells []string) bool {
		w.step, w.reasonAt = last.Step, w.size-int64(len(cells[len(cells)-1])+1)
		return true
	})
}

// IsUntouched reports whether nothing else has removed, replaced or resized the table.
func (w *Writer) IsUntouched() bool { return runlog.IsUntouched(w.file.Name(), w.info, w.size) }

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
