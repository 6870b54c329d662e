// Package csvfile reads and writes tables as spreadsheets and scripts have them.
//
// The data is the one block of rows of numbers. A line above it that names a coordinate fits the
// columns one for one, or gets a message; other text round it is ignored. An error or a warning
// begins with the file's name and gives the line.
package csvfile

import "strings"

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
	var numbers numberReader
	for i, row := range b.rows {
		if rows[i], err = b.readRow(row, &numbers); err != nil {
			return nil, err
		}
	}
	return rows, b.checkSummaries(rows)
}

func (b *block) readRow(row line, numbers *numberReader) (Circle, error) {
	cells := b.cells(row)
	if len(cells) < b.least || len(cells) > b.width || b.header == nil && strings.Join(cells[:b.margin], "") != "" {
		return Circle{}, b.fault(row, "%q does not have the columns of the other rows; if it is no point, put # before it", row.excerpt())
	}
	if !isNumber(cells[b.x]) || !isNumber(cells[b.y]) {
		return Circle{}, b.mistyped(row)
	}
	x, err := numbers.read(cells[b.x])
	if err != nil {
		return Circle{}, b.fault(row, "%v", err)
	}
	y, err := numbers.read(cells[b.y])
	if err != nil {
		return Circle{}, b.fault(row, "%v", err)
	}
	c := Circle{Center: complex(x, y), Line: row.number}
	if !b.circles {
		return c, nil
	}
	if c.Radius, err = numbers.read(cells[b.r]); err != nil {
		return Circle{}, b.fault(row, "the radius: %v", err)
	}
	if c.Radius <= 0 {
		return Circle{}, b.fault(row, "the radius must be positive; found %g", c.Radius)
	}
	return c, nil
}
