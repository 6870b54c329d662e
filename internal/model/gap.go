package model

import "fmt"

// Gap is the way from a point of a curve, through the bulk, to the nearest surface that faces it.
type Gap struct {
	Width          float64 // +Inf if there is no surface near
	Curvature      float64 // of that surface, positive if it is convex
	Body           Body    // whose it is; it may be the point's own body
	ViscosityRatio float64 // of that body; +Inf for a solid
}

// CrossingError says that two curves, or two parts of one, cross.
type CrossingError struct {
	Bodies [2]Body
	Names  [2]string
	At     complex128
}

func (e *CrossingError) Error() string {
	other := e.Names[1]
	if other == e.Names[0] {
		other = "itself"
	}
	return fmt.Sprintf("%s crosses %s near (%.6g, %.6g)", e.Names[0], other, real(e.At), imag(e.At))
}
