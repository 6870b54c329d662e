package stokes

import (
	"context"
	"errors"
	"fmt"
	"math"

	"dropflow/internal/accuracy"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/numerics/krylov"
	"dropflow/internal/ranks/collectives"
	"dropflow/internal/stokes/layers"
)

// roundingResidual is the largest relative residual that rounding can explain, where no film magnifies it.
const roundingResidual = 1e-11

// A strategy is how one solve runs GMRES. It is [plain], or [refining] where there are thin films.
type strategy interface {
	// sum returns the accuracy of a product that may have some error, down to the given lowest.
	sum(allowed float64, lowest layers.Level) layers.Level
	// residualSum returns that of the residual of a guess, in an implicit step or a plain solve.
	residualSum(implicit bool) layers.Level
	precondition(x []complex128)
	// rowWeight returns that of the rows of a drop in a [coupled] system.
	rowWeight(viscosityRatio float64) float64
	// weigh returns the residual that matters as much as an error in the unknowns of [equations].
	weigh(e krylov.Error) float64
	// goal completes GMRES's goal. The guess is nil unless the unknowns are a correction to it. tellsRounding says whether
	// a stall measures the rounding error of the whole solution.
	goal(goal krylov.Goal, guess []complex128) (_ krylov.Goal, tellsRounding bool)
}

// plain is inexact GMRES, whose later products use ever rougher sums (method.md, "Sums of low accuracy").
type plain struct{ *equations }

func (q plain) sum(allowed float64, lowest layers.Level) layers.Level {
	return q.Within(allowed, lowest)
}

func (q plain) residualSum(implicit bool) layers.Level {
	return q.Within(oneIf(implicit)*accuracy.Of(q.Problem).OfResidual(q.amplification), layers.Low)
}

func (q plain) precondition(x []complex128) {
	q.preconditionSolids(x)
	if q.Problem.Drive.Kind == model.PressureGradient {
		q.preconditionDrive(x)
	}
}

// rowWeight is that of the drop's double layer. At λ = 1 it only has to keep the rows from vanishing.
func (plain) rowWeight(lambda float64) float64 { return max(math.Abs(lambda-1)/(lambda+1), 1e-3) }

func (q plain) weigh(e krylov.Error) float64 {
	return q.errorScale * q.relativeError(buffer.Complexes(e.Vector), buffer.Complexes(e.Solution()))
}

// goal leaves the goal as it is. A stalled correction says nothing of the solution's rounding, which is far larger.
func (plain) goal(goal krylov.Goal, guess []complex128) (krylov.Goal, bool) {
	return goal, guess == nil
}

// iterate improves x by GMRES, for the equations q or a system that includes them. The flow's unknowns are x plus any guess. A stall is an error unless
// rounding explains it (method.md, "The linear solve").
func (s *Solver) iterate(ctx context.Context, q *equations, system krylov.System, x, b, guess []complex128, goal krylov.Goal) (model.Convergence, error) {
	goal, tellsRounding := q.strategy.goal(goal, guess)
	result, err := s.gmres.Solve(ctx, system, buffer.Floats(x), buffer.Floats(b), goal)
	convergence := model.Convergence{Iterations: result.Iterations, Residual: result.Residual}
	switch {
	case errors.Is(err, krylov.ErrNotFinite):
		err = fmt.Errorf("%w: %w; check the job for extreme values", model.ErrUnsolved, err)
	case err != nil || !result.Stalled:
	case result.Noise > 0:
		convergence.RoundingError = oneIf(tellsRounding) * result.Noise
	case result.Residual <= roundingResidual:
		convergence.RoundingError = oneIf(tellsRounding) * result.Residual * result.Amplification
	case result.Residual > 10*goal.Tolerance:
		remedy := "a gap may be all but closed"
		if !s.Problem.Numerics.Refine {
			remedy = "numerics.refine = true resolves thin gaps and sharp shapes"
		}
		err = fmt.Errorf("%w, with a residual of %.1e after %d iterations; %s", model.ErrUnsolved, result.Residual, result.Iterations, remedy)
	}
	return convergence, err
}

// solveEquations improves x for the equations q alone, to their tolerance.
func (s *Solver) solveEquations(ctx context.Context, q *equations, x, b []complex128) (model.Convergence, error) {
	return s.iterate(ctx, q, q, x, b, nil, krylov.Goal{Tolerance: q.tolerance()})
}

// Weigh implements [krylov.System].
func (q *equations) Weigh(e krylov.Error) float64 { return q.strategy.weigh(e) }

// relativeError returns what a change e of the unknowns x does to the drops' velocity, beside the largest speed, or to
// the solids' forces, beside the largest force, whichever is more. It is collective.
func (q *equations) relativeError(e, x []complex128) float64 {
	speedError, forceError := q.largestResults(e)
	speed, force := q.largestResults(x)
	// Drops at rest have no speed of their own to measure against, so a hundredth of the mean density is a floor.
	var total, length float64
	for i, weight := range q.Weights {
		total, length = total+weight*curve.Abs(x[i]), length+weight
	}
	collectives.SumEach(q.Comm, &total, &length)
	speed = max(speed, total/length/100, math.SmallestNonzeroFloat64)
	return max(speedError/speed, forceError/max(force, speed))
}

// largestResults returns the largest speed of a drop and the largest force on a solid, for the unknowns x. It is collective.
func (q *equations) largestResults(x []complex128) (speed, force float64) {
	deflated, forces := q.deflateRigid(x[:q.size()]), make([]complex128, len(q.Problem.Solids))
	for i := range order * q.FixedCount {
		if k, solid := q.Panels[i/order].Body.Solid(); solid {
			forces[k] += curve.Scale(q.Weights[i]*q.Panels[i/order].SingleCoeff, deflated[i])
		}
	}
	q.Comm.Sum(buffer.Floats(forces))
	speeds := []float64{0}
	for k := range q.drops {
		d := &q.drops[k]
		speeds[0] = max(speeds[0], curve.Largest(d.nodes(deflated))+curve.Abs(d.rigid.velocity)+math.Abs(d.rigid.spin)*d.radius)
	}
	q.Comm.Max(speeds)
	return speeds[0], curve.Largest(forces)
}
