package model

import "fmt"

// Body names a drop by its ID, or solid k by −1 − k.
type Body int

// SolidBody returns the Body of solid k.
func SolidBody(k int) Body { return Body(-1 - k) }

// Solid returns the index of the solid that b names, if it names one.
func (b Body) Solid() (k int, ok bool) { return int(-1 - b), b < 0 }

// Name returns what messages call a body: "drop 3", "solid 0", "the top wall".
func (p *Problem) Name(b Body) string {
	k, solid := b.Solid()
	switch {
	case !solid:
		return fmt.Sprintf("drop %d", b)
	case p.Solids[k].Advance > 0:
		return "the top wall"
	case p.Solids[k].Advance < 0:
		return "the bottom wall"
	}
	return fmt.Sprintf("solid %d", k)
}

// Gap is the way from a point of a curve, through the bulk, to the nearest surface that faces it.
type Gap struct {
	Width     float64 // +Inf if there is no surface near
	Curvature float64 // of that surface, positive if it is convex
	Body      Body    // whose it is; it may be the point's own body
}

// CrossingError says that two curves, or two parts of one, cross.
type CrossingError struct {
	Names [2]string
	At    complex128
}

func (e *CrossingError) Error() string {
	other := e.Names[1]
	if other == e.Names[0] {
		other = "itself"
	}
	return fmt.Sprintf("%s crosses %s near (%.6g, %.6g)", e.Names[0], other, real(e.At), imag(e.At))
}
