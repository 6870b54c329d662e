package csvfile

import (
	"fmt"
	"math"
	"math/cmplx"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// This file has the checks of the lines at either end of the block: text that may be a point, and rows that may be none.

var word = regexp.MustCompile(`\pL\pL`)

// checkEdges refuses text next to the block that may be a point with a mistake in it, since to
// ignore that would lose the point in silence.
func (b *block) checkEdges() error {
	above := b.cells(b.above)
	underHeader := b.header != nil && !b.header.commented
	isCount := len(above) == 1 && !strings.ContainsAny(above[0], ".,") // the number of points, or a name such as 2412
	isPreamble := b.header != nil && b.header.number >= b.above.number || isNumbered(above)
	if !isCount && !isPreamble && b.resemblesRow(b.above, underHeader) {
		return b.mistyped(b.above)
	}
	last := b.rows[len(b.rows)-1]
	if b.resemblesRow(b.below, b.below.number == last.number+1) {
		return b.mistyped(b.below)
	}
	return nil
}

// resemblesRow allows a word and a number, like the title "NACA 0012", except where a row is expected.
func (b *block) resemblesRow(l line, rowExpected bool) bool {
	cells := b.cells(l)
	first, x, y := cellAt(cells, 0), cellAt(cells, b.x), cellAt(cells, b.y)
	isLabelled := first != "" && !looksNumeric(first) && !strings.ContainsFunc(first, unicode.IsDigit)
	switch {
	case !rowExpected && isLabelled && (len(cells) < b.least || min(b.x, b.y) == 0):
		return false
	case len(cells) > b.width:
		return isNumber(x) && (isNumber(y) || !word.MatchString(l.text))
	case isNumber(x) || looksNumeric(x) && looksNumeric(y):
		return true
	case isNumber(y):
		return rowExpected || x == "" || strings.ContainsFunc(x, unicode.IsDigit) && strings.ContainsAny(y, ".,")
	}
	// A row whose separator is not that of the others is one cell.
	return len(cells) == 1 && countNumbers(separatorOf(l.text).split(l.text)) >= 2 && !word.MatchString(l.text)
}

func (b *block) mistyped(l line) error {
	return b.fault(l, "%q is not a row of finite numbers like the others; mend it or, if it is no point, put # before it", l.excerpt())
}

// checkCount refuses a first row that is the number of the other rows, and lies far from them.
func (b *block) checkCount(points []complex128) error {
	const fewest, far = 8, 3
	rest := points[1:]
	if len(rest) < fewest || b.header != nil && b.header.number == b.above.number {
		return nil
	}
	longest := 0.0
	for j := 1; j < len(rest); j++ {
		longest = max(longest, cmplx.Abs(rest[j]-rest[j-1]))
	}
	x, y, count := real(points[0]), imag(points[0]), float64(len(rest))
	switch first := b.rows[0]; {
	case cmplx.Abs(points[0]-rest[0]) <= far*longest:
	case slices.Contains([]float64{x, y}, count):
		return b.fault(first, "%q looks like the size of the table, and lies far from the other points; put # before it or, "+
			"if it is a point, the header %q above it", first.excerpt(), b.example("x", "y"))
	case x+y == count && min(x, y) > 1:
		return b.fault(first, "%q looks like the counts of two surfaces that run from the same end (Lednicer's layout); "+
			"remove it and reverse the first surface or, if it is a point, put the header %q above it", first.excerpt(), b.example("x", "y"))
	}
	return nil
}

// checkNumbered warns of a first row that is what pandas writes above columns without names. That row is not
// refused, since many a wall begins at (0, 1). A fault in choosing the columns is returned with the same
// remark, since a header that is put above pandas' own would make a row of that.
func (b *block) checkNumbered(unchosen error) error {
	first, above := b.cells(b.rows[0]), b.cells(b.above)
	if b.header != nil || isNumbered(above) || first[0] == "" || !isNumbered(first) || len(b.rows) == 1 {
		return unchosen
	}
	b.warn(b.rows[0], "%q is read as a row, but it is also the header that pandas writes for unnamed columns; "+
		"if it is that header, delete it, and otherwise write its 0 as 0.0", b.rows[0].excerpt())
	if unchosen != nil {
		return fmt.Errorf("%w. Also, %s", unchosen, b.warnings[len(b.warnings)-1])
	}
	return nil
}

// summaryLabel matches what spreadsheets, ImageJ and pandas call a row of statistics.
var summaryLabel = regexp.MustCompile(`(?i)^((grand |sub)?totals?|sum|summe|gesamt|all|overall|mean|average|avg|mittelwert|median|` +
	`sd|sem|std|st(d|andard)?[ ._]?dev(iation)?|variance|min(imum)?|max(imum)?|count)[.:]?$`)

// checkSummaries looks for rows that sum up the others, and so are no points. The signs are a statistic's name,
// the end of the rows' numbering, and the sum itself. One may be chance and gets a warning. Two are refused,
// as is a lone word below a column of numbers.
func (b *block) checkSummaries(rows []Circle) error {
	const advice = "%q looks like a summary of the other rows; put # before each such row or, if it is none, %s"
	statistic, unnumbered, total := b.firstStatistic(), b.endOfNumbering(), -1
	// On a grid a point may well be the sum of the others, so for points the sum only bears out a label.
	if (b.circles || max(statistic, unnumbered) >= 0) && endsInTotal(rows) {
		total = len(rows) - 1
	}
	signs := slices.DeleteFunc([]int{statistic, unnumbered, total}, func(row int) bool { return row < 0 })
	if len(signs) == 0 {
		return nil
	}
	first, remedy := b.rows[slices.Min(signs)], "label it as the others are"
	if b.circles && total >= 0 {
		remedy += " and move it up among them"
	}
	endsInWord := unnumbered == len(rows)-1 && isNumber(cellAt(b.typical, b.margin))
	if len(signs) > 1 || endsInWord {
		return b.fault(first, advice, first.excerpt(), remedy)
	}
	b.warn(first, advice, first.excerpt(), remedy)
	return nil
}

// firstStatistic returns the first row that is labelled as a statistic, or −1.
func (b *block) firstStatistic() int {
	isLabelled := func(row line) bool { return slices.ContainsFunc(b.cells(row), summaryLabel.MatchString) }
	// A label that the rows have at both ends is a value of its column.
	if b.width == len(b.wanted()) || isLabelled(b.rows[0]) && isLabelled(b.rows[len(b.rows)-1]) {
		return -1
	}
	return slices.IndexFunc(b.rows, isLabelled)
}

// endOfNumbering returns the row from which on the first column has no digits, if it has them until then, and otherwise −1.
func (b *block) endOfNumbering() int {
	hasDigit := func(row line) bool { return strings.ContainsFunc(cellAt(b.cells(row), b.margin), unicode.IsDigit) }
	end := slices.IndexFunc(b.rows, func(row line) bool { return !hasDigit(row) })
	if end < 2 || slices.ContainsFunc(b.rows[end:], hasDigit) {
		return -1
	}
	return end
}

// endsInTotal reports whether the last row is the sum of the others.
func endsInTotal(rows []Circle) bool {
	const rounding = 1e-6
	if len(rows) < 3 {
		return false
	}
	var sum Circle
	for _, row := range rows[:len(rows)-1] {
		sum.Center, sum.Radius = sum.Center+row.Center, sum.Radius+row.Radius
	}
	last := rows[len(rows)-1]
	return cmplx.Abs(sum.Center-last.Center)+math.Abs(sum.Radius-last.Radius) < rounding*(cmplx.Abs(last.Center)+last.Radius)
}
