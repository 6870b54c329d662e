package csvfile

import (
	"regexp"
	"slices"
	"strings"
)

// A header is a line above the data that names x and y.
type header struct {
	line
	names     []string
	x, y      int
	commented bool
	spaced    bool // only spaces divide the names, as they do the words of a title
}

var (
	// axisName matches x, X, "x (mm)", x_coord, "pos x" and the like.
	axisName = regexp.MustCompile(`(?i)^(?:(?:pos|position|coord|coordinate|point)s?[ _.:-]?)?([xy])(?:$|[ _.:/(\[-]|pos|coord)`)
	// paraViewName matches ParaView's names for x and y.
	paraViewName = regexp.MustCompile(`^Points[:_]([01])$`)
	// caption matches the "columns:" before the names.
	caption = regexp.MustCompile(`^[\pL ]{2,}: `)
	// unit matches what follows a name in brackets.
	unit = regexp.MustCompile(`\s*[(\[].*`)
)

// readHeader returns nil if the line does not name both x and y.
func readHeader(l line, s separator, commented bool) *header {
	text := l.text
	if commented || s == ' ' {
		text = caption.ReplaceAllString(text, "")
	}
	h := nameAxes(s.split(text))
	if h == nil && commented { // NumPy writes the header as it is given, whatever divides the numbers
		h = nameAxes(separatorOf(text).split(text))
	}
	if h == nil {
		return nil
	}
	h.line, h.commented, h.spaced = l, commented, s == ' ' || !strings.ContainsRune(text, rune(s))
	if commented && h.isSentence() {
		return nil
	}
	return h
}

func nameAxes(names []string) *header {
	h := &header{names: names, x: axisColumn(names, "x"), y: axisColumn(names, "y")}
	if h.x < 0 || h.y < 0 {
		return nil
	}
	return h
}

// axisColumn returns the column named by the axis's bare letter, or else the only one named for it, or −1.
func axisColumn(names []string, axis string) int {
	found, count := -1, 0
	for i, name := range names {
		if strings.EqualFold(name, axis) {
			return i
		}
		if axisOf(name) == axis {
			found, count = i, count+1
		}
	}
	if count != 1 {
		return -1
	}
	return found
}

// axisOf returns "x", "y" or "".
func axisOf(name string) string {
	if match := paraViewName.FindStringSubmatch(name); match != nil {
		return map[string]string{"0": "x", "1": "y"}[match[1]]
	}
	if match := axisName.FindStringSubmatch(name); match != nil {
		return strings.ToLower(match[1])
	}
	return ""
}

// isSentence reports whether the line reads like "y points up, x points right": it would swap the
// columns, and its names for them differ in more than the letter and the unit.
func (h *header) isSentence() bool {
	x, y := strings.ToLower(unit.ReplaceAllString(h.names[h.x], "")), strings.ToLower(unit.ReplaceAllString(h.names[h.y], ""))
	return h.y < h.x && strings.Contains(x+y, " ") && strings.ReplaceAll(x, "x", "y") != strings.ReplaceAll(y, "x", "y")
}

// suits reports whether the header can be that of a row. It may lack a name for one column. The row
// may lack its last cells, unless the header is a comment, of which many mention x and y in passing.
func (h *header) suits(cells []string) bool {
	unnamed := len(cells) - len(h.names)
	if h.commented {
		return unnamed == 0 || unnamed == 1
	}
	// Beyond the row's end, x or y shows a title; unless the names are cells, or are two words each and swapped.
	return max(h.x, h.y) < len(cells) || !h.spaced || h.y < h.x && len(h.names) == 2*len(cells)
}

// bestHeader returns the nearest header that suits a row, and a comment only if no other does.
func bestHeader(headers []*header, cells []string) (best *header) {
	for _, h := range slices.Backward(headers) {
		switch {
		case !h.suits(cells):
		case !h.commented:
			return h
		case best == nil:
			best = h
		}
	}
	return best
}
