package csvfile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"dropflow/internal/text/textfile"
)

// A line is one of a file that is not empty, without its comment.
type line struct {
	number int
	text   string
}

func (l line) excerpt() string { return textfile.Excerpt(strings.TrimSpace(l.text)) }

// A block is the lines of a file from its first row of numbers to its last.
type block struct {
	file      string
	circles   bool // the rows have a radius
	separator separator
	rows      []line
	// The nearest text on either side. Each has the number 0 if there is none.
	above, below line
	headings     []heading // the lines and comments above the rows

	typical []string // the cells of a row that is like the others
	widest  line
	margin  int // the empty cells with which every row begins

	header *heading // nil if the columns go by position
	columns

	withPoint, withComma string // the last number that was read with each decimal mark
	warnings             []string
}

func (b *block) cells(l line) []string { return b.separator.split(l.text) }

func (b *block) fault(l line, format string, arguments ...any) error {
	return fmt.Errorf("%s:%d: %s", b.file, l.number, fmt.Sprintf(format, arguments...))
}

func (b *block) warn(l line, format string, arguments ...any) {
	b.warnings = append(b.warnings, b.fault(l, format, arguments...).Error())
}

// findRows leaves any text that lies between rows among them, to be refused when they are read.
func (b *block) findRows(text string) error {
	const mostHeadings = 1000 // a file may have no end of lines above its rows
	b.separator = findSeparator(text)
	var list *heading // the nearest that names x and y, by which rows with text in them are known
	var late line     // the first header below a row
	number, end := 0, 0
	for whole := range strings.Lines(text) {
		number++
		content, comment := cutComment(whole)
		l := line{number, content}
		cells := b.cells(l)
		if b.rows == nil && !isRow(cells, list) {
			if len(cells) > 0 {
				b.above = l
			} else {
				l.text = comment
			}
			h := readHeading(l, b.separator, len(cells) == 0)
			if b.headings = append(b.headings[max(len(b.headings)-mostHeadings, 0):], h); h.isList() && (list == nil || list.commented || !h.commented) {
				list = &h
			}
			continue
		}
		if len(cells) == 0 || list != nil && slices.Equal(cells, list.names) { // files that were joined repeat the header
			continue
		}
		b.rows = append(b.rows, l)
		if isRow(cells, list) {
			end = len(b.rows)
		} else if late.number == 0 && readHeading(l, b.separator, false).isList() {
			late = l
		}
	}
	switch {
	case end == 0:
		return b.noRows()
	case late.number > 0 && late.number < b.rows[end-1].number:
		return b.fault(late, "%q is a header, but the rows begin in line %d; a file holds one table, so delete the lines above this one, "+
			"or this one and those below it", late.excerpt(), b.rows[0].number)
	}
	if end < len(b.rows) {
		b.rows, b.below = b.rows[:end], b.rows[end]
	}
	b.measureRows(list)
	return nil
}

func (b *block) noRows() error {
	for _, h := range slices.Backward(b.headings) {
		if (h.x < 0) != (h.y < 0) && !h.mayBeTitle() {
			return b.fault(h.line, "%q does not name both x and y, and there are no rows of two numbers", h.excerpt())
		}
	}
	return fmt.Errorf("%s: no rows of two numbers, x and y, either alone or under a header that names them", b.file)
}

func (b *block) measureRows(list *heading) {
	// pandas' numbered header is told from a row with a margin by the index below it.
	if first := b.cells(b.rows[0]); len(b.rows) > 1 && first[0] == "" && isNumbered(first) && b.cells(b.rows[1])[0] != "" {
		b.above, b.rows = b.rows[0], b.rows[1:]
	}
	// A stray line of numbers is most often the first, and should be blamed rather than all the rest.
	b.typical = b.cells(b.rows[0])
	if len(b.rows) > 2 && len(b.cells(b.rows[1])) == len(b.cells(b.rows[2])) && isRow(b.cells(b.rows[1]), list) {
		b.typical = b.cells(b.rows[1])
	}
	room := 0
	for _, row := range b.rows {
		if n := b.separator.room(row.text); n > room && isRow(b.cells(row), list) {
			b.widest, room = row, n
		}
	}
	b.margin = slices.IndexFunc(b.typical, func(cell string) bool { return cell != "" })
}

// isRow reports whether the cells are two or more numbers, or have numbers where a list of names has x and y.
func isRow(cells []string, list *heading) bool {
	if list != nil {
		shift := max(len(cells)-list.room, 0) // R's header has no name for the index
		if isNumber(cellAt(cells, list.x+shift)) && isNumber(cellAt(cells, list.y+shift)) {
			return true
		}
	}
	numbers := 0
	for _, cell := range cells {
		if isNumber(cell) {
			numbers++
		} else if cell != "" {
			return false
		}
	}
	return numbers >= 2
}

// isNumbered reports whether the cells are the names 0, 1, … that pandas makes up, perhaps after the empty one of its index.
func isNumbered(cells []string) bool {
	if cellAt(cells, 0) == "" && len(cells) > 0 {
		cells = cells[1:]
	}
	for i, cell := range cells {
		if cell != strconv.Itoa(i) {
			return false
		}
	}
	return len(cells) > 0
}

// cellAt returns "" beyond the end of a row.
func cellAt(cells []string, i int) string {
	if i < len(cells) {
		return cells[i]
	}
	return ""
}
