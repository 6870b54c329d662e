package evolve

import (
	"math"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/ranks/collectives"
)

// followStress shortens the next step of a multistep method until the drops' stress can be extrapolated over it (time-stepping.md, "Step and order").
// A step takes the flow in a thin film between stiff bodies on the extrapolated shapes, and the stress feels that film's width many times over. It is left with
// about a fifth of the error of its own extrapolation. It is collective.
func (s *Stepper) followStress(start, next *model.State) {
	const (
		stiff          = 7      // the least amplification of a film that matters
		allowed, power = 6, 4.0 // the error in tolerances, which grows as about this power of the step
		deepestCut     = 0.55   // since noise does not fall with the step
	)
	stress, past := next.Flow.DropStress, &start.Stresses
	now := [3]float64{next.Time, stress[0][1], (stress[0][0] - stress[1][1]) / 2}
	next.Stresses[0] = now
	copy(next.Stresses[1:], past[:])
	if past[len(past)-1][0] == 0 || next.Flow.Amplification < stiff {
		return
	}
	scale := max(math.Hypot(now[1], now[2]), s.viscousStress(next))
	if excess := extrapolationError(now, past[:]) / (allowed * s.tolerance(start) * scale); excess > 0 {
		next.StepSize = min(next.StepSize, max(next.LastStep/math.Pow(excess, 1/power), deepestCut*next.StepSize))
	}
}

// extrapolationError returns the least error with which polynomials through the last few of some rows, of a time and two values, give a newer row.
// That of a high degree would magnify noise.
func extrapolationError(now [3]float64, past [][3]float64) float64 {
	least := math.Inf(1)
	for count := 2; count <= len(past); count++ {
		missed := complex(now[1], now[2])
		for i, row := range past[:count] {
			weight := 1.0
			for j, other := range past[:count] {
				if j != i {
					weight *= (now[0] - other[0]) / (row[0] - other[0])
				}
			}
			missed -= curve.Scale(weight, complex(row[1], row[2]))
		}
		least = min(least, curve.Abs(missed))
	}
	return least
}

// viscousStress returns about the stress that the speeds of a solved state's bodies would cause. Bodies at rest have
// the solver's error in their capillary speed. It is collective.
func (s *Stepper) viscousStress(state *model.State) (stress float64) {
	for k := range state.Drops {
		d := &state.Drops[k]
		stress += math.Sqrt(math.Pi*d.InitialArea) * max(curve.Largest(d.Velocity), s.Problem.Numerics.Tolerance/s.Problem.Capillary)
	}
	collectives.SumEach(s.Comm, &stress)
	if area := s.Problem.Area(); !math.IsInf(area, 1) {
		return stress / area
	}
	return stress
}
