package csvfile

import (
	"regexp"
	"slices"
)

// Circle is a row of a table of circles.
type Circle struct {
	Center complex128
	Radius float64
	Line   int
}

// radiusName matches r, R, "radius (mm)", r_mm and the like.
var radiusName = regexp.MustCompile(`(?i)^(?:r|rad|radius|radii)(?:$|[ _.:/(\[-])`)

// ParseCircles reads the columns x, y and r as [ParsePoints] reads x and y. Without a header there must be just those three.
func ParseCircles(name string, data []byte) ([]Circle, error) {
	b, err := readBlock(name, data)
	if err != nil {
		return nil, err
	}
	r, err := b.chooseCircleColumns()
	if err != nil {
		return nil, err
	}
	if err = b.checkEdges(); err != nil {
		return nil, err
	}
	var numbers numberReader
	centers, err := b.points(&numbers)
	if err != nil {
		return nil, err
	}
	circles := make([]Circle, len(centers))
	for i, row := range b.rows {
		radius, err := numbers.read(b.cells(row)[r])
		if err != nil {
			return nil, b.fault(row, "the radius: %v", err)
		}
		if radius <= 0 {
			return nil, b.fault(row, "the radius must be positive; found %g", radius)
		}
		circles[i] = Circle{centers[i], radius, row.number}
	}
	return circles, nil
}

// chooseCircleColumns sets the columns of x and y, and returns that of r.
func (b *block) chooseCircleColumns() (int, error) {
	first, h, example := b.cells(b.rows[0]), b.header, b.example("x", "y", "r")
	if h == nil {
		margin := slices.IndexFunc(first, func(cell string) bool { return cell != "" })
		b.columns = columns{x: margin, y: margin + 1, least: len(first), width: len(first), margin: margin}
		if len(first)-margin != 3 {
			return 0, b.fault(b.rows[0], "there are %d columns; give the three x, y and r, or a header that names them, such as %q", len(first)-margin, example)
		}
		if above := b.cells(b.above); len(above) == len(first) && b.separator != ' ' && b.above.number == b.rows[0].number-1 {
			return 0, b.fault(b.above, "%q does not name x, y and r; write the header as %q or, if it is a title, put # before it", b.above.excerpt(), example)
		}
		return margin + 2, nil
	}
	var named []int
	for i, name := range h.names {
		if radiusName.MatchString(name) {
			named = append(named, i)
		}
	}
	if len(named) != 1 {
		return 0, b.fault(h.line, "%q must name one column r or radius, as in %q; if it is a title, put such a header below it", h.excerpt(), example)
	}
	if err := b.followHeader(); err != nil {
		return 0, err
	}
	r := named[0] + b.x - h.x
	b.least = max(b.least, r+1)
	return r, nil
}
