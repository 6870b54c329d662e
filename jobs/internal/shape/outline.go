package shape

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/geometry/spatial"
)

// MaxPoints is the most rows in a points file.
const MaxPoints = 1 << 18

// outline is the distinct points of one period of a curve, measured from the first.
type outline struct {
	first   complex128
	points  []complex128
	advance float64
	size    float64
	quantum float64 // the step to which the points were rounded
	joined  bool    // the last row repeated the first, so the last side is meant
}

// newOutline tidies the rows of a points file. The length is a wall's period, and 0 for a closed curve.
func newOutline(rows []complex128, length float64, corners bool) (*outline, error) {
	if hasNumberedHeader(rows) {
		rows = rows[1:]
	}
	bounds := spatial.Around(rows...)
	magnitude := max(curve.Abs(bounds.Lo), curve.Abs(bounds.Hi), length)
	if !(magnitude <= 1e30) {
		return nil, errors.New("its numbers are beyond 1e30")
	}
	o := &outline{first: rows[0], size: curve.Abs(bounds.Hi - bounds.Lo)}
	if length > 0 {
		o.advance = math.Copysign(length, real(rows[len(rows)-1]-rows[0]))
		o.size = max(imag(bounds.Hi-bounds.Lo), length/float64(len(rows)))
	}
	if o.quantum = printedStep(rows); o.quantum > 2e-3*o.size { // round numbers that someone typed are exact
		o.quantum = 0
	}
	o.quantum = max(o.quantum, 2*epsilon*magnitude)
	same := max(1.5*o.quantum, 1e-9*o.size)
	for j, row := range rows {
		if p := row - o.first; j == 0 || curve.Abs(p-o.points[len(o.points)-1]) > min(same, 1e-6*o.size) {
			o.points = append(o.points, p)
		}
	}
	for len(o.points) > 1 && o.chord(len(o.points)-1) <= max(same, 1e-3*o.chord(0)) {
		o.points, o.joined = o.points[:len(o.points)-1], true
	}
	switch {
	case length == 0 && len(o.points) < 3:
		return nil, fmt.Errorf("a closed curve needs at least 3 different points; it has %d", len(o.points))
	case length > 0 && len(rows) < 2:
		return nil, errors.New("a wall needs at least 2 points")
	}
	return o, o.checkPeriod(corners)
}

// hasNumberedHeader reports whether the first row is the "0,1" with which pandas names two columns:
// it lies far off a curve that the other rows draw.
func hasNumberedHeader(rows []complex128) bool {
	if len(rows) < 9 || rows[0] != 1i {
		return false
	}
	longest := 0.0
	for j := 2; j < len(rows); j++ {
		longest = max(longest, curve.Abs(rows[j]-rows[j-1]))
	}
	return curve.Abs(rows[1]-rows[0]) > 3*longest && curve.Abs(rows[len(rows)-1]-rows[0]) > 3*longest
}

// printedStep returns the coarsest rounding that the numbers can have been through: to a number of
// decimals, to a number of digits, or to single precision.
func printedStep(rows []complex128) float64 {
	digits, decimals, exponent, single := 0, math.MinInt, math.MinInt, true
	var buffer [32]byte
	for _, row := range rows {
		for _, value := range [2]float64{math.Abs(real(row)), math.Abs(imag(row))} {
			if value == 0 {
				continue
			}
			mantissa, power, _ := bytes.Cut(strconv.AppendFloat(buffer[:0], value, 'e', -1, 64), []byte("e"))
			e, _ := strconv.Atoi(string(power)) // always an integer
			shown := max(len(mantissa)-1, 1)
			digits, decimals, exponent = max(digits, shown), max(decimals, shown-1-e), max(exponent, e)
			single = single && float64(float32(value)) == value
		}
	}
	if digits == 0 {
		return 0
	}
	step := max(math.Pow10(-decimals), math.Pow10(exponent+1-digits))
	if single && digits > 9 {
		step = max(step, 0x1p-23*math.Pow10(exponent+1))
	}
	return step
}

// point returns point j, going on into the next period.
func (o *outline) point(j int) complex128 {
	return o.points[j%len(o.points)] + complex(float64(j/len(o.points))*o.advance, 0)
}

// chord returns the distance from point j to the next.
func (o *outline) chord(j int) float64 { return curve.Abs(o.point(j+1) - o.point(j)) }

// chordLengths returns the length of the polygon to each point, and to the end of the period.
func (o *outline) chordLengths() []float64 {
	lengths := make([]float64, len(o.points)+1)
	for j := range o.points {
		lengths[j+1] = lengths[j] + o.chord(j)
	}
	return lengths
}

// abscissas returns how far each point, and the end of the period, lies along x; nil if a wall turns back.
func (o *outline) abscissas() []float64 {
	distances := make([]float64, len(o.points)+1)
	for j := 1; j < len(distances); j++ {
		if distances[j] = real(o.point(j)) * math.Copysign(1, o.advance); !(distances[j]-distances[j-1] > 1e-3*o.chord(j-1)) {
			return nil
		}
	}
	return distances
}

// longestSide leaves out the side that closes the curve.
func (o *outline) longestSide() (longest float64) {
	for j := range len(o.points) - 1 {
		longest = max(longest, o.chord(j))
	}
	return longest
}

// openEnd describes a closing side that is so much longer than the others that points may be missing.
// It returns "" if there is none.
func (o *outline) openEnd() string {
	last := len(o.points) - 1
	closing, longest := o.chord(last), o.longestSide()
	switch {
	case o.joined || last == 0 || closing <= 3*longest:
		return ""
	case o.advance != 0:
		return fmt.Sprintf("the points do not cover the period, %.12g: a straight wall of length %.3g joins the last to the first of the next period; "+
			"if that is meant, end the file with that point", math.Abs(o.advance), closing)
	}
	return fmt.Sprintf("the curve does not close: a straight side of length %.3g joins the last point to the first, and no others are over %.3g apart; "+
		"if that is meant, end the file with the first point", closing, longest)
}

// checkPeriod refuses points that stop far from where they should join up. With corners allowed,
// a long last side is no fault.
func (o *outline) checkPeriod(corners bool) error {
	last, longest := len(o.points)-1, o.longestSide()
	closing, length := o.point(last+1)-o.point(last), math.Abs(o.advance)
	span := math.Abs(real(o.points[last]))
	forward := slices.IsSortedFunc(o.points, func(a, b complex128) int { return int(math.Copysign(1, (real(a)-real(b))*o.advance)) })
	switch {
	case length > 0 && (span > length+longest || forward && span > length*(1+1e-6)+o.quantum):
		return fmt.Errorf("the points must cover one period, %.12g, but they span %.12g in x", length, span)
	case corners:
	case length > 0 && forward && math.Abs(real(closing)) <= 1e-6*length+o.quantum && last > 0:
		return fmt.Errorf("the wall is not periodic: y differs by %.3g between its ends", math.Abs(imag(closing)))
	case last > 7 && curve.Abs(closing) > 6*longest && length > 0:
		return fmt.Errorf("the points must cover one period, %.12g, but the last is %.3g from the first of the next period", length, curve.Abs(closing))
	case last > 7 && curve.Abs(closing) > 6*longest:
		return fmt.Errorf("the curve does not close: the last point is %.3g from the first, and no others are over %.3g apart", curve.Abs(closing), longest)
	}
	return nil
}

// thinned returns the outline without points so close to the one before that their rounding would
// swing a curve through both.
func (o *outline) thinned() *outline {
	thin := *o
	thin.points = []complex128{0}
	for j := 1; j < len(o.points); j++ {
		around := max(o.chord(j), o.chord(j+len(o.points)-2), o.chord(j+1))
		nearest := min(curve.Abs(o.points[j]-thin.points[len(thin.points)-1]), curve.Abs(o.point(len(o.points))-o.points[j]))
		if nearest > min(around/8, max(1e6*o.quantum, around/1000)) || len(o.points) < 8 {
			thin.points = append(thin.points, o.points[j])
		}
	}
	return &thin
}
