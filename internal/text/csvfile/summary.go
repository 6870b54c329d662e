package csvfile

import (
	"math"
	"math/cmplx"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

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
