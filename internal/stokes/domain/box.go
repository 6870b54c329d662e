package domain

import (
	"math"

	"dropflow/ewald"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/numerics/quadrature"
	"dropflow/internal/stokes/boundary"
)

// box is the doubly periodic box, driven by a mean velocity or a pressure gradient (method.md, "The integral equation").
type box struct{ problem *model.Problem }

func (box) Width() float64 { return math.Inf(1) }

func (b box) AveragingArea() float64 { return b.problem.Area() }

func (b box) Place(k int) Placement {
	origin := b.problem.IntoBox(b.problem.Solids[k].Origin)
	return Placement{Origin: origin, Centre: origin}
}

func (box) Beyond(complex128) (model.Body, bool) { return 0, false }

func (box) Behind(surface model.Body, _ complex128) model.Body { return surface }

func (b box) NewSum(c ewald.Config) (Sum, error) {
	c.Box = b.problem.Box
	plan, err := ewald.NewPlan(c)
	if err != nil {
		return nil, err
	}
	return plan, nil
}

func (b box) SumParameters(c ewald.Config) (ewald.Parameters, error) {
	c.Box = b.problem.Box
	return c.Parameters()
}

func (b box) Known() Linear {
	if b.problem.Drive.Kind == model.MeanVelocity {
		return Linear{Uniform: b.problem.Drive.Value}
	}
	return Linear{}
}

func (b box) DriveUnknowns() int {
	if b.problem.Drive.Kind == model.PressureGradient {
		return 2
	}
	return 0
}

func (box) Driven(drive complex128) Linear { return Linear{Uniform: drive} }

// Constraint is G = (1/V) Σ wφ where the pressure gradient G is given.
func (b box) Constraint(t Totals, weightedLength float64) (have, want complex128) {
	if b.problem.Drive.Kind != model.PressureGradient {
		return 0, 0
	}
	scale := -1 / weightedLength
	return curve.Scale(scale, t.Force), curve.Scale(scale*b.problem.Area(), b.problem.Drive.Value)
}

func (box) FluxPath(*quadrature.Rule, func(int) float64, func(complex128) bool) []boundary.Panel {
	return nil
}

func (b box) CompleteLoads(flow *model.Flow, sums LoadSums) {
	drive := b.problem.Drive
	if drive.Kind == model.PressureGradient {
		flow.MeanVelocity, flow.PressureGradient = sums.Drive, drive.Value
	} else {
		flow.MeanVelocity, flow.PressureGradient = drive.Value, curve.Scale(1/b.problem.Area(), sums.Force)
	}
}

func (b box) GradientWork(flow model.Flow) float64 {
	return -curve.Dot(flow.PressureGradient, flow.MeanVelocity) * b.problem.Area()
}

func (box) MeanPressure(gradient, z complex128) float64 { return curve.Dot(gradient, z) }
