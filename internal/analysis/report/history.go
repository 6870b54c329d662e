package report

import (
	"fmt"
	"iter"
	"math"
	"path/filepath"
	"slices"

	"dropflow/internal/analysis/measure"
	"dropflow/internal/output/naming"
	"dropflow/internal/output/quantity"
	"dropflow/internal/output/runlog"
	"dropflow/internal/output/snapshotfile"
)

// A history is the system's numbers at every step of a run that is known. The table of steps gives those that it
// has. Snapshots give the rest, which are all of a run in format 1.
type history struct {
	source *Source
	last   *latest
	table  *runlog.Log // nil to go by the snapshots alone
	// columns are those of the last snapshot's row that the table has too.
	columns Row
	// The last step and its time. A run that is under way, or was killed, has steps beyond its last snapshot.
	endStep int
	end     float64
}

func (s *Source) history() (*history, error) {
	last, err := s.latest()
	if err != nil {
		return nil, err
	}
	h := &history{source: s, last: last, columns: last.Cells(), endStep: last.Step, end: last.Time}
	if s.run == nil {
		return h, nil
	}
	table, err := s.scan(runlog.Steps(), last)
	if err != nil {
		s.warn(fmt.Errorf("%w; going by the snapshots alone", err))
	}
	if table != nil && len(table.Rows) > 0 {
		final := table.Rows[len(table.Rows)-1]
		h.table, h.endStep, h.end = table, max(h.endStep, final.Step), max(h.end, final.Time)
		h.columns = slices.DeleteFunc(h.columns, func(cell quantity.Cell) bool { return !slices.Contains(table.Columns, cell.Name) })
	}
	return h, nil
}

// ofSnapshots returns the history without its table.
func (h *history) ofSnapshots() *history {
	return &history{source: h.source, last: h.last, columns: h.last.Cells(), endStep: h.last.Step, end: h.last.Time}
}

// instants yields the numbers in the named columns at each step, with NaN for what is not known. They are valid until the next.
func (h *history) instants(names []string) iter.Seq[measure.Instant] {
	return func(yield func(measure.Instant) bool) {
		snapshots := h.source.Snapshots
		// before yields the snapshots that are left before a step, and passes over that step's own.
		before := func(step int) bool {
			for ; len(snapshots) > 0 && stepOf(snapshots[0]) <= step; snapshots = snapshots[1:] {
				if stepOf(snapshots[0]) == step {
					continue
				}
				for at := range Read(h.source, slices.All(snapshots[:1]), readInstant(names)) {
					if !yield(at) {
						return false
					}
				}
			}
			return true
		}
		for at := range h.tabulated(names) {
			if !before(at.Step) || !yield(at) {
				return
			}
		}
		before(math.MaxInt)
	}
}

// stepOf returns the step in a snapshot's name. A snapshot that is read by itself may have any name, and no table.
func stepOf(path string) int {
	step, _ := naming.Snapshots.Step(filepath.Base(path))
	return step
}

func readInstant(names []string) func(string, *snapshotfile.File) (measure.Instant, error) {
	return func(_ string, f *snapshotfile.File) (measure.Instant, error) {
		cells := map[string]quantity.Cell{}
		for _, cell := range f.Cells() {
			cells[cell.Name] = cell
		}
		at := measure.Instant{Time: f.Time, Step: f.Step, StopReason: f.StopReason, Numbers: make([]float64, len(names))}
		for i, name := range names {
			at.Numbers[i] = Number(cells[name].Value)
		}
		return at, nil
	}
}

// tabulated yields the rows that the table had when it was scanned.
func (h *history) tabulated(names []string) iter.Seq[measure.Instant] {
	return func(yield func(measure.Instant) bool) {
		if h.table == nil {
			return
		}
		columns, numbers := make([]int, len(names)), make([]float64, len(names))
		for i, name := range names {
			columns[i] = slices.Index(h.table.Columns, name)
		}
		err := h.table.Each(func(row runlog.Row, cells []string) bool {
			for i, column := range columns {
				numbers[i] = math.NaN()
				if column >= 0 {
					numbers[i] = runlog.Number(cells[column])
				}
			}
			return yield(measure.Instant{Time: row.Time, Step: row.Step, StopReason: cells[len(cells)-1], Numbers: numbers})
		})
		if err != nil {
			h.source.warn(err)
		}
	}
}

// row returns an instant of all the history's columns as a row of the report.
func (h *history) row(at measure.Instant) Row {
	row := make(Row, len(h.columns))
	for i, column := range h.columns {
		row[i] = measured(column.Name, at.Numbers[i])
		switch column.Value.(type) {
		case string:
			row[i].Value = at.StopReason
		case int:
			if row[i].Value != nil {
				row[i].Value = int(at.Numbers[i])
			}
		}
	}
	return row
}

func (s *Source) stepRows() (iter.Seq[Row], error) {
	h, err := s.history()
	if err != nil {
		return nil, err
	}
	return func(yield func(Row) bool) {
		for at := range h.instants(h.columns.Names()) {
			if !yield(h.row(at)) {
				return
			}
		}
	}, nil
}
