package model

import (
	"context"
	"errors"
	"time"

	"dropflow/internal/ranks"
)

// Solver maps a configuration to its flow. Between calls it keeps its initial guesses and the solids' panels, which follow
// the last solution. Its methods are collective, and all ranks get the same error.
type Solver interface {
	// Solve returns a *CrossingError if curves cross, an error that wraps [ErrUnsolved] if the linear solve
	// fails, and the context's error soon after the context ends on any rank.
	Solve(ctx context.Context, c Configuration) (Solution, error)
	// Gaps returns the gap at each point of each drop, as far as a distance, or half that drop's radius if that is less.
	Gaps(c Configuration, within float64) [][]Gap
	// SolidLoads returns this rank's part of the work on solids and walls, in nodes, for balancing the strips.
	SolidLoads() []ranks.Load
}

// Accuracy says what a solve is for (method.md, "Thin gaps").
type Accuracy int

const (
	// OfResult is for a state that no step has led to. The solids' panels are refined until they resolve its solution.
	OfResult Accuracy = iota
	// OfStep is for the end of a step. The panels follow the solution one solve behind, with a margin.
	OfStep
	// OfStage is for a solve inside a step. The solids keep their panels, so that the velocity is smooth through
	// the step, and the solution has no Flow but its Gradient.
	OfStage
)

// Configuration is the bodies at a time. Each rank gives its own drops, perhaps none.
type Configuration struct {
	Time float64
	// Span is the length of the step that leads to it, over which errors can relax or even out.
	Span float64
	// Before asks for the earlier value of a signal that jumps at Time.
	Before bool
	Strain float64 // of a sheared box
	Drops  []Drop
	// Strips says which rank works on which part of the solids. A solve is fastest if the drops are divided alike.
	Strips ranks.Strips
	// Accuracy is what the solution is wanted for.
	Accuracy Accuracy
	// Solves is that of the solution that this one follows. The solver forgets any later ones, which a rejected step has made.
	Solves int
	// Responses, unless it is nil on all ranks, has one for each drop. The force is then that of the surfaces as they yield.
	Responses []Response
	// StrainResponse goes with them in a box at a given stress.
	StrainResponse StrainResponse
}

// Solution is the flow of a configuration.
type Solution struct {
	// Drops are those of the configuration, with their Velocity, and with this solve in their past solutions.
	Drops []Drop
	Flow  Flow
	// Films is by drop and panel. Only a solve with responses has it.
	Films [][]PanelFilm
	// Solves counts this solve and those that it follows, leaving out those of rejected steps.
	Solves int
	Convergence
}

// PanelFilm describes the gaps beside a panel that are so narrow as to need special quadrature.
type PanelFilm struct {
	Width     float64 // the least distance to a surface that faces the panel from either side; +Inf if there is none
	Remainder float64 // the force of contact on the panel that its linearisation has missed
}

// ErrUnsolved says that the velocity of a geometry could not be found.
var ErrUnsolved = errors.New("GMRES does not converge")

// Convergence says how a solve went.
type Convergence struct {
	Iterations int
	Residual   float64 // relative
	// RoundingError is the relative error at which rounding has stopped the solve, short of its tolerance; otherwise 0.
	RoundingError float64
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
