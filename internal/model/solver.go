package model

import (
	"context"
	"errors"
	"time"
)

// Solver finds the velocity of drops. Every method is collective: each rank passes its own drops,
// perhaps none, and all ranks get the same error.
type Solver interface {
	// Adopt prepares for solves on newly meshed drops and returns, in order of ID, those that this
	// rank now owns. It comes before the first solve and between steps. Where former[k] is not nil
	// it holds the parameter α that each point of drops[k] had on the mesh before.
	Adopt(drops []Drop, former [][]float64) []Drop
	// Solve sets the Velocity of each drop. It returns a *CrossingError if curves cross, an error that
	// wraps [ErrUnsolved] if the linear solve fails, and the context's error soon after the context ends
	// on any rank.
	Solve(ctx context.Context, drops []Drop) (Convergence, error)
	// Flow returns the rest of what the last Solve found.
	Flow() Flow
	// Gaps returns the gap at each point of each drop, as far as half that drop's radius.
	Gaps(drops []Drop) [][]Gap
}

// ErrUnsolved says that the velocity of a geometry could not be found.
var ErrUnsolved = errors.New("GMRES does not converge")

// Convergence says how a solve went.
type Convergence struct {
	Iterations int
	Residual   float64 // relative
	Stalled    bool    // rounding kept the residual above the tolerance
}

// Timings is where one rank's solves have spent their time.
type Timings struct {
	RealSpace, Spreading, FFT, Gathering time.Duration
	Neighbours, Quadrature               time.Duration
	Preconditioner, Krylov               time.Duration
}

// Total returns the sum of the parts.
func (t Timings) Total() time.Duration {
	return t.RealSpace + t.Spreading + t.FFT + t.Gathering + t.Neighbours + t.Quadrature + t.Preconditioner + t.Krylov
}
