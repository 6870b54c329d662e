package report

import (
	"fmt"
	"iter"
	"path/filepath"
	"slices"

	"dropflow/internal/model/inputerror"
	"dropflow/internal/output/folder"
	"dropflow/internal/output/quantity"
)

// sweepRows puts each case's settings before its rows, and gives every row the columns of all. A case that has no
// rows, as one that has not started, keeps one without numbers.
func (s *Source) sweepRows(q Query) (iter.Seq[Row], error) {
	results := make([]iter.Seq[Row], len(s.Cases))
	columns := layout{position: map[string]int{}}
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
	run, last, err := s.openCase(settings)
	if err != nil {
		return nil, err
	}
	if !q.Steps && !q.GivesMeans() {
		run = run.Only(last)
	}
	return run.runRows(q)
}

// openCase returns the run of a case, and its last snapshot.
func (s *Source) openCase(settings Row) (run *Source, last Dated, err error) {
	if run, err = Open(s.caseFolder(settings), s.warn); err != nil {
		return nil, last, err
	}
	if last, err = Last(run, readDated); err != nil {
		return nil, last, fmt.Errorf("%s: %w, since it has no whole snapshot", run.Path, err)
	}
	return run, last, nil
}

// A layout is the columns of several kinds of rows, in the order in which they were met.
type layout struct {
	blank    Row
	position map[string]int
}

func (l *layout) add(row Row) {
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
		if _, last, err := s.openCase(settings); err == nil {
			reasons[fmt.Sprint(settings[0].Value)] = last.StopReason
		}
	}
	return reasons
}

// FirstCase returns the folder of a sweep's first case.
func (s *Source) FirstCase() string { return s.caseFolder(s.Cases[0]) }

func (s *Source) caseFolder(settings Row) string {
	return filepath.Join(s.Path, fmt.Sprint(settings[0].Value))
}

func readCases(path string) ([]Row, error) {
	records, err := folder.ReadCases(path)
	if err != nil {
		return nil, err
	}
	cases := make([]Row, len(records)-1)
	for k, record := range records[1:] {
		for i, value := range record {
			cases[k] = append(cases[k], quantity.Cell{Name: records[0][i], Value: value})
		}
	}
	return cases, nil
}
