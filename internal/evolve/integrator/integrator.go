// Package integrator holds the methods that take drops and their surfactant through one time step.
// A method sees states and their velocities. It knows nothing of meshes, ranks' strips, landing or saving.
package integrator

import (
	"slices"

	"dropflow/internal/evolve/fault"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/parallel"
)

// Integrator is a method of stepping. It keeps nothing: its memory is in the state. Attempt is collective.
type Integrator interface {
	// FirstStep returns a step that should meet the tolerance, for drops that change at the given rate.
	FirstStep(rate float64) float64
	// LongestStep returns the longest step worth trying for a solved drop with frame f, which may be +Inf. It is local.
	LongestStep(w *curve.Workspace, d *model.Drop, f curve.Frame) float64
	// Continues reports whether the method goes on from a saved drop as it is, without solving for it again. It is local.
	Continues(d *model.Drop) bool
	// Attempt tries a step from a solved state to the time end, after so many rejections in a row.
	// It returns a *Rejection if a shorter step may succeed, or an error of solve.
	Attempt(solve Solve, start *model.State, end float64, rejections int) (Step, error)
}

// System is what an integrator works on.
type System struct {
	Problem  *model.Problem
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
	// Drops are at the end of the step, on the meshes of its start.
	Drops []model.Drop
	// Solved are the same drops at or very near that place, with their velocity, and TopSpeed is the largest on any rank.
	Solved   []model.Drop
	TopSpeed float64
	// Flow is not nil if the method has found it, and the drops' Velocity, so that they need no solve of their own.
	Flow *model.Flow
	// Multistep says that the next step will rest on this one and on those before it.
	Multistep bool
	// Limit is where this rank's error was largest.
	Limit fault.Fault
	// Strain is the most that the flow has stretched or turned any surface in the step. It is +Inf if that is not known.
	Strain float64
	// StepSize and LastError are for the next state.
	StepSize, LastError float64
	// BoxStrain and StrainPast are those of a sheared box, at the end of the step.
	BoxStrain  float64
	StrainPast model.StrainPast
}

// Rejection is why a step was not accepted.
type Rejection struct {
	Fault    fault.Fault
	Unsolved error   // the solver's, if it is why
	Retry    float64 // the step to try instead; 0 if the fault gives no estimate
}

func (*Rejection) Error() string { return "the step was rejected" }

// judge returns the largest of the drops' errors over the tolerance, and their top speed. Each drop's error
// comes as a fault. If one is too large, or a drop has a graver fault, it returns the gravest too.
// Any more values are replaced by their maxima over the ranks.
func (s System) judge(estimates []fault.Fault, solved []model.Drop, more ...*float64) (worst, topSpeed float64, f fault.Fault) {
	f = fault.Gravest(estimates...)
	worst, topSpeed = f.Size/s.Schedule.Tolerance, s.TopSpeed(solved)
	if f.Kind == fault.Inaccurate && worst <= 1 {
		f = fault.Fault{}
	}
	f = fault.Agree(s.Comm, f, append(more, &worst, &topSpeed)...)
	return worst, topSpeed, f
}

// TopSpeed returns the largest finite speed on this rank's drops.
func (s System) TopSpeed(drops []model.Drop) float64 {
	speeds := make([]float64, len(drops)+1)
	s.Team.Each(len(drops), func(_ *curve.Workspace, k int) {
		if speed := curve.Largest(drops[k].Velocity); curve.Finite(speed) {
			speeds[k] = speed
		}
	})
	return slices.Max(speeds)
}
