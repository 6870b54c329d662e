package model

import "dropflow/internal/curve"

// PanelNodes is the number of Gauss–Legendre nodes on a panel. A drop has a multiple of it in points.
const PanelNodes = curve.PanelNodes

// MinPoints is the fewest points on any body.
const MinPoints = 64

// Drop is one drop. Its slices are replaced, never changed in place, so copies may share them.
type Drop struct {
	ID int // its number in the job
	curve.Curve
	Concentration  []float64    // ρ at the points; nil for a clean drop
	Velocity       []complex128 // the fluid's, at the points; nil until solved for
	ViscosityRatio float64
	BodyForce      complex128
	// Panels is how many the solver lays on it: one for every 16 points, or up to twice as many if the shape has
	// waves too short for those. [Solver.Adopt] sets it.
	Panels int
	// Spacing is the Δs that resampling holds when the run does not refine.
	Spacing float64
	// InitialArea and InitialMass are what the drop should conserve.
	InitialArea, InitialMass float64
}

// NodesPerPoint returns how many of the solver's nodes there are for each of the drop's points.
func (d *Drop) NodesPerPoint() float64 {
	return max(float64(d.Panels*PanelNodes)/float64(len(d.Points)), 1)
}

// State is a run at one time. Each rank holds its own drops and panels, and all of the rest.
type State struct {
	Time     float64
	Step     int
	StepSize float64 // proposed for the next step; 0 before the first
	// LastError is the last accepted step's error over the tolerance, the controller's memory.
	LastError float64
	Counters  Counters
	Drops     []Drop
	Flow      Flow
}

// Counters are totals since t = 0.
type Counters struct{ VelocitySolves, GMRESIterations, RejectedSteps int }

// Flow is what a solve finds besides the velocity of the drops.
type Flow struct {
	MeanVelocity     complex128 // in a box
	FlowRate         float64    // in a channel
	PressureGradient complex128 // real in a channel
	Forces           []complex128
	Torques          []float64
	Panels           []SolidPanel
	DropStress       [2][2]float64
	// RelativeViscosity compares the dissipation with that of the same geometry without drops.
	RelativeViscosity float64
	MinGap            float64
	Roughest          Roughness
}

// Roughness is where a solid's panels resolve its density worst.
type Roughness struct {
	Body  Body
	At    complex128
	Error float64 // of interpolation, relative to the largest density or speed
}

// SolidPanel is one panel of a solid or wall. In order of Index, a body's panels run along it.
type SolidPanel struct {
	Solid, Index int
	Nodes        [PanelNodes]complex128
}
