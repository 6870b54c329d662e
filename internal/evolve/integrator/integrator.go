// Package integrator holds the methods that take variables through one time step. A method sees only numbers, their
// rates and their norms. What those stand for is the business of package motion.
package integrator

import (
	"dropflow/internal/evolve/fault"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/parallel"
)

// Integrator is a method of stepping. It keeps nothing: its memory is in the state.
type Integrator interface {
	// FirstStep returns a step that should meet the tolerance, for variables that change at the given rate.
	FirstStep(rate float64) float64
	// LongestStep returns the longest step worth trying for a variable, which may be +Inf.
	LongestStep(w *curve.Workspace, v Rates) float64
	// Continues reports whether the method goes on from a saved variable as it is, without solving for its rate again.
	Continues(v Rates) bool
	// Attempt tries a step from a solved state to the time end, after so many rejections in a row. The first variable
	// is shared by all ranks, and the others may depend on it; there is one of those for each of the state's bodies.
	// It returns a *Rejection if a shorter step may succeed, or an error of solve. It is collective.
	Attempt(solve Solve, start *model.State, variables []Variable, end float64, rejections int) (Step, error)
}

// A Variable is some numbers of a solved state that are stepped together. It has a form for each kind of method.
type Variable interface {
	// Stages starts a step of a Runge–Kutta method.
	Stages(w *curve.Workspace) Staged
	// Predict extrapolates the variable to the end of a step of a multistep method, and puts it in the configuration.
	Predict(w *curve.Workspace, span Span, c *model.Configuration) (Predicted, fault.Fault)
}

// Rates is what a method asks of a variable in choosing a step.
type Rates interface {
	// Stiffness returns the largest rate at which a small disturbance decays or turns.
	Stiffness(w *curve.Workspace) float64
	// ChangeRate returns the rate at which the variable itself starts to change.
	ChangeRate(w *curve.Workspace) float64
	// HasPast reports whether a multistep method knows its earlier values.
	HasPast() bool
}

// System is what an integrator works with.
type System struct {
	Schedule model.Schedule
	Comm     *parallel.Comm
	Team     *curve.Team
}

// New returns the integrator that the schedule asks for.
func New(system System) Integrator {
	if system.Schedule.Method == model.ARK4 {
		return ark4{system}
	}
	return newBDF(system)
}

// Solve finds the flow of a configuration.
type Solve func(model.Configuration) (model.Solution, error)

// Step is a step that has met the tolerance.
type Step struct {
	// Next is the state at its end, on the meshes of its start.
	Next model.State
	// Nearby are the same bodies at or very near that place, with their velocity, and TopSpeed is the largest on any rank.
	Nearby   []model.Drop
	TopSpeed float64
	// Multistep says that the next step will rest on this one and on those before it. Next then has its flow already.
	Multistep bool
	// Limit is where this rank's error was largest.
	Limit fault.Fault
	// SurfaceStrain is the most that the flow has stretched or turned any surface in the step. It is +Inf if that is not known.
	SurfaceStrain float64
}

// Rejection is why a step was not accepted.
type Rejection struct {
	Fault    fault.Fault
	Unsolved error   // the solver's, if it is why
	Retry    float64 // the step to try instead; 0 if the fault gives no estimate
}

func (*Rejection) Error() string { return "the step was rejected" }

// each does some work for each of n variables: first for the shared one, and then for the others on all threads.
func (s System) each(n int, work func(w *curve.Workspace, k int)) {
	s.Team.Each(1, work)
	s.Team.Each(n-1, func(w *curve.Workspace, k int) { work(w, k+1) })
}

// judge returns the largest of the variables' errors over the tolerance. Each error comes as a fault. If one is
// too large, or a variable has a graver fault, it returns the gravest too. Any more values are replaced by their maxima over the ranks.
func (s System) judge(estimates []fault.Fault, more ...*float64) (worst float64, f fault.Fault) {
	f = fault.Gravest(estimates...)
	worst = f.Size / s.Schedule.Tolerance
	if f.Kind == fault.Inaccurate && worst <= 1 {
		f = fault.Fault{}
	}
	f = fault.Agree(s.Comm, f, append(more, &worst)...)
	return worst, f
}
