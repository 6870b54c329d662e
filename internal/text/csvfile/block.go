package csvfile

import (
	"fmt"
	"slices"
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
	separator separator
	rows      []line
	// The nearest text on either side. Each has the number 0 if there is none.
	above, below line
	header       *header // nil if no line above names x and y
	columns
}

func (b *block) cells(l line) []string { return b.separator.split(l.text) }

func (b *block) fault(l line, format string, arguments ...any) error {
	return fmt.Errorf("%s:%d: %s", b.file, l.number, fmt.Sprintf(format, arguments...))
}

// findBlock leaves any text that lies between rows among them, to be refused when they are read.
func findBlock(file, text string) (*block, error) {
	b := &block{file: file, separator: findSeparator(text)}
	var headers []*header
	number, end := 0, 0
	for whole := range strings.Lines(text) {
		number++
		content, comment := cutComment(whole)
		l := line{number, content}
		cells := b.cells(l)
		if b.rows == nil {
			b.header = bestHeader(headers, cells)
			if !b.isRow(cells) {
				headers = b.takeLineAbove(headers, l, comment)
				continue
			}
		}
		if len(cells) == 0 || b.header != nil && slices.Equal(cells, b.header.names) { // files that were joined repeat it
			continue
		}
		b.rows = append(b.rows, l)
		if b.isRow(cells) {
			end = len(b.rows)
		}
	}
	if end == 0 {
		return nil, fmt.Errorf("%s: no rows of two numbers, x and y, either alone or under a header that names them", file)
	}
	if end < len(b.rows) {
		b.rows, b.below = b.rows[:end], b.rows[end]
	}
	return b, nil
}

// takeLineAbove notes a line above the data, and adds it to the headers if it could be one.
func (b *block) takeLineAbove(headers []*header, l line, comment string) []*header {
	const most = 100 // every line is tried against them all, and a file may have no end of them
	cells := b.cells(l)
	if isPandasHeader(cells) { // it is the header, whatever the titles mention
		headers = nil
	}
	commented := len(cells) == 0
	if commented {
		l.text = comment
	} else {
		b.above = l
	}
	if h := readHeader(l, b.separator, commented); h != nil {
		headers = append(headers[max(len(headers)-most, 0):], h)
	}
	return headers
}

// isRow reports whether the cells are two or more numbers, or have numbers where the header has x and y.
func (b *block) isRow(cells []string) bool {
	h := b.header
	if isPandasHeader(cells) && (h == nil || h.commented || h.spaced) {
		return false
	}
	if h != nil {
		shift := max(len(cells)-len(h.names), 0) // R's header has no name for the index
		if isNumber(cellAt(cells, h.x+shift)) && isNumber(cellAt(cells, h.y+shift)) {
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

// isPandasHeader reports whether the cells are the names that pandas makes up for an index and two columns.
func isPandasHeader(cells []string) bool { return slices.Equal(cells, []string{"", "0", "1"}) }

// cellAt returns "" beyond the end of a row.
func cellAt(cells []string, i int) string {
	if i < len(cells) {
		return cells[i]
	}
	return ""
}
