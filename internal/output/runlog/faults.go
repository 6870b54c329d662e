package runlog

import (
	"fmt"
	"maps"
	"slices"

	"dropflow/internal/text/textfile"
)

// A fault is what can be amiss with a line, in the words of its warning.
type fault string

const (
	noRow      fault = "skipping this line, which is not a whole row"
	repeated   fault = "skipping this row, which repeats another"
	outOfOrder fault = "skipping this row, whose time, step or numbers are out of order with the other rows or the last snapshot"
	misplaced  fault = "this row is out of its place, and is taken in the order of the steps"
	noHeader   fault = "the header is missing or damaged, so the columns are taken to be those that this run writes"
	zeros      fault = "skipping the NUL bytes in this line, and what is before them"
	noEnd      fault = "this line has no end, so its last number may have been cut short"
	strayCell  fault = "skipping a cell of this row, which is in no column that a run writes"
)

func (l *Log) note(f fault, line int) { l.faults[f] = append(l.faults[f], line) }

// Warnings returns one for each kind of fault that lines have, and one for the rows that are missing.
// Half a line after the last snapshot is normal, and gets none.
func (l *Log) Warnings() (warnings []string) {
	for _, f := range slices.Sorted(maps.Keys(l.faults)) {
		lines := slices.Sorted(slices.Values(l.faults[f]))
		warning := fmt.Sprintf("%s:%d: %s", l.Path, lines[0], f)
		if len(lines) > 1 {
			warning += "; likewise line " + textfile.Abridged(lines[1:])
		}
		warnings = append(warnings, warning)
	}
	if gaps := l.gaps(); len(gaps) > 0 {
		warnings = append(warnings, fmt.Sprintf("%s:%d: rows are missing, for %s %s; %s", l.Path, gaps[0].line, l.format.subject, textfile.Abridged(gaps), l.format.loss))
	}
	return warnings
}

// A gap is serial numbers that no row has, and the line at which they should be.
type gap struct{ from, to, line int }

func (g gap) String() string {
	if g.to == g.from+1 {
		return fmt.Sprint(g.from)
	}
	return fmt.Sprintf("%d to %d", g.from, g.to-1)
}

func (l *Log) gaps() (gaps []gap) {
	next, line := -1, 1 // the serial number that is due, if it is known, and the line of the row before
	if l.span.First != nil {
		next, _ = l.format.reached(*l.span.First)
	}
	for k, row := range l.Rows {
		if next >= 0 && row.from > next {
			gaps = append(gaps, gap{next, row.from, row.Line})
		}
		if k == 0 || row.to > next {
			next = row.to
		}
		line = row.Line
	}
	if l.span.Last != nil && next >= 0 {
		if _, end := l.format.reached(*l.span.Last); end > next {
			gaps = append(gaps, gap{next, end, line + 1})
		}
	}
	return gaps
}

// Absence returns the warning for a log that does not exist, or "" if it would add nothing to the span's snapshots.
func Absence(path string, format Format, span Span) string {
	gaps := (&Log{format: format, span: span}).gaps()
	if len(gaps) == 0 || span.First.Step == span.Last.Step {
		return ""
	}
	return fmt.Sprintf("%s is missing, with its rows for %s %v; %s", path, format.subject, gaps[0], format.loss)
}
