package csvfile

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// columns says where the coordinates are in a row.
type columns struct {
	x, y, r      int // r is −1 for points
	least, width int // the cells that a row must have, and may have
}

// wanted returns the names of the columns that are read.
func (b *block) wanted() []string {
	if b.circles {
		return []string{"x", "y", "r"}
	}
	return []string{"x", "y"}
}

// chooseByPosition reads rows without a header. Points may have an index before them or a constant z after them.
// The index of circles must be marked, since x y r with one more column is as likely.
func (b *block) chooseByPosition() error {
	first, width := b.margin, len(b.typical)
	if b.marksIndex() || !b.circles && width-first == 3 && b.hasIndex() {
		first++
	}
	b.columns = columns{x: first, y: first + 1, r: -1, least: width, width: width}
	if b.circles {
		b.r = first + 2
	}
	switch count := width - first; {
	case count == len(b.wanted()):
		return nil
	case count < len(b.wanted()) && first > b.margin:
		return b.fault(b.rows[0], "the first column is an index, and too few are left for %s", strings.Join(b.wanted(), ", "))
	case count != 3 || first > b.margin:
		return b.fault(b.rows[0], "there are %d columns; put above them %s", width-b.margin, b.headerAdvice())
	case !b.isFlat() || b.counts(first) && (len(b.rows) > 1 || b.startsIndex(first)):
		return b.undecided(b.rows[0])
	}
	return nil
}

// undecided blames a row that has no header, or a line that is not enough of one.
func (b *block) undecided(l line) error {
	remedy := "put a header directly above the numbers"
	if l.number < b.rows[0].number {
		remedy = fmt.Sprintf("replace %q with a header that names all three", l.excerpt())
	}
	return b.fault(l, "cannot tell which two of the three columns are x and y; %s, such as %q or %q",
		remedy, b.example("x", "y", "z"), b.example("i", "x", "y"))
}

// counts reports whether a column goes by ones from a whole number.
func (b *block) counts(i int) bool {
	first, holds := b.goesBy(i, 1)
	return holds && first == math.Floor(first)
}

// goesBy returns the first number in a column, and whether each row is a step further from it. Faulty rows
// are passed over, and refused later.
func (b *block) goesBy(i int, step float64) (first float64, holds bool) {
	first, holds = parseNumber(cellAt(b.cells(b.rows[0]), i))
	for row := 1; holds && row < len(b.rows); row++ {
		value, ok := parseNumber(cellAt(b.cells(b.rows[row]), i))
		holds = !ok || math.Abs(value-first) == step*float64(row)
	}
	return first, holds
}

// startsIndex reports whether a column begins as those of pandas and R do.
func (b *block) startsIndex(i int) bool {
	first := cellAt(b.cells(b.rows[0]), i)
	return first == "0" || first == "1"
}

func (b *block) isIndex(i int) bool { return b.startsIndex(i) && b.counts(i) }

// marksIndex reports whether the writer set the first column apart from the numbers: pandas gives it
// an empty name, and R puts it alone in quotes.
func (b *block) marksIndex() bool {
	names, first := b.cells(b.above), strings.TrimSpace(b.rows[0].text)
	isNames := countNumbers(names) == 0 || isNumbered(names)
	return b.margin == 0 && isNames && len(names) == len(b.typical) && names[0] == "" && !slices.Contains(names[1:], "") ||
		strings.HasPrefix(first, `"`) && strings.Count(first, `"`) == 2
}

// hasIndex reports whether the first column is an index, and cannot be the x of x y z.
func (b *block) hasIndex() bool {
	return b.marksIndex() || len(b.typical)-b.margin > len(b.wanted()) && b.isIndex(b.margin) && !b.isFlat()
}

// isFlat reports whether the rows could be points x y z in a plane. One row shows that only by a zero.
func (b *block) isFlat() bool {
	if b.circles || len(b.typical)-b.margin != 3 {
		return false
	}
	z, isConstant := b.goesBy(b.margin+2, 0)
	return isConstant && (len(b.rows) > 1 || z == 0)
}
