package motion

import (
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"dropflow/internal/evolve/integrator"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/model/surface"
)

const points = 128

func sampled(f func(alpha float64) complex128) []complex128 {
	values := make([]complex128, points)
	for j := range values {
		values[j] = f(2 * math.Pi * float64(j) / points)
	}
	return values
}

// swirl is a smooth flow without divergence.
func swirl(d *model.Drop, strength complex128) []complex128 {
	u := d.Positions()
	for j, z := range u {
		u[j] = strength*cmplx.Conj(z+0.2*z*z) + 0.7i*z + 0.3
	}
	return u
}

// predicted returns a body's response in a step so short that the prediction is the body itself, with its right-hand side.
func predicted(t *testing.T, problem *model.Problem, d model.Drop, velocity []complex128) (predictedKind, []float64) {
	t.Helper()
	var w curve.Workspace
	d.Fields[model.PastShape] = model.Field{}.With(-1, make([]complex128, len(d.Points)), 1)
	d.Fields[model.PastPressure] = d.Fields[model.PastShape]
	p, f := kindOf(&d).predict(&w, problem, &d, integrator.Span{End: 0.1})
	if p == nil {
		t.Fatal(f.Explain(problem))
	}
	rightSide := make([]float64, p.Unknowns())
	p.Expect(&w, rightSide, w.Coefficients(velocity))
	return p, rightSide
}

func coatedDrop() (*model.Problem, model.Drop) {
	d := model.Drop{ViscosityRatio: 2}
	d.Points = sampled(func(alpha float64) complex128 { return complex(1.2*math.Cos(alpha), 0.9*math.Sin(alpha)) })
	d.Concentration = curve.Real(sampled(func(alpha float64) complex128 { return complex(1+0.3*math.Sin(2*alpha+1), 0) }))
	d.Velocity = swirl(&d, 1)
	return &model.Problem{Capillary: 0.5, Surfactant: &surface.Surfactant{Elasticity: 0.2, Peclet: 3, Saturation: 2, ExchangeRate: 0.5, Equilibrium: 1}}, d
}

func TestBalanceIsTheChangeOfTheRightSideWithTheVelocity(t *testing.T) {
	var w curve.Workspace
	problem, coated := coatedDrop()
	particle := model.NewParticle(&w, 0, coated.Curve)
	spun := particle
	spun.SetMotion(0.4-0.2i, 0.8)
	for _, c := range []struct {
		body   model.Drop
		change []complex128
	}{{coated, swirl(&coated, 0.5i)}, {particle, spun.Velocity}} {
		velocity := cmplxs.AddTo(make([]complex128, points), c.body.Velocity, c.change)
		p, before := predicted(t, problem, c.body, c.body.Velocity)
		_, after := predicted(t, problem, c.body, velocity)
		rows := make([]float64, p.Unknowns())
		p.Yield(&w, make([]float64, p.Unknowns()))
		p.Balance(&w, rows, w.Coefficients(c.change))
		floats.Add(after, rows)
		atMost(t, "the error", floats.Distance(before, after, 2)/floats.Norm(rows, 2), 1e-9)
	}
}

// The equation for δ is ż*·n + cδ = u·n on the corrected curve, where the velocity stays with its point. The surfactant's is alike in δϖ,
// but its dilution ρ t·u_s, which is not stiff, is that of the prediction.
func TestBalanceIsTheDerivativeOfTheEquations(t *testing.T) {
	const step = 1e-5
	var w curve.Workspace
	problem, d := coatedDrop()
	for _, part := range []int{0, 1} {
		p, _ := predicted(t, problem, d, d.Velocity)
		unknowns, rows := make([]float64, 2*points), make([]float64, 2*points)
		copy(unknowns[part*points:], curve.Real(sampled(func(alpha float64) complex128 { return complex(math.Cos(3*alpha+1), 0) })))
		change, own := p.Yield(&w, unknowns), p.(*predictedDrop)
		p.Balance(&w, rows, make([]complex128, points))
		delta := curve.Real(w.Samples(change.Shape, points, 0))
		deltaPressure := curve.Scaled(-problem.Capillary/problem.Surfactant.Elasticity, curve.Real(w.Samples(change.Tension, points, 0)))
		// residual returns the rate of the formula, less the one that the flow calls for.
		residual := func(h float64) []float64 {
			moved, values := d, make([]float64, points)
			moved.Points = make([]complex128, points)
			for j, tangent := range own.frame.Tangent {
				moved.Points[j] = d.Points[j] + curve.Scale(h*delta[j], curve.Normal(tangent))
			}
			pressure := floats.AddScaledTo(values, problem.Surfactant.Pressures(d.Concentration), h, deltaPressure)
			rho, compliance := problem.Surfactant.Concentrations(pressure)
			moved.Concentration = rho
			b := Of(&w, problem, &moved)
			if part == 0 {
				return floats.AddScaledTo(values, curve.Scaled(h*own.C, delta), -1, b.Frame.NormalPart(d.Velocity))
			}
			slope, stretching, diffusion := w.RealDerivative(rho), w.Derivative(d.Velocity), diffusionRate(&w, b.Frame.Speed, rho)
			for j, tangent := range b.Frame.Tangent {
				flux := curve.Dot(tangent, d.Velocity[j])*slope[j] + d.Concentration[j]*curve.Dot(tangent, stretching[j]) - diffusion[j]/problem.Surfactant.Peclet
				values[j] = compliance[j]*own.C*h*deltaPressure[j] + flux/b.Frame.Speed[j] - problem.Surfactant.Adsorption(rho[j])
			}
			return values
		}
		want, got := curve.Scaled(1/(2*step), floats.SubTo(make([]float64, points), residual(step), residual(-step))), rows[part*points:][:points]
		if part == 1 {
			floats.Scale(1/own.parts[0].(*predictedSurfactant).scale, got)
		}
		atMost(t, "the error", floats.Distance(got, want, 2)/floats.Norm(want, 2), 1e-6)
	}
}
