// Package domain holds all that the Stokes solver does differently in a periodic box, a channel, a sheared box and the
// unbounded plane: the images, the imposed flow, the drive and the fast sum. Each kind of domain is one file.
package domain

import (
	"dropflow/ewald"
	"dropflow/internal/geometry/spatial"
	"dropflow/internal/model"
	"dropflow/internal/numerics/quadrature"
	"dropflow/internal/ranks/collectives"
	"dropflow/internal/stokes/boundary"
	"dropflow/parallel"
)

// Domain is the region that the fluid fills, and what drives the fluid there. Positions count from the
// box's corner unless they are said to be in the user's plane.
type Domain interface {
	// Lattice returns the periods with which every body repeats.
	Lattice() spatial.Lattice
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

	// Imposed returns the part of the velocity that is given, at a place and a time.
	Imposed(z complex128, time float64) complex128
	// DriveUnknowns returns how many components of the uniform velocity U are unknown.
	DriveUnknowns() int
	// Uniform returns the unknown part of U, for a value of the drive's unknown.
	Uniform(drive complex128) complex128
	// DriveRow returns the quantity that the drive fixes, scaled to a velocity: the value that a flow
	// with these totals has, and the value wanted. weightedLength is Σ η ds over the solids.
	DriveRow(t Totals, weightedLength float64) (have, want complex128)
	// FluxPath returns the panels of the path over which Totals.Flux is taken, if there is one, and of
	// those only the ones that start at a point that keep accepts. At solid k they are endLength(k) long.
	FluxPath(rule *quadrature.Rule, endLength func(solid int) float64, keep func(complex128) bool) []boundary.Panel

	// CompleteLoads sets the flow's mean velocity, flow rate and pressure gradient, and completes the loads
	// on the walls.
	CompleteLoads(flow *model.Flow, sums LoadSums)
	// GradientWork returns the rate at which the flow's pressure gradient works on the fluid.
	GradientWork(flow model.Flow) float64
	// MeanPressure returns the pressure of the mean gradient at a point of the user's plane.
	MeanPressure(gradient, z complex128) float64
}

// New returns a problem's domain.
func New(problem *model.Problem) Domain {
	switch {
	case problem.IsChannel():
		return newChannel(problem, findSeams(problem))
	case problem.Unbounded:
		return plane{box{problem}}
	case problem.IsSheared():
		return sheared{box{problem}}
	}
	return box{problem}
}

// NewShared is [New] on all ranks, of which only the first searches the walls. It is collective.
func NewShared(comm *parallel.Comm, problem *model.Problem) (Domain, error) {
	if !problem.IsChannel() {
		return New(problem), nil
	}
	found, err := collectives.FromFirst(comm, func() (seams, error) { return findSeams(problem), nil })
	if err != nil {
		return nil, err
	}
	return newChannel(problem, found), nil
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
	Flux     complex128 // ∫ R·ν ds over the flux path, in the real part
	Drive    complex128 // the drive's unknown
}

// LoadSums is the sums over all panels, of a solution, that the loads need.
type LoadSums struct {
	Force complex128 // Σ w φ
	Drive complex128 // the drive's unknown
	Shear float64    // Σ w (μ₁n₂ + μ₂n₁ − φ₁y₂), with y₂ counted from the middle of the box
}
