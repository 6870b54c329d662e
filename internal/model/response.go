package model

import (
	"gonum.org/v1/gonum/cmplxs"

	"dropflow/internal/geometry/curve"
)

// A Response is how one drop's surface yields to the flow within an implicit step. It has some unknowns and as many linear
// equations, which the solver solves together with its own. Both are scaled like velocities, and the equations' matrix is near the identity once the
// flow has answered. Velocities are given as Fourier coefficients, and the methods are called within [curve.Workspace.Temporarily].
type Response interface {
	// Unknowns returns their number, which is even.
	Unknowns() int
	// Expect linearises the equations about the solver's guess at the velocity, and sets their right-hand side.
	Expect(w *curve.Workspace, rightSide []float64, velocity []complex128)
	// Yield returns the change of the surface for the given unknowns. The last call is for the solution.
	Yield(w *curve.Workspace, unknowns []float64) SurfaceChange
	// Balance sets the equations' left-hand side, for the change last yielded and a velocity that differs so much from the guess.
	Balance(w *curve.Workspace, rows []float64, velocity []complex128)
	// AllowedError returns the RMS error in the drop's velocity that the step can bear.
	AllowedError() float64
}

// SurfaceChange is a small change of a drop. Each part is the Fourier coefficients of f + i f_α, for a real function f.
type SurfaceChange struct {
	Shape   []complex128 // of δ, the displacement along the normal
	Tension []complex128 // of the tension, which on a clean drop is 1/Ca; nil if that stays as it is
}

// AddTension adds to the change of the tension, and may keep the slice.
func (c *SurfaceChange) AddTension(change []complex128) {
	if c.Tension != nil {
		cmplxs.Add(change, c.Tension)
	}
	c.Tension = change
}

// StrainResponse is how the strain of a box at a given stress yields to the shear rate within an implicit step.
type StrainResponse struct {
	Rate       float64 // the shear rate at which the strain stays as it was predicted
	Compliance float64 // the change of the strain for a unit of shear rate beyond that
}

// Change returns the change of the strain at a shear rate.
func (r StrainResponse) Change(rate float64) float64 { return r.Compliance * (rate - r.Rate) }
