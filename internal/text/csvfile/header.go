package csvfile

import (
	"fmt"
	"slices"
	"strings"
)

// chooseColumns goes by the nearest header, by a comment only if there is no other, and else by position.
// Every other line above the data is then held against that choice.
func (b *block) chooseColumns() error {
	for _, h := range slices.Backward(b.headings) {
		if c, ok := b.fit(h); ok && (b.header == nil || b.header.commented && !h.commented) {
			b.header, b.columns = &h, c
		}
	}
	if b.header == nil {
		return b.checkAgainstPosition(b.chooseByPosition())
	}
	err := b.checkAgainstHeader()
	if err == nil && b.circles && b.r < 0 {
		return b.misfit(*b.header)
	}
	return err
}

// fit returns the columns that a header gives. Only a margin, an index and a constant z need no name.
func (b *block) fit(h heading) (c columns, ok bool) {
	if !h.isList() {
		return c, false
	}
	shift, width := 0, max(h.room, len(b.typical))
	switch unnamed := len(b.typical) - len(h.names); {
	case len(b.typical) <= h.room && len(h.names) <= b.separator.room(b.widest.text): // the last names and cells may be empty
		if b.fitsByChance(h) {
			return c, false
		}
	case unnamed == b.margin:
		shift = b.margin
	case unnamed == 1 && b.hasIndex():
		shift = 1
	case unnamed != 1 || !b.isFlat() || b.isIndex(0):
		return c, false
	}
	c = columns{x: h.x + shift, y: h.y + shift, r: -1, width: width}
	if b.circles && h.r >= 0 {
		c.r = h.r + shift
	}
	c.least = max(c.x, c.y, c.r) + 1
	if widest := b.cells(b.widest); b.separator == ' ' && len(widest) == width && isNumber(widest[width-1]) {
		c.least = width // spaces do not show which cell a short row lacks
	}
	return c, max(c.x, c.y) < len(b.typical)
}

// fitsByChance reports whether a title such as "X Y outline" may have as many words as there are columns:
// it puts a coordinate on what looks like an index or a constant z.
func (b *block) fitsByChance(h heading) bool {
	if !h.mayBeTitle() || countNumbers(b.typical) < len(b.typical) {
		return false
	}
	if len(b.rows) > 1 && b.isIndex(0) {
		return h.x == 0 || h.y == 0 || b.circles && h.r == 0
	}
	return b.isFlat() && max(h.x, h.y) == 2
}

// misfit refuses a line that is no header.
func (b *block) misfit(h heading) error {
	if len(b.typical) == 3 && !b.circles && h.namesAxes() && !h.isSentence() && len(h.names) <= 3 && max(h.x, h.y) < 3 {
		return b.undecided(h.line)
	}
	return b.fault(h.line, "%q %s; replace the line with %s", h.excerpt(), b.whyNoHeader(h), b.headerAdvice())
}

func (b *block) whyNoHeader(h heading) string {
	xs, ys := len(columnsNamed(h.names, "x")), len(columnsNamed(h.names, "y"))
	switch width := len(b.typical); {
	case b.circles && h.r < 0 && (h.namesAxes() && !h.mayBeTitle() || b.header != nil || strings.Contains(h.mentions(true), "d")):
		return "must name one column r or radius (a diameter must be halved)"
	case h.isSentence(), h.mayBeTitle() && (len(h.names) != width || h.namesAxes()):
		return fmt.Sprintf("may be a title, or may give the order of the %d columns", width)
	case max(xs, ys) > 1:
		return "has more than one name for x or y"
	case xs > ys:
		return "names x and no y"
	case ys > xs:
		return "names y and no x"
	case xs == 0 && b.circles:
		return "does not name x, y and r"
	case xs == 0:
		return "does not name x and y"
	case max(h.x, h.y) >= width:
		return fmt.Sprintf("puts x and y in columns %d and %d, but the rows have only %d", h.x+1, h.y+1, width)
	default:
		return fmt.Sprintf("has %d names, but the rows have %d columns", len(h.names), width)
	}
}

// headerAdvice describes a header that would fit the rows.
func (b *block) headerAdvice() string {
	names := b.wanted()
	spare := len(b.typical) - b.margin - len(names)
	if len(b.rows) > 1 && b.isIndex(b.margin) && (spare > 0 || b.hasIndex()) {
		names, spare = slices.Insert(names, 0, "i"), spare-1
	}
	advice := fmt.Sprintf("a header that names each column in its order, such as %q",
		b.example(append(names, slices.Repeat([]string{"other"}, min(max(spare, 0), 20))...)...))
	if spare < 0 {
		advice += ", and add the column that is missing"
	}
	return advice
}

// example returns a header as this file would have it.
func (b *block) example(names ...string) string {
	return strings.Join(append(make([]string, b.margin), names...), string(b.separator))
}
