package domain

import (
	"dropflow/ewald"
	"dropflow/internal/model"
	"dropflow/internal/stokes/multipole"
)

// plane is the unbounded plane. It is a box of infinite area that has no images and no mean flow
// (method.md, "The unbounded plane").
type plane struct{ box }

// AveragingArea is 1, so that a stress is the sum over the drops.
func (plane) AveragingArea() float64 { return 1 }

func (plane) NewSum(c ewald.Config) (Sum, error) { return multipole.NewPlan(c), nil }

func (plane) SumParameters(ewald.Config) (ewald.Parameters, error) { return ewald.Parameters{}, nil }

func (plane) GradientWork(model.Flow) float64 { return 0 }

func (p plane) Known() Linear { return Linear{p.box.Known().Uniform, p.problem.Ambient.Gradient} }
