package runlog

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"

	"dropflow/internal/model"
	"dropflow/internal/output/quantity"
	"dropflow/internal/text/csvfile"
)

// A Writer adds rows to a log. Each goes to the system at once, so a kill loses none.
type Writer struct {
	file    *os.File
	info    os.FileInfo
	columns []string
	size    int64
	// Of the last row.
	step       int   // −1 if there is none
	lastCellAt int64 // its offset

	text bytes.Buffer
	csv  *csvfile.Writer
}

// Append opens a log that has been cut back, which keeps the columns that it began with. Or it creates one: a
// table of steps then gets the columns of the given row.
func Append(path string, format Format, row []quantity.Cell) (*Writer, error) {
	w := &Writer{step: -1}
	w.csv = csvfile.NewWriter(&w.text)
	err := w.findEnd(path, format)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	if w.file, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o666); err != nil {
		return nil, err
	}
	if w.info, err = w.file.Stat(); err == nil && w.columns == nil {
		w.columns = format.columns(Span{LastRow: row})
		err = w.writeAt(0, []byte(strings.Join(w.columns, ",")+"\n"))
	}
	if err != nil {
		return nil, errors.Join(err, w.file.Close())
	}
	return w, nil
}

func (w *Writer) findEnd(path string, format Format) error {
	log, err := Scan(path, format, Span{})
	if err != nil {
		return err
	}
	w.columns, w.size = log.Columns, log.end()
	log.Rows = log.Rows[max(len(log.Rows)-1, 0):]
	return log.Each(func(last Row, cells []string) bool {
		w.step, w.lastCellAt = last.Step, w.size-int64(len(cells[len(cells)-1])+1)
		return true
	})
}

// IsUntouched reports whether nothing else has removed, replaced or resized the log.
func (w *Writer) IsUntouched() bool {
	now, err := os.Stat(w.file.Name())
	return err == nil && os.SameFile(now, w.info) && now.Size() == w.size
}

// writeAt makes text the end of the log.
func (w *Writer) writeAt(offset int64, text []byte) error {
	w.size = offset + int64(len(text))
	_, err := w.file.WriteAt(text, offset)
	return err
}

func (w *Writer) add(cells ...any) error {
	w.text.Reset()
	_ = errors.Join(w.csv.Write(cells...), w.csv.Flush()) // writing to memory cannot fail
	return w.writeAt(w.size, w.text.Bytes())
}

// AddStep writes the row of a step, with no reason to stop, unless that is the last row already.
func (w *Writer) AddStep(step int, cells []quantity.Cell) error {
	if step == w.step {
		return nil
	}
	values := make(map[string]any, len(cells))
	for _, cell := range cells {
		values[cell.Name] = cell.Value
	}
	row := make([]any, len(w.columns))
	for i, name := range w.columns[:len(row)-1] {
		row[i] = values[name]
	}
	err := w.add(row...)
	w.step, w.lastCellAt = step, w.size-1
	return err
}

// Conclude puts the reason why the run ended in the row of a step, if that is the last row.
func (w *Writer) Conclude(step int, reason string) error {
	if step != w.step {
		return nil
	}
	if err := w.writeAt(w.lastCellAt, []byte(reason+"\n")); err != nil {
		return err
	}
	return w.file.Truncate(w.size)
}

// AddEvents writes the rows of a state's events, and syncs them.
func (w *Writer) AddEvents(state *model.State) error {
	numbers := func(ids []int) string { return strings.Trim(fmt.Sprint(ids), "[]") }
	for _, e := range state.Events {
		if err := w.add(state.Time, state.Step, e.Kind(), numbers(e.Parents), numbers(e.Children), real(e.At), imag(e.At)); err != nil {
			return err
		}
	}
	return w.file.Sync()
}

// Close closes the file.
func (w *Writer) Close() error { return w.file.Close() }
