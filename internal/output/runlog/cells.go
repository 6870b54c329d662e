package runlog

import (
	"fmt"
	"slices"
	"strings"
)

// Each gives visit the cells of each of Rows in turn, until that returns false. The cells are valid until the next call.
func (l *Log) Each(visit func(Row, []string) bool) error {
	due, early := l.Rows, map[int]string{} // the lines that come before their turn wait in early
	inOrder := len(l.faults[misplaced]) == 0
	var cells []string
	changed := false
	err := eachLine(l.Path, func(next line) bool {
		if len(due) > 0 && next.number != due[0].line {
			if !inOrder {
				early[next.number] = next.text
			}
			return true
		}
		for text, has := next.text, true; has && len(due) > 0; {
			cells, _ = l.split(cells, text)
			changed = len(cells) != len(l.Columns) || Number(cells[0]) != due[0].Time
			if changed || !visit(due[0], cells) {
				due = nil
			} else if due = due[1:]; len(due) > 0 {
				text, has = early[due[0].line]
			}
		}
		return len(due) > 0
	})
	if err == nil && (changed || len(due) > 0) {
		err = fmt.Errorf("%s was cut back while it was being read; try again", l.Path)
	}
	return err
}

// split returns the cells of a line in the order of Columns, or none if they cannot be told, and whether it has left out any text.
func (l *Log) split(buffer []string, text string) (cells []string, hasStray bool) {
	if l.places == nil {
		return slices.AppendSeq(buffer[:0], strings.SplitSeq(text, ",")), false
	}
	all := strings.Split(text, ",")
	if len(all) != l.width {
		return nil, false
	}
	cells = buffer[:0]
	for _, place := range l.places {
		cells = append(cells, all[place])
	}
	for _, place := range l.places {
		all[place] = ""
	}
	return cells, strings.Join(all, "") != ""
}
