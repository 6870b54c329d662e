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
	h := s.historyOfSnapshots(last)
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

// historyOfSnapshots returns the history without the table.
func (s *Source) historyOfSnapshots(last *latest) *history {
	return &history{source: s, last: last, columns: last.Cells(), endStep: last.Step, end: last.Time}
}

// instants yields the numbers in the named columns at each step, with NaN for what is not known. They are valid until the next.
func (h *history) instants(names []string) iter.Seq[measure.Instant] {
	return func(yield func(measure.Instant) bool) {
		snapshots, goesOn := h.source.Snapshots, true
		// catchUp yields the snapshots that are left before a step, and passes over that step's own.
		catchUp := func(step int) {
			for ; goesOn && len(snapshots) > 0; snapshots = snapshots[1:] {
				saved, _ := naming.Parse(filepath.Base(snapshots[0])) // one that is read by itself may have any name, but has no table
				if saved.Step > step {
					return
				} else if saved.Step == step {
					continue
				}
				at, ok := readOne(h.source, snapshots[0], readInstant(names))
				goesOn = !ok || yield(at)
			}
		}
		if h.table != nil {
			h.table.EachNumbers(names, h.source.warn, func(row runlog.Row, numbers []float64, stopReason string) bool {
				catchUp(row.Step)
				goesOn = goesOn && yield(measure.Instant{Time: row.Time, Step: row.Step, StopReason: stopReason, Numbers: numbers})
				return goesOn
			})
		}
		catchUp(math.MaxInt)
	}
}

func readInstant(names []string) func(*snapshotfile.File) (measure.Instant, error) {
	return func(f *snapshotfile.File) (measure.Instant, error) {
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

// rows yields a row of the report for each step.
func (h *history) rows(yield func(Row) bool) {
	for at := range h.instants(h.columns.Names()) {
		if !yield(h.row(at)) {
			return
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
