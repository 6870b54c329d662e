package model

import "dropflow/internal/geometry/curve"

// A Response is how one drop's surface yields to the flow within an implicit step. It has a complex unknown
// for each of the drop's points and as many linear equations, which the solver solves together with its own.
// Unknowns and residuals are scaled like velocities.
type Response interface {
	// Respond returns the change of the surface for the given unknowns and Fourier coefficients of the
	// velocity, and sets the residuals of its equations. With linear set, it leaves out the terms that
	// depend on neither. It is called within [curve.Workspace.Temporarily].
	Respond(w *curve.Workspace, residuals, unknowns, velocity []complex128, linear bool) SurfaceChange
	// AllowedError returns the RMS error in the drop's velocity that the step can bear.
	AllowedError() float64
}

// SurfaceChange is a small change of a drop, at its points. The first two slices each hold two real functions as one complex one.
type SurfaceChange struct {
	Shape    []complex128 // δ + iδκ: the displacement along the normal, and the change of curvature that it makes
	Tension  []complex128 // δσ + i ∂δσ/∂s; nil for a clean drop
	Pressure []complex128 // δϖ, which makes that δσ
}
