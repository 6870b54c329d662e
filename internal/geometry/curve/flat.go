package curve

import (
	"math"
	"slices"
)

// IsFlat reports whether the curve is a wall along the horizontal line through its Origin, to rounding.
func (c Curve) IsFlat() bool {
	rounding := 0x1p-46 * (math.Abs(c.Advance) + math.Abs(imag(c.Origin)))
	return c.Advance != 0 && !slices.ContainsFunc(c.Points, func(p complex128) bool { return math.Abs(imag(p)) > rounding })
}
