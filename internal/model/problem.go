// Package model is the plain data that the solver, the time stepper and the files share.
// Points and vectors are complex numbers.
package model

import (
	"dropflow/internal/geometry/curve"
	"dropflow/internal/geometry/spatial"
	"dropflow/internal/model/surface"
)

// Problem is what stays the same through a run. Every rank holds all of it.
type Problem struct {
	spatial.Lattice
	Solids      []Solid // the closed solids, and in a channel the walls: see [WallsAmong]
	Capillary   float64
	Drive       Drive
	Ambient     *Ambient            // nil unless the domain is a sheared box or the unbounded plane
	Surfactant  *surface.Surfactant // of drops whose material does not say otherwise; nil for clean ones
	Contact     *Contact            // nil without a disjoining pressure
	Breakup     *Breakup            // nil if drops are never cut
	Coalescence *Coalescence        // nil if they are never joined
	Numerics    Numerics
	// Signals are all that depends on time. A number with one has its value at t = 0, or that of [Problem.SetTime].
	Signals   []Signal
	Materials []Material
	Groups    []string // the names, in the order in which the job first gives them
}

// Solid is a fixed body or one period of a wall. Its samples resolve its shape, in any smooth
// parameter; the solver lays its own panels on it.
type Solid struct {
	curve.Curve
	Spin   float64  // a disc's angular velocity about its Origin
	Slide  float64  // a flat wall's velocity in x
	Signal SignalID // of its Spin or, for a wall, its Slide
	// Measured is nil, or a wall's [Solid.Extent], which takes long to find on a long wall.
	Measured *Extent
}

// IsWall reports whether s is a wall of a channel.
func (s *Solid) IsWall() bool { return s.Advance != 0 }

// Speed returns a wall's Slide, or the Spin of any other solid.
func (s *Solid) Speed() float64 { return s.Slide + s.Spin }

// SetSpeed sets it.
func (s *Solid) SetSpeed(speed float64) {
	if s.IsWall() {
		s.Slide = speed
	} else {
		s.Spin = speed
	}
}

// VelocityAt returns the solid's own velocity at an offset from its Origin.
func (s *Solid) VelocityAt(offset complex128) complex128 {
	return complex(s.Slide, 0) + complex(0, s.Spin)*offset
}

// DriveKind says which quantity the user fixes.
type DriveKind int

// The drives. Their numbers are saved in snapshots.
const (
	MeanVelocity DriveKind = iota
	FlowRate
	PressureGradient
)

// Drive is what moves the fluid. In a channel Value is real.
type Drive struct {
	Kind    DriveKind
	Value   complex128
	Signals [2]SignalID // of its components
}

// Contact is the disjoining pressure: Strength/(Ca·Range) in a flat film of thickness Range/2.
type Contact struct{ Range, Strength float64 }

// Numerics is how finely the problem is solved.
type Numerics struct {
	Spacing       float64 // Δs, the largest allowed with Refine; 0 leaves it to the tolerance
	Refine        bool
	Tolerance     float64 // of the sums, the quadrature and GMRES
	TimeTolerance float64 // of a step, which the meshes aim at too
	KaiserBessel  bool    // the window, in place of the Gaussian
}

// Adapts reports whether the tolerance has a say in the meshes, at least at the start.
func (n Numerics) Adapts() bool { return n.Refine || n.Spacing == 0 }
