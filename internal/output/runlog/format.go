// Package runlog writes, reads and cuts back the two tables to which a run adds rows, steps.csv and events.csv. Nothing
// guards them as checksums do a snapshot, and users open them in editors and spreadsheets. So each line is judged by
// itself, the rows are checked against each other and against the snapshots, and whatever is amiss gets a warning.
package runlog

import (
	"math/cmplx"
	"slices"
	"strings"

	"dropflow/internal/model"
	"dropflow/internal/output/naming"
	"dropflow/internal/output/quantity"
)

// A Mark is a state that a run is known to have passed through.
type Mark struct {
	Time   float64
	Step   int
	NextID int // the number that the next new drop gets
}

// MarkOf returns the mark of a state.
func MarkOf(state model.State) Mark { return Mark{state.Time, state.Step, state.NextID} }

// A Span is what a run's snapshots say of its logs. The zero value says nothing.
type Span struct {
	// First and Last are the states between which no row may be missing. Either may be nil.
	First, Last *Mark
	// LastRow is the report's row for Last, or nil.
	LastRow []quantity.Cell
}

// SpanOf returns the span between two snapshots. The first is nil if the logs need not reach back to any.
func SpanOf(first, last *quantity.Summary) Span {
	span := Span{Last: new(MarkOf(last.State())), LastRow: last.Cells()}
	if first != nil {
		span.First = new(MarkOf(first.State()))
	}
	return span
}

// A Format is what sets one log apart from the other. The rows of both begin with the time and the step, and account
// for serial numbers, by which a row that is missing or repeated shows: those of the steps, or of the new drops.
type Format struct {
	// Name is that of the file in a run's folder.
	Name string
	// subject names the serial numbers in a message, and loss says what it means that some have no row.
	subject, loss string
	// columns returns those that a run writes, or nil if they are not known.
	columns func(Span) []string
	// arrange returns the names of a header that count, in the order in which a run writes them. A line that lacks one is no header.
	arrange func(header []string) []string
	// serials returns the row's first serial number and the one after its last, or false if the cells are no row.
	serials func(cells []string, step int) (from, to int, ok bool)
	// reached is like serials, for a mark: the rows before it end at from, and the rows up to and with it end at to.
	reached func(Mark) (from, to int)
}

// Steps returns the format of the table that has the system's row of the report for every accepted step.
func Steps() Format {
	return Format{
		Name: naming.Steps, subject: "step", loss: "reports make do with the snapshots there",
		columns: func(span Span) (names []string) {
			for _, cell := range span.LastRow {
				names = append(names, cell.Name)
			}
			return names
		},
		arrange: func(header []string) []string {
			between := slices.DeleteFunc(slices.Clone(header), func(name string) bool {
				return name == "" || name == "time" || name == "step" || name == "stop_reason"
			})
			return slices.Concat([]string{"time", "step"}, between, []string{"stop_reason"})
		},
		serials: func(_ []string, step int) (int, int, bool) { return step, step + 1, true },
		reached: func(m Mark) (int, int) { return m.Step, m.Step + 1 },
	}
}

// EventsHeader is the first line of the table of events.
const EventsHeader = "time,step,kind,parents,children,x,y"

// Events returns the format of the table that has a row for each breakup and coalescence.
func Events() Format {
	columns := strings.Split(EventsHeader, ",")
	return Format{
		Name: naming.Events, subject: "new drop", loss: "their ancestry is lost",
		columns: func(Span) []string { return columns },
		arrange: func([]string) []string { return columns },
		serials: func(cells []string, _ int) (int, int, bool) {
			event, ok := ParseEvent(cells)
			if !ok {
				return 0, 0, false
			}
			return event.Children[0], event.Children[0] + len(event.Children), true
		},
		reached: func(m Mark) (int, int) { return m.NextID, m.NextID },
	}
}

// ParseEvent reads a row of [Events], and reports whether a run could have written it.
func ParseEvent(cells []string) (model.Event, bool) {
	e := model.Event{Parents: parseIDs(cells[3]), Children: parseIDs(cells[4]), At: complex(Number(cells[5]), Number(cells[6]))}
	ok := !cmplx.IsNaN(e.At) && len(e.Parents) > 0 && len(e.Children) > 0 && cells[2] == e.Kind()
	for k, child := range e.Children { // new drops get the next numbers in turn
		ok = ok && child == e.Children[0]+k && child > slices.Max(e.Parents)
	}
	return e, ok
}

// parseIDs returns nil unless every word is the number of a drop.
func parseIDs(cell string) (ids []int) {
	for word := range strings.FieldsSeq(cell) {
		id, ok := parseCount(word)
		if !ok {
			return nil
		}
		ids = append(ids, id)
	}
	return ids
}
