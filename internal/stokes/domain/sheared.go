package domain

import (
	"dropflow/ewald"
	"dropflow/internal/geometry/spatial"
)

// sheared is the Lees–Edwards box, whose rows of images slide past each other (method.md, "The sheared box").
type sheared struct{ box }

// shearedSum is a fast sum that follows the lattice's skew.
type shearedSum struct{ *ewald.Plan }

func (b sheared) NewSum(c ewald.Config) (Sum, error) {
	c.Box, c.Sheared = b.problem.Box, true
	plan, err := ewald.NewPlan(c)
	if err != nil {
		return nil, err
	}
	return shearedSum{plan}, nil
}

func (b sheared) SumParameters(c ewald.Config) (ewald.Parameters, error) {
	c.Sheared = true
	return b.box.SumParameters(c)
}

// SetPoints gives a domain's fast sum its points, on the lattice as it is at their time.
func SetPoints(sum Sum, lattice spatial.Lattice, points []complex128, sources int) {
	if s, ok := sum.(shearedSum); ok {
		s.SetSkew(lattice.Skew)
	}
	sum.SetPoints(points, sources)
}
