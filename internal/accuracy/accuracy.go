// Package accuracy turns a job's tolerances, and the amplification of errors by its thin films, into the targets of
// the sums, of GMRES and of the meshes (method.md, "Thin gaps"). It holds only formulas.
package accuracy

import (
	"math"

	"dropflow/internal/model"
)

// Spare is the amplification of errors that the usual tolerances absorb without being tightened.
const Spare = 100

// Strictness returns the factor by which errors must be smaller than usual, where they are so amplified.
func Strictness(amplification float64) float64 { return max(amplification/Spare, 1) }

// WholeStrictness is [Strictness] rounded up to a power of ten, so that it seldom changes.
func WholeStrictness(amplification float64) float64 {
	return math.Pow(10, math.Ceil(math.Log10(Strictness(amplification))))
}

// Targets holds the relative errors that one solve and one step aim at.
type Targets struct{ solve, step float64 }

// Of returns the targets of a problem, where nothing amplifies errors.
func Of(p *model.Problem) Targets { return Targets{p.Numerics.Tolerance, p.Numerics.TimeTolerance} }

// Stricter returns the targets for a place where errors are amplified.
func (t Targets) Stricter(amplification float64) Targets {
	return Targets{t.solve / Strictness(amplification), t.step / Strictness(amplification)}
}

// Solve returns the tolerance of the sums, the quadrature and GMRES, down to what double precision allows.
func (t Targets) Solve(amplification float64) float64 {
	return max(t.solve/WholeStrictness(amplification), 1e-15)
}

// OfResidual returns the RMS error that the sum for an implicit step's residual may have. At the default numerics.tolerance that is
// a thirtieth of the step's own error.
func (t Targets) OfResidual(amplification float64) float64 { return 3 * t.Solve(amplification) }

// Correction returns the residual that an implicit solve may leave. It takes the sizes of the solution, of the residual of the
// guess, and of a residual that the step could bear. The answer may be looser than a plain solve's by the spare accuracy, less
// what a film uses up, and still leave a velocity that is fit to be saved. But the solve gains a digit on its guess, or the
// extrapolation to the next guess would let what it leaves grow.
func (t Targets) Correction(amplification, solution, guessResidual, bearable float64) float64 {
	plain := t.Solve(amplification) * max(solution, guessResidual)
	return max(min(bearable/WholeStrictness(amplification), guessResidual/10, plain*Spare/max(amplification, 1)), plain)
}

// Interpolation returns the relative error that a mesh may have: so many times the step's tolerance,
// but above the solver's own error and rounding, and never so large that a shape is lost.
func (t Targets) Interpolation(allowance float64) float64 { return max(t.aim(allowance), 2e-11) }

func (t Targets) aim(allowance float64) float64 {
	return max(min(allowance*t.step, 5e-3), 10*t.solve)
}

// DensityTail returns the Legendre tail that the density may have on a solid's panel, which is several times the first omitted term.
// What a run allows beyond the start is a margin, which a film uses up first. Two halves are joined again only well below the limit.
func (t Targets) DensityTail(amplification float64, starting, halved bool) float64 {
	const atStart, inRun, joined = 30, 3000, 1. / 30 // tolerances, and a part of the limit
	allowance := max(inRun/max(amplification, 1), atStart)
	switch {
	case starting:
		allowance = atStart
	case halved:
		allowance = max(joined*allowance, atStart/3)
	}
	return t.Stricter(Spare * WholeStrictness(amplification)).Interpolation(allowance)
}

// Ripple returns the height, over the radius, of ripples that a mesh need not resolve: the allowance times the step's tolerance, and at least rounding.
func (t Targets) Ripple(allowance float64) float64 { return max(allowance*t.step, 4e-15) }

// FewestPoints returns the least number of points on a graded mesh. Three panels are too curved for the quadrature at tight tolerances.
func (t Targets) FewestPoints() int {
	if t.step > 0.9e-6 {
		return model.MinPoints - model.PanelNodes
	}
	return model.MinPoints
}
