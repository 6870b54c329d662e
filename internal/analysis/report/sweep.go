package report

import (
	"fmt"
	"iter"
	"slices"

	"dropflow/internal/model/inputerror"
	"dropflow/internal/output/quantity"
)

// sweepRows puts each case's settings before its rows, and gives every row the columns of all. A case that has no
// rows, as one that has not started, keeps one without numbers.
func (s *Source) sweepRows(q Query) (iter.Seq[Row], error) {
	results := make([]iter.Seq[Row], len(s.Cases))
	var columns layout
	columns.add(s.Cases[0])
	for k, settings := range s.Cases {
		rows, err := s.caseRows(settings, q)
		if isFailure(err) {
			return nil, err
		}
		if err != nil {
			s.warn(err)
			continue
		}
		for first := range rows {
			results[k] = rows
			columns.add(first)
			break
		}
	}
	isStatistic := q.Profile > 0 || q.Displacement || q.Harmonic != ""
	if isStatistic && len(columns.blank) == len(s.Cases[0]) {
		return nil, inputerror.Of(fmt.Errorf("%s: %w from any case", s.Path, ErrEmpty))
	}
	return func(yield func(Row) bool) {
		for k, rows := range results {
			if rows == nil {
				rows = slices.Values([]Row{nil})
			}
			for row := range rows {
				if !yield(columns.arrange(s.Cases[k], row)) {
					return
				}
			}
		}
	}, nil
}

// caseRows returns a case's report as a run's, but with only the last snapshot's rows in place of each one's.
func (s *Source) caseRows(settings Row, q Query) (iter.Seq[Row], error) {
	run, err := Open(s.caseFolder(settings), s.warn)
	switch {
	case err != nil:
		return nil, err
	case run.Cases != nil:
		return nil, fmt.Errorf("%s is a sweep within a sweep", run.Path)
	case q.Steps || q.GivesMeans():
		return run.runRows(q)
	}
	last, err := Last(run, readDated)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", run.Path, err)
	}
	run.Keep([]Dated{last})
	return run.runRows(q)
}

// A layout is the columns of several kinds of rows, in the order in which they were met.
type layout struct {
	blank    Row
	position map[string]int
}

func (l *layout) add(row Row) {
	if l.position == nil {
		l.position = map[string]int{}
	}
	for _, cell := range row {
		if _, known := l.position[cell.Name]; !known {
			l.position[cell.Name], l.blank = len(l.blank), append(l.blank, quantity.Cell{Name: cell.Name})
		}
	}
}

// arrange joins rows into one that has all the columns.
func (l *layout) arrange(parts ...Row) Row {
	row := slices.Clone(l.blank)
	for _, part := range parts {
		for _, cell := range part {
			if i, known := l.position[cell.Name]; known {
				row[i] = cell
			}
		}
	}
	return row
}

// StopReasons returns why each case of a sweep ended, by its name. The reason is empty for a case that is under
// way or was killed, and a case that has not started has none.
func (s *Source) StopReasons() map[string]string {
	reasons := map[string]string{}
	for _, settings := range s.Cases {
		run, err := Open(s.caseFolder(settings), s.warn)
		if err != nil {
			continue
		}
		if last, err := Last(run, readDated); err == nil {
			reasons[fmt.Sprint(settings[0].Value)] = last.StopReason
		}
	}
	return reasons
}
