// Package csvfile reads and writes tables as spreadsheets and scripts have them.
package csvfile

import (
	"fmt"
	"regexp"
	"strings"

	"dropflow/internal/text/textfile"
)

// ParsePoints returns x + iy for each row of a table as a spreadsheet, NumPy, pandas, MATLAB or
// Fortran writes it. The data is the one block of rows of numbers, and the text round it is ignored,
// but for a header that names x and y. What is ambiguous is refused. An error begins with name and
// gives the line.
func ParsePoints(name string, data []byte) ([]complex128, error) {
	b, err := readBlock(name, data)
	if err != nil {
		return nil, err
	}
	if err = b.chooseColumns(); err != nil {
		return nil, err
	}
	if err = b.checkEdges(); err != nil {
		return nil, err
	}
	points, err := b.points(&numberReader{})
	if err != nil {
		return nil, err
	}
	if err = b.checkCount(points); err != nil {
		return nil, err
	}
	return points, nil
}

func readBlock(name string, data []byte) (*block, error) {
	if kind := drawingKind(data); kind != "" {
		return nil, fmt.Errorf("%s is %s, not a table; export the curve's points as rows of x and y", name, kind)
	}
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return findBlock(name, strings.NewReplacer("\u2212", "-", "\u00a0", " ").Replace(text))
}

var (
	svgStart = regexp.MustCompile(`(?s)^\W*<.*\bsvg[\s>]`)
	dxfStart = regexp.MustCompile(`^AutoCAD Binary DXF|(?m:^) *0\r?\nSECTION\r?\n`)
)

// drawingKind names the formats that are often given for a shape. Their numbers could pass for rows.
func drawingKind(data []byte) string {
	switch start := data[:min(len(data), 4096)]; {
	case svgStart.Match(start):
		return "an SVG drawing"
	case dxfStart.Match(start):
		return "a DXF drawing"
	}
	return ""
}

// points reads x and y from each row.
func (b *block) points(numbers *numberReader) ([]complex128, error) {
	points := make([]complex128, len(b.rows))
	for i, row := range b.rows {
		cells := b.cells(row)
		if !b.fits(cells) {
			return nil, b.fault(row, "%q does not have the columns of the other rows; if it is no point, put # before it", row.excerpt())
		}
		if !isNumber(cells[b.x]) || !isNumber(cells[b.y]) {
			return nil, b.mistyped(row)
		}
		x, err := numbers.read(cells[b.x])
		if err != nil {
			return nil, b.fault(row, "%v", err)
		}
		y, err := numbers.read(cells[b.y])
		if err != nil {
			return nil, b.fault(row, "%v", err)
		}
		points[i] = complex(x, y)
	}
	return points, nil
}
