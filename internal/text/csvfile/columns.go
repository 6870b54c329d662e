package csvfile

import (
	"iter"
	"math"
	"slices"
	"strings"
)

// columns says where x and y are in a row.
type columns struct {
	x, y         int
	least, width int // the cells that a row must have, and may have
	margin       int // the empty cells with which every row begins
}

func (c columns) fits(cells []string) bool {
	return len(cells) >= c.least && len(cells) <= c.width && strings.Join(cells[:c.margin], "") == ""
}

// chooseColumns goes by the header. Without one, the rows are x y, an index with x y, or x y z.
func (b *block) chooseColumns() error {
	if b.header != nil {
		return b.followHeader()
	}
	// A stray line of numbers is most often the first, and should be blamed rather than all the rest.
	typical := b.cells(b.rows[0])
	if len(b.rows) > 2 && len(b.cells(b.rows[1])) == len(b.cells(b.rows[2])) && b.isRow(b.cells(b.rows[1])) {
		typical = b.cells(b.rows[1])
	}
	margin := slices.IndexFunc(typical, func(cell string) bool { return cell != "" })
	b.columns = columns{x: margin, y: margin + 1, least: len(typical), width: len(typical), margin: margin}
	switch len(typical) - margin {
	case 2:
		return nil
	case 3:
		return b.chooseAmongThree()
	}
	return b.fault(b.rows[0], "there are %d columns; put a header above them that names x and y, such as %q",
		len(typical)-margin, b.example(slices.Concat([]string{"x", "y"}, slices.Repeat([]string{"other"}, min(len(typical)-margin-2, 20)))...))
}

func (b *block) chooseAmongThree() error {
	first := b.margin
	counts, flat := b.counts(first), b.isConstant(first+2)
	switch {
	case counts && b.startsIndex(first) && (!flat || b.marksIndex()):
		b.x, b.y = first+1, first+2
	case !flat || counts && (len(b.rows) > 1 || b.startsIndex(first)):
		return b.undecided(b.rows[0])
	}
	return nil
}

func (b *block) followHeader() error {
	h, width := b.header, len(b.cells(b.rows[0]))
	if h.isSentence() {
		return b.fault(h.line, "%q may be a title, or a header with y before x; put # before a title, or write the header as %q",
			h.excerpt(), b.example("y", "x"))
	}
	b.columns = columns{x: h.x, y: h.y, width: len(h.names)}
	flat := width == 3 && b.isConstant(2)
	indexed := b.counts(0) && b.startsIndex(0)
	switch unnamed := width - len(h.names); {
	case unnamed == 1 && indexed && (!flat || b.marksIndex()): // R's header has no name for the index
		b.x, b.y, b.width = h.x+1, h.y+1, width
	case unnamed == 1 && b.cells(b.rows[0])[0] == "": // the rows have a margin, and the header has none
		b.x, b.y, b.width, b.margin = h.x+1, h.y+1, width, 1
	case max(h.x, h.y) >= width:
		return b.fault(h.line, "%q puts x and y in columns %d and %d, but line %d has only %d; mend the header or, if it is a title, put # before it",
			h.excerpt(), h.x+1, h.y+1, b.rows[0].number, width)
	case unnamed == 1 && !indexed && flat, // z has no name
		unnamed > 0 && !h.spaced && strings.Count(h.text, string(b.separator)) == width-1: // the last names are empty
		b.width = width
	case unnamed > 0 && width == 3:
		return b.undecided(h.line)
	case unnamed > 0:
		return b.fault(h.line, "the header names %d columns, but the first row has %d; name them all", len(h.names), width)
	case flat && h.y == 2 && b.separator == ' ' && (h.x == 0 || unnamed < 0 || h.commented && !indexed):
		// The words of "x and y" or "# probes x y" fall on the columns of x y z by chance.
		return b.undecided(h.line)
	}
	b.least = max(b.x, b.y) + 1
	return nil
}

func (b *block) undecided(l line) error {
	return b.fault(l, "cannot tell which two of the three columns are x and y; put a header directly above the numbers, such as %q or %q",
		b.example("x", "y", "z"), b.example("i", "x", "y"))
}

// example returns a header as this file would have it.
func (b *block) example(names ...string) string {
	return strings.Join(append(make([]string, b.margin), names...), string(b.separator))
}

// column yields each row's place and its number in a column. Faulty rows are passed over, and refused later.
func (b *block) column(i int) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		for row, l := range b.rows {
			value, ok := parseNumber(cellAt(b.cells(l), i))
			if ok && !yield(row, value) {
				return
			}
		}
	}
}

// counts reports whether a column goes by ones from a whole number.
func (b *block) counts(i int) bool {
	first, _ := parseNumber(cellAt(b.cells(b.rows[0]), i))
	for row, value := range b.column(i) {
		if math.Abs(value-first) != float64(row) {
			return false
		}
	}
	return first == math.Floor(first)
}

// startsIndex reports whether a column begins as those of pandas and R do.
func (b *block) startsIndex(i int) bool {
	first := cellAt(b.cells(b.rows[0]), i)
	return first == "0" || first == "1"
}

// marksIndex reports whether the writer set the first column apart from the numbers: pandas gives it
// an empty name, and R puts it alone in quotes.
func (b *block) marksIndex() bool {
	names, first := b.cells(b.above), strings.TrimSpace(b.rows[0].text)
	return b.margin == 0 && len(names) == 3 && names[0] == "" || strings.HasPrefix(first, `"`) && strings.Count(first, `"`) == 2
}

// isConstant reports whether a column could be the z of points in a plane. One row shows that only by a zero.
func (b *block) isConstant(i int) bool {
	first, ok := parseNumber(cellAt(b.cells(b.rows[0]), i))
	for _, value := range b.column(i) {
		if value != first {
			return false
		}
	}
	return ok && (len(b.rows) > 1 || first == 0)
}
