package model

import "math"

// Adapts reports whether the tolerance has a say in the meshes, at least at the start.
func (n Numerics) Adapts() bool { return n.Refine || n.Spacing == 0 }

// AllowedError returns the relative interpolation error that a mesh may have: so many times the
// resolution, but above the solver's own error and rounding, and never so large that a shape is lost.
func (n Numerics) AllowedError(allowance float64) float64 {
	return max(min(allowance*n.Resolution, 1e-3), 10*n.Tolerance, 2e-11)
}

// Spacing returns the spacing, on a surface of the given curvature, that resolves the flow in the gap
// to the given error. The film's thickness has complex zeros a distance ℓ off the surface, and a
// panel whose Bernstein ellipse through them has parameter ϱ errs by about ϱ⁻¹⁶/100.
func (g Gap) Spacing(curvature, allowed float64) float64 {
	reach := math.Sqrt(g.Width*g.Width + 2*g.Width/math.Abs(curvature+g.Curvature))
	bernstein := max(math.Pow(100*allowed, -1./PanelNodes), 1.5)
	return 4 * reach / (bernstein - 1/bernstein) / PanelNodes
}
