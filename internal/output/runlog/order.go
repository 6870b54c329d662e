package runlog

import (
	"cmp"
	"fmt"
	"slices"
	"sort"

	"dropflow/internal/output/naming"
)

// rounding is the relative change in a time that a spreadsheet may make as it saves it.
const rounding = 1e-9

// putInOrder sorts the rows, and keeps the most that agree with each other and with the last snapshot on the order
// of steps and times. A row with a damaged time or step thus costs only itself, and not the rows after it.
func (l *Log) putInOrder() error {
	slices.SortStableFunc(l.Rows, func(a, b Row) int {
		return cmp.Or(cmp.Compare(a.Step, b.Step), cmp.Compare(a.from, b.from), cmp.Compare(b.Time, a.Time))
	})
	l.dropIf(repeated, func(k int) bool {
		return k > 0 && l.Rows[k].Step == l.Rows[k-1].Step && l.Rows[k].from == l.Rows[k-1].from && l.Rows[k].Time == l.Rows[k-1].Time
	})
	if l.span.Last != nil && !l.hasLastRow && l.format.Name == naming.Steps { // a table of events is too sparse to tell its run
		for k, inChain := range longestChain(l.Rows) {
			if row := l.Rows[k]; inChain && l.contradictsLast(row) {
				return fmt.Errorf("%s:%d: %w: its step %d is at t = %v, and the snapshot of step %d at t = %v",
					l.Path, row.Line, ErrOtherRun, row.Step, row.Time, l.span.Last.Step, l.span.Last.Time)
			}
		}
	}
	l.dropIf(outOfOrder, func(k int) bool { return l.contradictsLast(l.Rows[k]) })
	inChain := longestChain(l.Rows)
	l.dropIf(outOfOrder, func(k int) bool { return !inChain[k] })
	l.dropIf(outOfOrder, func(k int) bool { return k == len(l.Rows)-1 && l.leapsAhead(k) })
	for k := 1; k < len(l.Rows); k++ {
		if l.Rows[k].Line < l.Rows[k-1].Line {
			l.note(misplaced, l.Rows[k].Line)
		}
	}
	return nil
}

// dropIf removes rows for a fault. It judges all of them before it removes any.
func (l *Log) dropIf(f fault, faulty func(k int) bool) {
	dropped := map[int]bool{}
	for k, row := range l.Rows {
		if faulty(k) {
			dropped[row.Line] = true
			l.note(f, row.Line)
		}
	}
	l.Rows = slices.DeleteFunc(l.Rows, func(row Row) bool { return dropped[row.Line] })
}

// contradictsLast reports whether a row is on one side of the last snapshot by its step, and not by its time or its serial numbers.
func (l *Log) contradictsLast(row Row) bool {
	last := l.span.Last
	if last == nil {
		return false
	}
	_, reached := l.format.reached(*last)
	return row.Step <= last.Step && row.Time > last.Time*(1+rounding) || row.Step >= last.Step && row.Time < last.Time*(1-rounding) ||
		(row.Step <= last.Step) != (row.from < reached)
}

// leapsAhead reports whether a row beyond the last snapshot follows a step far longer than the run proposed. Nothing
// else bounds the time of the last row of a run that was killed.
func (l *Log) leapsAhead(k int) bool {
	const stretch = 10
	if k == 0 || l.span.Last == nil || l.Rows[k].Step <= l.span.Last.Step {
		return false
	}
	row, before := l.Rows[k], l.Rows[k-1]
	return row.Step == before.Step+1 && row.Time-before.Time > stretch*before.nextStep
}

// longestChain marks the most rows, of those sorted by step, whose times increase. Only the events of one step may share a time.
// It finds the longest increasing subsequence by patience sorting.
func longestChain(rows []Row) []bool {
	precedes := func(a, b Row) bool { return a.Time < b.Time || a.Time == b.Time && a.Step == b.Step && a.from < b.from }
	var ends []int // for each length, the last row of the chain that ends soonest
	before, last := make([]int, len(rows)), -1
	for k, row := range rows {
		length := sort.Search(len(ends), func(i int) bool { return !precedes(rows[ends[i]], row) })
		before[k] = -1
		if length > 0 {
			before[k] = ends[length-1]
		}
		// Of chains that are equally long, the one that ends furthest down the file is the likeliest.
		if length == len(ends) || length == len(ends)-1 && row.Line > rows[last].Line {
			last = k
		}
		if length == len(ends) {
			ends = append(ends, k)
		}
		ends[length] = k
	}
	inChain := make([]bool, len(rows))
	for k := last; k >= 0; k = before[k] {
		inChain[k] = true
	}
	return inChain
}
