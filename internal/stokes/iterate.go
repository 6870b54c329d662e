package stokes

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/numerics/krylov"
	"dropflow/internal/ranks/collectives"
)

// roundingResidual is the largest relative residual that rounding can explain, where no film magnifies it.
const roundingResidual = 1e-11

// iterate improves x by GMRES, for the equations q or a system that includes them. The flow's unknowns are x plus any guess. A stall is an error unless
// rounding explains it (method.md, "The linear solve").
func (s *Solver) iterate(ctx context.Context, q *equations, system krylov.System, x, b, guess []complex128, goal krylov.Goal) (model.Convergence, error) {
	numerics := s.Problem.Numerics
	if q.hasFilms() {
		goal.Error, goal.ErrorOf = 10*numerics.Tolerance, func(e, x []float64) float64 {
			if guess != nil {
				x = floats.AddTo(make([]float64, len(x)), buffer.Floats(guess), x)
			}
			return q.relativeError(buffer.Complexes(e), buffer.Complexes(x))
		}
	}
	result, err := s.gmres.Solve(ctx, system, buffer.Floats(x), buffer.Floats(b), goal)
	convergence := model.Convergence{Iterations: result.Iterations, Residual: result.Residual, Amplification: result.Amplification}
	switch {
	case errors.Is(err, krylov.ErrNotFinite):
		err = fmt.Errorf("%w: %w; check the job for extreme values", model.ErrUnsolved, err)
	case err != nil || !result.Stalled:
	case result.Noise > 0:
		convergence.RoundingError = result.Noise
	case result.Residual <= roundingResidual:
		convergence.RoundingError = result.Residual * result.Amplification
	case result.Residual > 10*goal.Tolerance:
		remedy := "a gap may be all but closed"
		if !numerics.Refine {
			remedy = "numerics.refine = true resolves thin gaps and sharp shapes"
		}
		err = fmt.Errorf("%w, with a residual of %.1e after %d iterations; %s", model.ErrUnsolved, result.Residual, result.Iterations, remedy)
	}
	return convergence, err
}

// Weigh implements [krylov.System]. A film's amplification is in the tolerance already.
func (q *equations) Weigh(e krylov.Error) float64 {
	if q.hasFilms() {
		return 0
	}
	return q.errorScale * q.relativeError(buffer.Complexes(e.Vector), buffer.Complexes(e.Solution()))
}

// relativeError returns what a change e of the unknowns x does to the drops' velocity, beside the largest speed, or to
// the solids' forces, beside the largest force, whichever is more. It is collective.
func (q *equations) relativeError(e, x []complex128) float64 {
	speedError, forceError := q.largestResults(e)
	speed, force := q.largestResults(x)
	if q.infinite { // only the creep is kept, and it is small beside the unknowns
		forceError = 0
	}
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
