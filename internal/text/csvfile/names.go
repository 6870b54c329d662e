package csvfile

import (
	"regexp"
	"slices"
	"strings"
)

var (
	// axisName matches x, X, "x (mm)", x_coord, "pos x", center_x, xc and the like.
	axisName = regexp.MustCompile(`(?i)^(?:(?:pos|position|coord|coordinate|point|center|centre|centroid)s?[ _.:-]?|c)?([xy])(?:[cu]?(?:$|[ _.:/(\[-])|pos|coord)`)
	// radiusName matches r, R, "radius (mm)", r_mm and the like.
	radiusName = regexp.MustCompile(`(?i)^(?:r|rad|radius|radii)(?:$|[ _.:/(\[-])`)
	// paraViewNames replaces ParaView's names for x and y.
	paraViewNames = strings.NewReplacer("Points:0", "x", "Points:1", "y", "Points_0", "x", "Points_1", "y")
	// diameterName matches the measure of a circle that is most often given in place of its radius.
	diameterName = regexp.MustCompile(`(?i)^(?:d|dia|diam|diameters?)$`)
	// axisWord matches x or y with one more character, as in xs, y1 and px. It may mean a coordinate, but chooses no column.
	axisWord = regexp.MustCompile(`(?i)^(?:([xy])[a-z\d]|[pr]([xy]))$`)

	// caption matches what stands before the names in "columns: x y" and in the files of Tecplot and LAMMPS.
	caption = regexp.MustCompile(`^\s*(` + lammpsHeader + ` |(?i:variables) *= *|[\pL ]{2,}: )`)
	// unit matches what follows a name in brackets, and bareUnit what follows it without them.
	unit     = regexp.MustCompile(`\s*[(\[].*`)
	bareUnit = regexp.MustCompile(` +[cmunµμ]m\b`)
	// titleWord matches a word that belongs in a sentence, and is no name for a column.
	titleWord = regexp.MustCompile(`(?i)^(and|of|in|at|on|for|from|with|the|is|are|then|along|against|vs\.?|versus|` +
		`coordinates|coords|positions|locations|points)$`)
	// plainWord matches what could as well be a word of a title as a column's name, unless it is a commonName.
	plainWord  = regexp.MustCompile(`^\pL{4,}$`)
	commonName = regexp.MustCompile(`(?i)^(time|step|index|type|label|name|note|diam|diameter|area|mass|weight|value|speed|velocity|pressure|temperature)$`)
	// otherX matches an x that is no coordinate.
	otherX = regexp.MustCompile(`(?i)\bx-ray|\d *x\b *\d`)
	token  = regexp.MustCompile(`[\pL\d]+`)
)

// coordinateOf returns "x", "y" or "r" for a column's name, and otherwise "".
func coordinateOf(name string) string {
	if letter := paraViewNames.Replace(name); letter != name && len(letter) == 1 {
		return letter
	}
	if match := axisName.FindStringSubmatch(name); match != nil {
		return strings.ToLower(match[1])
	}
	if radiusName.MatchString(name) {
		return "r"
	}
	return ""
}

// columnsNamed returns the columns that have a coordinate's bare letter or, if there are none, a longer name for it.
func columnsNamed(names []string, coordinate string) []int {
	var bare, longer []int
	for i, name := range names {
		if strings.EqualFold(name, coordinate) {
			bare = append(bare, i)
		} else if coordinateOf(name) == coordinate {
			longer = append(longer, i)
		}
	}
	if bare != nil {
		return bare
	}
	return longer
}

// A heading is a line above the data, or a comment there, read as a list of names.
type heading struct {
	line
	names     []string
	room      int  // the number of names, with the empty ones at the end
	x, y, r   int  // the one column named for each, or −1
	spaced    bool // only spaces divide the names, as they do the words of a title
	commented bool
}

// readHeading divides the line as the rows are divided, unless that fails and the line has a separator of its
// own: NumPy writes a header as it is given, whatever divides the numbers.
func readHeading(l line, s separator, commented bool) heading {
	h := divide(l, s)
	if !h.namesAxes() {
		if own := divide(l, separatorOf(l.text)); own.namesAxes() || h.spaced {
			h = own
		}
	}
	h.commented = commented
	return h
}

func divide(l line, s separator) heading {
	text := bareUnit.ReplaceAllString(caption.ReplaceAllString(l.text, ""), "")
	h := heading{line: l, names: s.split(text), room: s.room(text), spaced: s == ' ' || !strings.ContainsRune(text, rune(s))}
	only := func(coordinate string) int {
		if named := columnsNamed(h.names, coordinate); len(named) == 1 {
			return named[0]
		}
		return -1
	}
	h.x, h.y, h.r = only("x"), only("y"), only("r")
	return h
}

func (h heading) namesAxes() bool { return h.x >= 0 && h.y >= 0 }

// isList reports whether the line names x and y as a header does, and not in the course of a sentence.
func (h heading) isList() bool {
	return h.namesAxes() && !h.isSentence() && (!h.spaced || !h.isProse())
}

// isProse reports whether the line has a word or a number that is no column's name.
func (h heading) isProse() bool {
	return slices.ContainsFunc(h.names, func(name string) bool { return isNumber(name) || titleWord.MatchString(name) })
}

// mayBeTitle reports whether the line is prose, or is written like it and has a word that could be.
func (h heading) mayBeTitle() bool {
	if h.isProse() {
		return true
	}
	return (h.spaced || strings.Contains(h.text, ", ")) && slices.ContainsFunc(strings.Fields(strings.Join(h.names, " ")), func(word string) bool {
		return titleWord.MatchString(word) || plainWord.MatchString(word) && coordinateOf(word) == "" && !commonName.MatchString(word)
	})
}

// isSentence reports whether the line reads like "y points up, x points right": it would swap the
// columns, and its names for them differ in more than the letter and the unit.
func (h heading) isSentence() bool {
	if !h.namesAxes() {
		return false
	}
	x, y := strings.ToLower(unit.ReplaceAllString(h.names[h.x], "")), strings.ToLower(unit.ReplaceAllString(h.names[h.y], ""))
	return h.y < h.x && strings.Contains(x+y, " ") && strings.ReplaceAll(x, "x", "y") != strings.ReplaceAll(y, "x", "y")
}

// mentions returns a letter for each coordinate in the line, in the order in which they first occur.
// For circles they include r, and d for a diameter.
func (h heading) mentions(circles bool) string {
	var sure, possible string
	add := func(order *string, letter string) {
		if !strings.Contains(*order, letter) && (circles || letter == "x" || letter == "y") {
			*order += letter
		}
	}
	text := paraViewNames.Replace(otherX.ReplaceAllString(h.text, " "))
	for _, word := range token.FindAllString(text, -1) {
		letter := coordinateOf(word)
		if diameterName.MatchString(word) {
			letter = "d"
		}
		add(&sure, letter)
		if match := axisWord.FindStringSubmatch(word); match != nil {
			letter = strings.ToLower(match[1] + match[2])
		}
		add(&possible, letter)
	}
	// Such words count only as a pair: R calls any two columns X1 and X2.
	if strings.Contains(possible, "x") && strings.Contains(possible, "y") {
		return possible
	}
	return sure
}
