// Package surface holds the laws of a drop's surface: the force that it puts on the fluid, how that changes
// with its shape and its surfactant, and the surfactant's equations of state, with a file for each.
//
// Every equation of state is written σ = 1 − E ϖ(ρ), where ϖ is the reduced surface pressure. The force is
// linear in ϖ, and ϖ stays smooth where ρ presses against saturation. So ϖ is what is interpolated.
package surface

import "math"

// Law is the mechanics of one drop's surface.
type Law struct {
	Capillary  float64     // the job's, over the drop's own tension; +Inf if that is 0
	Viscosity  float64     // Bq
	Surfactant *Surfactant // nil for a clean drop
}

// Rigid returns the law of a rigid particle's surface. It has no tension, and so no force of its own: what keeps its shape
// is its infinite viscosity (method.md, "Rigid particles").
func Rigid() Law { return Law{Capillary: math.Inf(1)} }

// Tensions returns σ for each concentration, or nil for a clean drop, whose σ is 1.
func (l Law) Tensions(concentration []float64) []float64 {
	if l.Surfactant == nil {
		return nil
	}
	tensions := make([]float64, len(concentration))
	for j, rho := range concentration {
		tensions[j] = l.Surfactant.Tension(rho)
	}
	return tensions
}

// Element is the surface at one point, or a small change of it. Its tension T is the sum of those of its parts: σ/Ca, and that of a surface viscosity.
type Element struct {
	Curvature             float64
	Tension, TensionSlope float64 // T and ∂T/∂s
}

// Force returns the force on the fluid per unit length, T_s t − Tκ n (method.md, "The integral equation").
func (e Element) Force(tangent complex128) complex128 {
	return complex(e.TensionSlope, e.Tension*e.Curvature) * tangent
}

// ForceChange returns the linearisation of [Element.Force] with t and n held fixed. Their turning is left out,
// since on a uniform pressure it moves nothing (time-stepping.md, "The implicit step").
func (e Element) ForceChange(tangent complex128, change Element) complex128 {
	return complex(change.TensionSlope, e.Tension*change.Curvature+change.Tension*e.Curvature) * tangent
}

// CapillarySpeed returns 1/(2 (1+λ) Ca). On a lone drop a short wave of the shape, of wavenumber k,
// decays at the rate k σ times this, and one of the surfactant at the rate k ρ |dσ/dρ| times this.
func (l Law) CapillarySpeed(viscosityRatio float64) float64 {
	return 1 / (2 * (1 + viscosityRatio) * l.Capillary)
}
