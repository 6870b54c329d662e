package report

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"dropflow/internal/text/csvfile"
)

// ErrEmpty says that a report has no row.
var ErrEmpty = errors.New("nothing to report")

// WriteCSV writes the report with a header.
func (s *Source) WriteCSV(out io.Writer, q Query) error {
	w := csvfile.NewWriter(out)
	var header []string
	for row := range s.Rows(q) {
		names, values := make([]any, len(row)), make([]any, len(row))
		for i, cell := range row {
			names[i], values[i] = cell.Name, cell.Value
		}
		if header == nil {
			header = row.Names()
			_ = w.Write(names...) // a failed write fails the next one too
		} else if !slices.Equal(header, row.Names()) {
			s.warn(fmt.Errorf("%s: skipping step %v, which is from a different job", s.Path, row.Get("step")))
			continue
		}
		if err := w.Write(values...); err != nil {
			return err
		}
	}
	if header == nil && q.Particles {
		return fmt.Errorf("%s: %w of particles", s.Path, ErrEmpty)
	}
	if header == nil {
		return fmt.Errorf("%s: %w", s.Path, ErrEmpty)
	}
	return w.Flush()
}
