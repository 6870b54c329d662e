package domain

import (
	"dropflow/ewald"
	"dropflow/internal/geometry/spatial"
	"dropflow/internal/model"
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

func (b sheared) Known() Linear { return Linear{b.box.Known().Uniform, b.problem.Ambient.Gradient} }

func (b sheared) CompleteLoads(flow *model.Flow, sums LoadSums) {
	b.box.CompleteLoads(flow, sums)
	setShearStress(flow, flow.Gradient[0][1]+flow.DropStress[0][1])
}

func setShearStress(flow *model.Flow, stress float64) {
	if flow.ShearStress = stress; flow.Gradient[0][1] != 0 {
		flow.RelativeViscosity = stress / flow.Gradient[0][1]
	}
}

// stressed is a sheared box at a given stress. The drive's unknown is the shear rate γ̇, and its constraint is on γ̇ + Σxy.
type stressed struct{ sheared }

func (b stressed) stress() float64 { return b.problem.Ambient.Gradient[0][1] }

func (b stressed) Known() Linear { return b.box.Known() }

func (stressed) DriveUnknowns() int { return 1 }

func (stressed) Driven(drive complex128) Linear { return Linear{Gradient: model.Shear(real(drive))} }

func (b stressed) Constraint(t Totals, _ float64) (have, want complex128) {
	return t.Drive + complex(t.Stress/b.problem.Area(), 0), complex(b.stress(), 0)
}

func (b stressed) CompleteLoads(flow *model.Flow, sums LoadSums) {
	b.box.CompleteLoads(flow, sums)
	setShearStress(flow, b.stress())
}

// SetPoints gives a domain's fast sum its points, on the lattice as it is at their time.
func SetPoints(sum Sum, lattice spatial.Lattice, points []complex128, sources int) {
	if s, ok := sum.(shearedSum); ok {
		s.SetSkew(lattice.Skew)
	}
	sum.SetPoints(points, sources)
}
