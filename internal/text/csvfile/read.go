// Package csvfile reads and writes tables as spreadsheets and scripts have them.
//
// The data is the one block of rows of numbers. A line above it that names a coordinate fits the
// columns one for one, or gets a message; other text round it is ignored. An error or a warning
// begins with the file's name and gives the line.
package csvfile

import (
	"fmt"
	"regexp"
	"strings"

	"dropflow/internal/text/textfile"
)

// Circle is a row of a table of circles.
type Circle struct {
	Center complex128
	Radius float64
	Line   int
}

// ParsePoints returns x + iy for each row of a table as a spreadsheet, NumPy, pandas, MATLAB or Fortran writes it.
func ParsePoints(name string, data []byte) (points []complex128, warnings []string, err error) {
	b := &block{file: name}
	rows, err := b.parse(data)
	if err != nil {
		return nil, nil, err
	}
	points = make([]complex128, len(rows))
	for i, row := range rows {
		points[i] = row.Center
	}
	if err = b.checkCount(points); err != nil {
		return nil, nil, err
	}
	return points, b.warnings, nil
}

// ParseCircles reads the columns x, y and r as [ParsePoints] reads x and y.
func ParseCircles(name string, data []byte) (circles []Circle, warnings []string, err error) {
	b := &block{file: name, circles: true}
	if circles, err = b.parse(data); err != nil {
		return nil, nil, err
	}
	return circles, b.warnings, nil
}

// parse gives points the radius 0.
func (b *block) parse(data []byte) ([]Circle, error) {
	text, err := tableText(b.file, data)
	if err != nil {
		return nil, err
	}
	if err = b.findRows(text); err != nil {
		return nil, err
	}
	if err = b.checkNumbered(b.chooseColumns()); err != nil {
		return nil, err
	}
	if err = b.checkEdges(); err != nil {
		return nil, err
	}
	rows := make([]Circle, len(b.rows))
	for i, row := range b.rows {
		if rows[i], err = b.readRow(row); err != nil {
			return nil, err
		}
	}
	return rows, b.checkSummaries(rows)
}

func (b *block) readRow(row line) (Circle, error) {
	cells := b.cells(row)
	if len(cells) < b.least || len(cells) > b.width || b.header == nil && strings.Join(cells[:b.margin], "") != "" {
		return Circle{}, b.fault(row, "%q does not have the columns of the other rows; if it is no point, put # before it", row.excerpt())
	}
	var values [3]float64
	for i, column := range []int{b.x, b.y, b.r}[:len(b.wanted())] {
		var ok bool
		if values[i], ok = parseNumber(cells[column]); !ok && i == 2 {
			return Circle{}, b.fault(row, "the radius is %q, which is not a finite number", textfile.Excerpt(cells[column]))
		} else if !ok {
			return Circle{}, b.mistyped(row)
		}
		if strings.Contains(cells[column], ".") {
			b.withPoint = cells[column]
		} else if strings.Contains(cells[column], ",") {
			b.withComma = cells[column]
		}
	}
	switch {
	case b.withPoint != "" && b.withComma != "":
		return Circle{}, b.fault(row, "%q and %q have different decimal marks; use one, and no thousands separators",
			textfile.Excerpt(b.withPoint), textfile.Excerpt(b.withComma))
	case b.circles && values[2] <= 0:
		return Circle{}, b.fault(row, "the radius must be positive; found %g", values[2])
	}
	return Circle{complex(values[0], values[1]), values[2], row.number}, nil
}

// tableText returns the text of a file, or of the table in it if it has a format of its own. It refuses
// the formats that are often given for a shape, since their numbers could pass for rows.
func tableText(name string, data []byte) (string, error) {
	for kind, start := range map[string]*regexp.Regexp{"an SVG": svgStart, "a DXF": dxfStart} {
		if start.Match(data[:min(len(data), 4096)]) {
			return "", fmt.Errorf("%s is %s drawing, not a table; export the curve's points as rows of x and y", name, kind)
		}
	}
	text, err := textfile.Decode(data)
	if err != nil {
		return "", fmt.Errorf("%s: %w", name, err)
	}
	return atomsOfDump(name, strings.NewReplacer("\u2212", "-", "\u00a0", " ").Replace(text))
}

var (
	svgStart = regexp.MustCompile(`(?s)^\W*<.*\bsvg[\s>]`)
	dxfStart = regexp.MustCompile(`^AutoCAD Binary DXF|(?m:^) *0\r?\nSECTION\r?\n`)
)

const lammpsHeader = "ITEM: ATOMS"

// atomsOfDump empties the lines above the atoms of a LAMMPS dump, since the box's bounds would pass for rows.
func atomsOfDump(name, text string) (string, error) {
	preamble, atoms, isDump := strings.Cut(text, "\n"+lammpsHeader)
	if !isDump {
		return text, nil
	}
	_, rest, _ := strings.Cut(text, lammpsHeader)
	if second := strings.Index(rest, lammpsHeader); second >= 0 {
		return "", fmt.Errorf("%s:%d: a second frame of this LAMMPS dump has its %q here; keep the lines of one frame only",
			name, strings.Count(text[:len(text)-len(rest)+second], "\n")+1, lammpsHeader)
	}
	return strings.Repeat("\n", strings.Count(preamble, "\n")+1) + lammpsHeader + atoms, nil
}
