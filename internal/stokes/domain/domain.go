// Package domain holds all that the Stokes solver does differently in a periodic box, a channel, a sheared box and the
// unbounded plane: the images, the imposed flow, the drive and the fast sum. Each kind of domain is one file.
package domain

import (
	"dropflow/ewald"
	"dropflow/internal/model"
	"dropflow/internal/numerics/quadrature"
	"dropflow/internal/ranks/collectives"
	"dropflow/internal/stokes/boundary"
	"dropflow/parallel"
)

// Domain is the region that the fluid fills, and what drives the fluid there. Positions count from the
// box's corner unless they are said to be in the user's plane.
type Domain interface {
	// Width returns the mean distance between the walls, or +Inf if there are none.
	Width() float64
	// AveragingArea returns the area that stresses are averaged over.
	AveragingArea() float64
	// Place says where solid k is laid.
	Place(k int) Placement
	// Beyond returns the wall that a point of the user's plane is behind, if the point is outside the box there.
	Beyond(z complex128) (wall model.Body, ok bool)
	// Behind returns the body that fills the space behind the image of a body's surface at the given shift.
	Behind(surface model.Body, shift complex128) model.Body

	// NewSum returns a fast sum over the lattice. The domain sets the configuration's periods.
	NewSum(c ewald.Config) (Sum, error)
	// SumParameters returns what that sum would use, without making it.
	SumParameters(c ewald.Config) (ewald.Parameters, error)

	// Known returns the part of the imposed flow that is given.
	Known() Linear
	// DriveUnknowns returns how many numbers of the rest are unknown. They are the parts of one complex number, the drive's unknown.
	DriveUnknowns() int
	// Driven returns that rest, for a value of the drive's unknown.
	Driven(drive complex128) Linear
	// Constraint returns the quantity that the drive fixes, scaled like its unknown: the value that a flow
	// with these totals has, and the value wanted. weightedLength is Σ η ds over the solids.
	Constraint(t Totals, weightedLength float64) (have, want complex128)
	// FluxPath returns the panels of the path over which Totals.Flux is taken, if there is one, and of
	// those only the ones that start at a point that keep accepts. At solid k they are endLength(k) long.
	FluxPath(rule *quadrature.Rule, endLength func(solid int) float64, keep func(complex128) bool) []boundary.Panel

	// CompleteLoads sets what the drive does to a flow whose Gradient and DropStress are known: its mean velocity,
	// flow rate, pressure gradient or shear stress. It also completes the loads on the walls.
	CompleteLoads(flow *model.Flow, sums LoadSums)
	// GradientWork returns the rate at which the flow's pressure gradient works on the fluid.
	GradientWork(flow model.Flow) float64
	// MeanPressure returns the pressure of the mean gradient at a point of the user's plane.
	MeanPressure(gradient, z complex128) float64
}

// New returns a problem's domain. Only the first rank searches any walls. It is collective.
func New(comm *parallel.Comm, problem *model.Problem) (Domain, error) {
	switch problem.Kind() {
	case model.Channel:
		found, err := collectives.FromFirst(comm, func() (seams, error) { return findSeams(problem), nil })
		return newChannel(problem, found), err
	case model.Plane:
		return plane{box{problem}}, nil
	case model.Sheared:
		if problem.Ambient.IsStress {
			return stressed{sheared{box{problem}}}, nil
		}
		return sheared{box{problem}}, nil
	}
	return box{problem}, nil
}

// Linear is the flow Uniform + Gradient·x. A drop's unknown is its velocity less Gradient·c, where c is its centroid, and the double layer of
// a constant is known exactly. So a drop's rows take x from c, and do not depend on which image is laid (method.md, "Ambient flows").
type Linear struct {
	Uniform  complex128
	Gradient model.Matrix
}

// At returns the velocity at a place.
func (l *Linear) At(z complex128) complex128 { return l.Uniform + l.Gradient.Apply(z) }

// Plus returns the sum of two flows.
func (l Linear) Plus(other Linear) Linear {
	return Linear{l.Uniform + other.Uniform, l.Gradient.Plus(1, other.Gradient)}
}

// Sum is a fast sum of Stokeslets and stresslets by the plain rule, as [ewald.Plan] is.
type Sum interface {
	SetPoints(points []complex128, sources int)
	Sum(dst []complex128, s ewald.Sources)
	Times() ewald.Times
}

// Placement is where a solid is laid.
type Placement struct {
	Origin complex128 // the image of its Origin that is used
	Start  float64    // the α at which its first panel starts
	Centre complex128 // the c of its stresslets' zero mode
}

// Totals is the sums over all panels that go with an evaluation of the layers (method.md, "The integral equation").
type Totals struct {
	ZeroMode complex128 // Σ w (y − c)(μ·n), and over the box's area once the ranks' parts are added
	Force    complex128 // Σ w φ
	Flux     float64    // ∫ R·ν ds over the flux path
	Stress   float64    // Σ w (μ₁n₂ + μ₂n₁ − φ₁(y − c)₂), with that of contact
	Drive    complex128 // the drive's unknown
}

// LoadSums is the sums over all panels, of a solution, that the loads need.
type LoadSums struct {
	Force complex128 // Σ w φ
	Drive complex128 // the drive's unknown
	Shear float64    // Σ w (μ₁n₂ + μ₂n₁ − φ₁y₂), with y₂ counted from the middle of the box
}
