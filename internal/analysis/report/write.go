package report

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"iter"
	"strconv"

	"dropflow/internal/model/inputerror"
	"dropflow/internal/text/csvfile"
)

// A lineWriter writes a table in some format.
type lineWriter interface {
	Write(cells ...any) error
	Flush() error
}

// WriteJSON writes the same lines as WriteCSV, each as a JSON array, so that a program can tell the types of the cells.
// A report without rows has no lines.
func (s *Source) WriteJSON(out io.Writer, q Query) error {
	rows, err := s.Rows(q)
	if err != nil {
		return err
	}
	_, err = writeRows(&jsonWriter{out: bufio.NewWriter(out)}, rows)
	return err
}

// WriteCSV writes the report with a header.
func (s *Source) WriteCSV(out io.Writer, q Query) error {
	rows, err := s.Rows(q)
	if err != nil {
		return err
	}
	count, err := writeRows(csvfile.NewWriter(out), rows)
	switch {
	case err != nil || count > 0:
		return err
	case q.Particles:
		return inputerror.Of(fmt.Errorf("%s: %w of particles", s.Path, ErrEmpty))
	}
	return inputerror.Of(fmt.Errorf("%s: %w", s.Path, ErrEmpty))
}

func writeRows(w lineWriter, rows iter.Seq[Row]) (count int, err error) {
	var line []any
	for row := range rows {
		if count == 0 {
			for _, cell := range row {
				line = append(line, cell.Name)
			}
			_ = w.Write(line...) // a failed write fails the next one too
		}
		for i, cell := range row {
			line[i] = cell.Value
		}
		if err := w.Write(line...); err != nil {
			return count, err
		}
		count++
	}
	return count, w.Flush()
}

// A jsonWriter gives every real number a point or an exponent, and a count neither.
type jsonWriter struct {
	out  *bufio.Writer
	line []byte
}

func (w *jsonWriter) Write(cells ...any) error {
	w.line = append(w.line[:0], '[')
	for i, cell := range cells {
		if i > 0 {
			w.line = append(w.line, ',')
		}
		start := len(w.line)
		if number, isReal := cell.(float64); isReal {
			w.line = strconv.AppendFloat(w.line, number, 'g', -1, 64)
			if !bytes.ContainsAny(w.line[start:], ".e") {
				w.line = append(w.line, ".0"...)
			}
			continue
		}
		text, err := json.Marshal(cell)
		if err != nil {
			return err
		}
		w.line = append(w.line, text...)
	}
	_, err := w.out.Write(append(w.line, "]\n"...))
	return err
}

func (w *jsonWriter) Flush() error { return w.out.Flush() }
