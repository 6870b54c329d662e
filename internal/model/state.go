package model

import (
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/ranks"
)

// State is a run at one time. Each rank holds its own drops and panels, and all of the rest.
type State struct {
	Time     float64
	Step     int
	LastStep float64 // the length of the step that led to it; 0 where a run starts or resumes
	StepSize float64 // proposed for the next step; 0 before the first
	// LastError is the last accepted step's error over the tolerance, the memory of ARK4's controller.
	LastError float64
	// MeshWear is how much of the time between two checks of the meshes has passed.
	MeshWear float64
	Counters Counters
	Drops    []Drop // in order of ID
	Strips   ranks.Strips
	Flow     Flow
	Solves   int // as in the [Solution] that Flow is from
	// Strain is that of a sheared box, never reduced by whole periods.
	Strain     float64
	StrainPast StrainPast
	// Stresses holds, for the last steps of a multistep method and newest first, the time, the drops' shear stress and half their normal
	// stress difference. Rows that are not known are zero.
	Stresses [MaxOrder + 1][3]float64
	Topology
}

// Configuration returns the bodies of the state, to be solved for.
func (s *State) Configuration() Configuration {
	c := Configuration{Time: s.Time, Span: s.LastStep, Strain: s.Strain, Drops: s.Drops, Strips: s.Strips, Solves: s.Solves}
	if s.LastStep > 0 {
		c.Accuracy = OfStep
	}
	return c
}

// Solution returns that of a solved state.
func (s *State) Solution() Solution { return Solution{Drops: s.Drops, Flow: s.Flow, Solves: s.Solves} }

// Towards returns a configuration at a time within a step of the given length from the state. The caller puts the bodies in it.
func (s *State) Towards(time, span float64) Configuration {
	return Configuration{Time: time, Span: span, Before: true, Drops: make([]Drop, len(s.Drops)), Strips: s.Strips, Accuracy: OfStep, Solves: s.Solves}
}

// After returns the state that a step to the time end leads to, by a line of so many solves. The caller puts the bodies in it.
func (s *State) After(end float64, solves int) State {
	return State{Time: end, Step: s.Step + 1, LastStep: end - s.Time, MeshWear: s.MeshWear, Drops: make([]Drop, len(s.Drops)),
		Strips: s.Strips, Solves: solves, Topology: Topology{NextID: s.NextID, Films: s.Films, Aftermath: max(s.Aftermath-1, 0)}}
}

// Counters are totals since t = 0.
type Counters struct{ VelocitySolves, GMRESIterations, RejectedSteps int }

// Flow is what a solve finds besides the velocity of the drops.
type Flow struct {
	MeanVelocity     complex128 // in a box
	FlowRate         float64    // in a channel
	PressureGradient complex128 // real in a channel
	Gradient         Matrix     // of the ambient flow
	ShearStress      float64    // in a sheared box
	Forces           []complex128
	ContactForces    []complex128 // the disjoining pressure's direct push on each solid
	Torques          []float64
	Panels           []SolidPanel
	DropStress       [2][2]float64
	// RelativeViscosity compares the dissipation with that of the same geometry without drops.
	RelativeViscosity float64
	MinGap            float64
	Roughest          Roughness
	// Amplification is the most by which a film beside a drop magnifies errors. Only an implicit step finds it.
	Amplification float64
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

// Code lists what travels between ranks.
func (p *SolidPanel) Code(c *ranks.Codec) {
	ranks.Whole(c, &p.Solid, &p.Index)
	c.Array(buffer.Floats(p.Nodes[:]))
}
