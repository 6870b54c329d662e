package runlog

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"
)

// IsDamaged reports whether [Log.CutBack] drops or changes anything but what is later than the span, and a spreadsheet's spelling.
func (l *Log) IsDamaged() bool {
	// Half a line is damage only if it stands for a row that a snapshot vouches for.
	endsEarly := func(g gap) bool { return len(l.Rows) == 0 || g.line > l.Rows[len(l.Rows)-1].Line }
	return len(l.faults) > 0 || l.endsInFragment && slices.ContainsFunc(l.gaps(), endsEarly)
}

// CutBack leaves the file with its header and the good rows up to the span's last mark, as a run writes them. It truncates
// a sound log, which needs no room on the disk, and gives replace the new content of any other. It removes one that has neither
// a header nor a row.
func (l *Log) CutBack(replace func(path string, content io.Reader) error) error {
	if l.Columns == nil {
		return os.Remove(l.Path)
	}
	kept := *l
	if later := slices.IndexFunc(l.Rows, func(row Row) bool { return row.Step > l.span.Last.Step }); later >= 0 {
		kept.Rows = l.Rows[:later]
	}
	if l.verbatim && !l.IsDamaged() {
		return os.Truncate(l.Path, kept.end())
	}
	content, w := io.Pipe()
	go func() { w.CloseWithError(kept.write(w)) }()
	return errors.Join(replace(l.Path, content), content.Close())
}

// end returns the offset after the last of Rows, in a file that is as a run writes it.
func (l *Log) end() int64 {
	if len(l.Rows) == 0 {
		return l.headerEnd
	}
	return l.Rows[len(l.Rows)-1].end
}

func (l *Log) write(w io.Writer) error {
	buffered := bufio.NewWriter(w)
	writeLine := func(_ Row, cells []string) bool {
		_, err := buffered.WriteString(strings.Join(cells, ",") + "\n")
		return err == nil // Flush has the error
	}
	writeLine(Row{}, l.Columns)
	return errors.Join(l.Each(writeLine), buffered.Flush())
}

// Each gives visit the cells of each of Rows in turn, until that returns false. The cells are valid until the next call.
func (l *Log) Each(visit func(Row, []string) bool) error {
	due, early := l.Rows, map[int]string{} // the lines that come before their turn wait in early
	inOrder := len(l.faults[misplaced]) == 0
	var cells []string
	changed := false
	err := eachLine(l.Path, func(next line) bool {
		if len(due) > 0 && next.number != due[0].Line {
			if !inOrder {
				early[next.number] = next.text
			}
			return true
		}
		for text, has := next.text, true; has && len(due) > 0; {
			cells = l.split(cells, text)
			changed = len(cells) != len(l.Columns) || Number(cells[0]) != due[0].Time
			if changed || !visit(due[0], cells) {
				due = nil
			} else if due = due[1:]; len(due) > 0 {
				text, has = early[due[0].Line]
			}
		}
		return len(due) > 0
	})
	if err == nil && (changed || len(due) > 0) {
		err = fmt.Errorf("%s was cut back while it was being read; try again", l.Path)
	}
	return err
}

// EachNumbers is like [Log.Each] for a table of steps. It gives the numbers in the named columns, with NaN where there
// is none, and the reason to stop. It warns of the first cell that holds anything else.
func (l *Log) EachNumbers(names []string, warn func(error), visit func(row Row, numbers []float64, stopReason string) bool) {
	columns, numbers, warned := make([]int, len(names)), slices.Repeat([]float64{math.NaN()}, len(names)), false
	for i, name := range names {
		columns[i] = slices.Index(l.Columns[:len(l.Columns)-1], name)
	}
	err := l.Each(func(row Row, cells []string) bool {
		for i, column := range columns {
			if column < 0 {
				continue
			}
			if numbers[i] = Number(cells[column]); math.IsNaN(numbers[i]) && cells[column] != "" && !warned {
				warn(fmt.Errorf("%s:%d: this row has a cell that is not a number; each such cell is taken as empty", l.Path, row.Line))
				warned = true
			}
		}
		return visit(row, numbers, cells[len(cells)-1])
	})
	if err != nil {
		warn(err)
	}
}
