package runlog

import (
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
}

// Append opens a log that has been cut back, which keeps the columns that it began with. Or it creates one: a
// table of steps then gets the columns of the given row.
func Append(path string, format Format, row []quantity.Cell) (*Writer, error) {
	w := &Writer{step: -1}
	log, err := Scan(path, format, Span{})
	if err == nil {
		w.columns, w.size, w.lastCellAt = log.Columns, log.end(), log.lastCellAt
		if n := len(log.Rows); n > 0 {
			w.step = log.Rows[n-1].Step
		}
	} else if !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	if w.file, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o666); err != nil {
		return nil, err
	}
	if w.info, err = w.file.Stat(); err == nil && w.columns == nil {
		w.columns = format.columns(Span{LastRow: row})
		err = w.writeAt(0, strings.Join(w.columns, ","))
	}
	if err != nil {
		return nil, errors.Join(err, w.file.Close())
	}
	return w, nil
}

// IsUntouched reports whether nothing else has removed, replaced or resized the log.
func (w *Writer) IsUntouched() bool {
	now, err := os.Stat(w.file.Name())
	return err == nil && os.SameFile(now, w.info) && now.Size() == w.size
}

// writeAt makes text the end of the log's last line.
func (w *Writer) writeAt(offset int64, text string) error {
	w.size = offset + int64(len(text)+1)
	_, err := w.file.WriteAt([]byte(text+"\n"), offset)
	return err
}

// add appends a row. No cell of a log needs quotes.
func (w *Writer) add(cells ...any) error {
	return w.writeAt(w.size, strings.Join(csvfile.Record(cells...), ","))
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
	if err := w.writeAt(w.lastCellAt, reason); err != nil {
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
