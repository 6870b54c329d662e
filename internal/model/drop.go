package model

import (
	"cmp"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/ranks"
)

// PanelNodes is the number of Gauss–Legendre nodes on a panel. A drop has a multiple of it in points.
const PanelNodes = curve.PanelNodes

// MinPoints is the fewest points on a body, except on a graded mesh at a loose tolerance.
const MinPoints = 64

// Drop is one drop, or one free rigid particle. Its slices are replaced, never changed in place, so copies may share them.
type Drop struct {
	ID int // its number, which stays with it on any rank and in any row of a snapshot
	curve.Curve
	Concentration  []float64    // ρ at the points; nil for a clean drop
	Velocity       []complex128 // the fluid's, at the points, less any ambient flow's at the centroid; nil until solved for
	ViscosityRatio float64
	BodyForce      complex128 // at the time of its last solve
	Material       int        // which of the problem's, counting from 1; 0 for the plain one
	// Generation is 0 for a drop of the start, and more than that of a parent for one that an event has made.
	Generation int
	// Fields are the rest of the data that goes where the drop goes, and follows its mesh.
	Fields Fields
	// ExtraPanels is how many the solver lays on it beyond one for every 16 points. It gets up to as many again
	// if its spacing is fixed and its shape has waves too short for those.
	ExtraPanels int
	// MeshAge is how often its mesh has been kept since it was laid.
	MeshAge int
	// Order is that of the multistep formula for its next step; 0 without a past.
	Order int
	// Spacing is the Δs that resampling holds when the run does not refine.
	Spacing float64
	// InitialArea and InitialMass are what the drop should conserve. The second gains what is exchanged with the bulk.
	InitialArea, InitialMass float64
	// AreaCorrection is the sum of the relative changes by which its area has been restored.
	AreaCorrection float64
	// Particle is zero unless the ID is that of a particle.
	Particle Particle
}

// Panels returns how many panels the solver lays on the drop.
func (d *Drop) Panels() int { return len(d.Points)/PanelNodes + d.ExtraPanels }

// NodesPerPoint returns how many of the solver's nodes there are for each of the drop's points.
func (d *Drop) NodesPerPoint() float64 {
	return max(float64(d.Panels()*PanelNodes)/float64(len(d.Points)), 1)
}

// Filter returns the one that removes the waves whose velocity the solver's panels cannot tell, and the few shortest on the points, which alias.
func (d *Drop) Filter() curve.LowPass {
	const perNode, perPoint = 0.3, 0.55
	return curve.LowPass(min(perNode*d.NodesPerPoint(), perPoint))
}

// TopSpeed returns the largest finite speed on some bodies.
func TopSpeed(bodies []Drop) (top float64) {
	for k := range bodies {
		if speed := curve.Largest(bodies[k].Velocity); curve.Finite(speed) {
			top = max(top, speed)
		}
	}
	return top
}

// ByID orders drops by their numbers.
func ByID(a, b Drop) int { return cmp.Compare(a.ID, b.ID) }

// Code lists what travels with the drop between ranks.
func (d *Drop) Code(c *ranks.Codec) {
	ranks.Whole(c, &d.ID, &d.ExtraPanels, &d.Order, &d.MeshAge, &d.Material, &d.Generation)
	c.Complex(&d.Origin, &d.BodyForce)
	c.Float(&d.ViscosityRatio, &d.Spacing, &d.InitialArea, &d.InitialMass, &d.AreaCorrection)
	c.Complexes(&d.Points)
	c.Floats(&d.Concentration)
	c.Complexes(&d.Velocity)
	d.Fields.Code(c)
	d.Particle.code(c)
}
