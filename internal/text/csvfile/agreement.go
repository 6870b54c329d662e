package csvfile

import (
	"fmt"
	"slices"
	"strings"
)

// This file has the rule for a line above the data that names a coordinate and is not the header. Unless it gives
// the columns that are read, one for one, it gets a message: a refusal if it is a list of names that gives other
// columns, and otherwise a warning, since a title or a comment may say anything.

// checkAgainstPosition applies the rule where there is no header. If position gave no columns, a line that was
// meant to give them is the better one to blame.
func (b *block) checkAgainstPosition(unchosen error) error {
	var doubted *heading
	for _, h := range slices.Backward(b.headings) {
		switch {
		case b.hidesRadius(h):
			return b.misfit(h)
		case h.mentions(b.circles) == "":
		case unchosen != nil:
			if h.namesAxes() || !h.mayBeTitle() {
				return b.misfit(h)
			}
		case b.contradicts(h) && (!h.commented || len(h.names) == len(b.typical) && h.namesAxes()):
			return b.misfit(h)
		case doubted == nil && !b.confirms(h):
			doubted = &h
		}
	}
	if unchosen == nil && doubted != nil {
		taken := fmt.Sprintf("x and y are taken from columns %d and %d", b.x+1, b.y+1)
		if b.circles {
			taken += fmt.Sprintf(", and the radius from column %d", b.r+1)
		}
		b.warn(doubted.line, "%q %s. As it is, %s; to settle that, replace the line with %s",
			doubted.excerpt(), b.whyNoHeader(*doubted), taken, b.headerAdvice())
	}
	return unchosen
}

// checkAgainstHeader applies the rule beside a header. That settles what a title above it left in doubt.
func (b *block) checkAgainstHeader() error {
	header := *b.header
	var doubted *heading
	for _, h := range slices.Backward(b.headings) {
		c, fits := b.fit(h)
		switch {
		case fits && c.x == b.x && c.y == b.y && (c.r == b.r || c.r < 0 && len(h.names) < len(header.names)):
		case h.mentions(b.circles) == "" || !fits && h.number < header.number && !(h.namesAxes() && b.isNames(h)):
		case (fits || h.number > header.number && b.contradicts(h)) && (!h.commented || header.commented):
			return b.fault(h.line, "%q and line %d, %q, disagree about the columns; delete the one that is wrong",
				h.excerpt(), header.number, header.excerpt())
		case doubted == nil && (fits || !b.confirms(h)):
			doubted = &h
		}
	}
	if doubted != nil {
		b.warn(doubted.line, "%q names a coordinate, but the columns are read by line %d, %q; delete the one that is not their header",
			doubted.excerpt(), header.number, header.excerpt())
	}
	return nil
}

// isNames reports whether a line is meant to name the columns, and is no title.
func (b *block) isNames(h heading) bool {
	width := len(b.typical)
	switch {
	case !h.namesAxes():
		return len(h.names) == width && !h.mayBeTitle()
	case h.commented && h.isSentence():
		return false
	}
	// Whatever its other words, x and y may stand above columns, or be two words each as in "Y position X position".
	return !h.mayBeTitle() || max(h.x, h.y) < width || h.y < h.x && len(h.names) == 2*width
}

// contradicts reports whether a line names the columns, and has a coordinate elsewhere than where it is read.
func (b *block) contradicts(h heading) bool {
	if !b.isNames(h) {
		return false
	}
	// A margin or an index may have no name.
	shift := min(max(len(b.typical)-len(h.names), 0), b.x, b.y)
	isElsewhere := func(named, read int) bool { return named >= 0 && named+shift != read }
	order := h.mentions(b.circles)
	return isElsewhere(h.x, b.x) || isElsewhere(h.y, b.y) || b.circles && isElsewhere(h.r, b.r) || order != b.orderOf(order)
}

// confirms reports whether a line, such as "Outline, x and y in mm", has x and y in their order above no other columns.
func (b *block) confirms(h heading) bool {
	order := h.mentions(b.circles)
	return strings.Contains(order, "x") && strings.Contains(order, "y") && order == b.orderOf(order) &&
		len(b.typical)-b.margin == len(b.wanted()) && (h.mayBeTitle() || len(h.names) == len(b.typical) && len(order) == len(b.wanted()))
}

// orderOf returns those of the letters that are read, in the order of their columns.
func (b *block) orderOf(letters string) string {
	column := map[string]int{"x": b.x, "y": b.y, "r": b.r}
	read := slices.DeleteFunc(b.wanted(), func(name string) bool { return !strings.Contains(letters, name) })
	slices.SortFunc(read, func(first, second string) int { return column[first] - column[second] })
	return strings.Join(read, "")
}

// hidesRadius reports whether circles stand under names of which none is the radius's. The third column may
// well be a diameter.
func (b *block) hidesRadius(h heading) bool {
	isAbove := !h.spaced && h.number == b.rows[0].number-1 && len(h.names) == len(b.typical) && !isNumbered(h.names)
	return b.circles && h.r < 0 && !h.commented && (isAbove || h.namesAxes() && !h.mayBeTitle())
}
