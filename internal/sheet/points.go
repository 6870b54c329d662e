// Package sheet reads and writes tables as spreadsheets and scripts have them.
package sheet

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"dropflow/internal/textfile"
)

// ParsePoints returns x + iy for each row of a table as a spreadsheet, NumPy, pandas, MATLAB or
// Fortran writes it. Titles, comments and empty rows are skipped. A header that names x and y picks
// them from among other columns. An error begins with name and gives the line.
func ParsePoints(name string, data []byte) ([]complex128, error) {
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	text = strings.NewReplacer("\u2212", "-", "\u00a0", " ").Replace(text)
	reader := pointReader{separator: findSeparator(text)}
	number := 0
	for line := range strings.Lines(text) {
		number++
		if err := reader.read(line); err != nil {
			return nil, fmt.Errorf("%s:%d: %w", name, number, err)
		}
	}
	if len(reader.points) == 0 {
		return nil, fmt.Errorf("%s: no rows of two numbers, x and y", name)
	}
	return reader.points, nil
}

// pointReader takes a table's lines one by one.
type pointReader struct {
	separator separator
	header    []string // the last line above the data that names x and y
	commented bool     // the header is in a comment
	layout    *layout  // set by the first row of data
	numbers   numberReader
	points    []complex128
}

func (r *pointReader) read(line string) error {
	content, comment := cutComment(line)
	cells := r.separator.split(content)
	if r.layout == nil {
		if isData, err := r.readPreamble(cells, comment); !isData {
			return err
		}
	}
	if len(cells) == 0 || slices.Equal(cells, r.header) {
		return nil
	}
	x, y, err := r.layout.pick(cells, len(r.points))
	if err != nil {
		return fmt.Errorf("%w in %q", err, textfile.Excerpt(strings.TrimSpace(line)))
	}
	var point [2]float64
	for i, cell := range []string{x, y} {
		if point[i], err = r.numbers.read(cell); err != nil {
			return err
		}
	}
	r.points = append(r.points, complex(point[0], point[1]))
	return nil
}

// readPreamble takes a line above the data, or finds that it is the first row and sets the layout.
func (r *pointReader) readPreamble(cells []string, comment string) (isData bool, err error) {
	if len(cells) == 0 {
		if names := r.separator.split(comment); namesAxes(names) && (r.header == nil || r.commented) {
			r.header, r.commented = names, true
		}
		return false, nil
	}
	if namesAxes(cells) {
		r.header, r.commented = cells, false
		return false, nil
	}
	if isTitle(cells, r.header != nil && !r.commented) {
		return false, nil
	}
	if r.commented && len(r.header) != len(cells) {
		r.header = nil // prose that happens to mention x and y
	}
	r.layout, err = newLayout(r.header, cells)
	return err == nil, err
}

// isTitle tells a line above the data from a first row with a mistake in it, which must be reported.
func isTitle(cells []string, belowHeader bool) bool {
	filled := slices.DeleteFunc(slices.Clone(cells), func(cell string) bool { return cell == "" })
	switch {
	case belowHeader:
		return !slices.ContainsFunc(filled, looksNumeric) // a row of units
	case slices.Equal(cells, []string{"", "0", "1"}): // the column names that pandas makes up
		return true
	case len(filled) == 1: // a name, or the number of points
		return !looksNumeric(filled[0]) || !strings.ContainsAny(filled[0], ".,")
	case len(filled) == 2 && strings.ContainsFunc(filled[0], unicode.IsDigit) && looksNumeric(filled[1]) && strings.ContainsAny(filled[1], ".,"):
		return false
	}
	numeric := len(slices.DeleteFunc(slices.Clone(filled), func(cell string) bool { return !looksNumeric(cell) }))
	return numeric < 2 && (!looksNumeric(filled[0]) || len(filled) > 2) || !looksNumeric(filled[0]) && len(filled) > 3
}

// axisName matches x, X, "x (mm)", x_coord, "pos x" and the like.
var axisName = regexp.MustCompile(`(?i)^(?:(?:pos|position|coord|coordinate|point)s?[ _.:-]?)?([xy])(?:$|[ _.:/(\[-]|pos|coord)`)

// axisColumn returns the only column named for the axis, or else the one named by its bare letter, or −1.
func axisColumn(names []string, axis string) int {
	found, count := -1, 0
	for i, name := range names {
		if strings.EqualFold(name, axis) {
			return i
		}
		if match := axisName.FindStringSubmatch(name); match != nil && strings.EqualFold(match[1], axis) {
			found, count = i, count+1
		}
	}
	if count != 1 {
		return -1
	}
	return found
}

func namesAxes(names []string) bool {
	return axisColumn(names, "x") >= 0 && axisColumn(names, "y") >= 0
}

// layout says where x and y are in a row.
type layout struct {
	x, y, width int
	named       bool    // by a header, so that other columns may hold anything
	indexed     bool    // the column before x and y must count the rows
	firstIndex  float64 // from this
}

var errColumns = errors.New("expected the two columns x and y, or a header that names them among others")

func newLayout(header, row []string) (*layout, error) {
	first := slices.IndexFunc(row, func(cell string) bool { return cell != "" })
	l := &layout{x: first, y: first + 1, width: first + 2}
	if header != nil {
		l = &layout{x: axisColumn(header, "x"), y: axisColumn(header, "y"), width: len(header), named: true}
	}
	if len(row) == l.width+1 && (row[first] == "0" || row[first] == "1") { // pandas and R number their rows
		l.x, l.y, l.width, l.indexed = l.x+1, l.y+1, l.width+1, true
		l.firstIndex = float64(row[first][0] - '0')
	}
	if len(row) > l.width {
		return nil, fmt.Errorf("%w, but found %d", errColumns, len(row)-first)
	}
	return l, nil
}

func (l *layout) pick(cells []string, row int) (x, y string, err error) {
	if len(cells) <= max(l.x, l.y) || len(cells) > l.width {
		return "", "", errColumns
	}
	skipped := cells[:min(l.x, l.y)]
	if l.indexed {
		index, _ := parseNumber(strings.Join(skipped, ""))
		if math.Abs(index-l.firstIndex) != float64(row) {
			return "", "", errColumns
		}
	} else if !l.named && strings.Join(skipped, "") != "" {
		return "", "", errColumns
	}
	return cells[l.x], cells[l.y], nil
}
