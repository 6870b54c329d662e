package report

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"strconv"

	"dropflow/internal/model/inputerror"
	"dropflow/internal/text/csvfile"
)

// WriteCSV writes the report with a header.
func (s *Source) WriteCSV(out io.Writer, q Query) error {
	w := csv.NewWriter(out)
	count, err := s.writeLines(q, func(cells ...any) error { return w.Write(csvfile.Record(cells...)) })
	w.Flush()
	switch err = cmp.Or(err, w.Error()); {
	case err != nil || count > 0:
		return err
	case q.Particles:
		return inputerror.Of(fmt.Errorf("%s: %w of particles", s.Path, ErrEmpty))
	}
	return inputerror.Of(fmt.Errorf("%s: %w", s.Path, ErrEmpty))
}

// WriteJSON writes the same lines as WriteCSV, each as a JSON array, so that a program can tell the types of the cells.
// It gives every real number a point or an exponent, and a count neither. A report without rows has no lines.
func (s *Source) WriteJSON(out io.Writer, q Query) error {
	w := bufio.NewWriter(out)
	_, err := s.writeLines(q, func(cells ...any) error {
		line := w.AvailableBuffer()
		for _, cell := range cells {
			line = appendJSON(append(line, ','), cell)
		}
		line[0] = '['
		_, err := w.Write(append(line, "]\n"...))
		return err
	})
	return cmp.Or(err, w.Flush())
}

func appendJSON(line []byte, cell any) []byte {
	number, isReal := cell.(float64)
	if !isReal {
		text, _ := json.Marshal(cell) // it cannot fail on nil, a count or a string
		return append(line, text...)
	}
	start := len(line)
	if line = strconv.AppendFloat(line, number, 'g', -1, 64); !bytes.ContainsAny(line[start:], ".e") {
		line = append(line, ".0"...)
	}
	return line
}

// writeLines hands the header and then each row to write, and returns the number of rows.
func (s *Source) writeLines(q Query, write func(cells ...any) error) (count int, err error) {
	rows, err := s.Rows(q)
	if err != nil {
		return 0, err
	}
	var line []any
	for row := range rows {
		if count == 0 {
			for _, cell := range row {
				line = append(line, cell.Name)
			}
			_ = write(line...) // a failed write fails the next one too
		}
		for i, cell := range row {
			line[i] = cell.Value
		}
		if err := write(line...); err != nil {
			return count, err
		}
		count++
	}
	return count, nil
}
