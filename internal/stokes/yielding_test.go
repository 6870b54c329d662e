package stokes

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/model/surface"
)

const differenceStep = 1e-5

// wave returns samples of a smooth real function that has no symmetry.
func wave(n int, phase float64) []float64 {
	return curve.Real(sampled(n, func(alpha float64) complex128 { return complex(math.Cos(2*alpha+phase)+0.5*math.Sin(3*alpha-phase), 0) }))
}

// The change is that of the force on a length dα of the surface, apart from any uniform pressure.
func TestTheChangeOfTheForceIsItsDerivative(t *testing.T) {
	const n, elasticity = 256, 0.3
	var w curve.Workspace
	problem := box(10)
	problem.Capillary, problem.Surfactant = 0.4, &surface.Surfactant{Elasticity: elasticity}
	shape, delta, deltaRho := ellipse(0, 1.3, 0.8, n), wave(n, 0.3), wave(n, 1.1)
	assembled := func(amplitude float64) (*Solver, model.Configuration) {
		d := model.Drop{Curve: ellipse(0, 1.3, 0.8, n), ViscosityRatio: 1, BodyForce: 0.5 - 2i, Concentration: curve.Scaled(0.2, wave(n, 2))}
		for j, tangent := range w.Frame(shape).Tangent {
			d.Points[j] += curve.Scale(amplitude*delta[j], curve.Normal(tangent))
			d.Concentration[j] += 1 + amplitude*deltaRho[j]
		}
		s, err := New(problem, alone())
		if err != nil {
			t.Fatal(err)
		}
		c := model.Configuration{Drops: []model.Drop{d}, Strips: s.strips, Responses: []model.Response{unyielding(n)}}
		if err := s.assemble(t.Context(), c); err != nil {
			t.Fatal(err)
		}
		return s, c
	}
	s, c := assembled(0)
	less, _ := assembled(-differenceStep)
	more, _ := assembled(differenceStep)
	q := s.couple(c)
	d := &q.equations.drops[0]
	q.findGrading(d)
	q.setForceChange(&w, 0, model.SurfaceChange{Shape: w.WithSlope(delta), Tension: w.WithSlope(curve.Scaled(-elasticity/problem.Capillary, deltaRho))})
	want := make([]complex128, n)
	for i := range want {
		want[i] = curve.Scale(1/(2*differenceStep*q.Weights[i]), curve.Scale(more.system.Weights[i], more.force[i])-curve.Scale(less.system.Weights[i], less.force[i]))
	}
	q.removePressure(d, want)
	q.removePressure(d, q.acting)
	for i := range want {
		near(t, "the change of the force", q.acting[i], want[i], 1e-6*curve.Largest(want))
	}
}

func TestAViscousSurfaceBalancesTheChangeOfItsRightSide(t *testing.T) {
	const n = 64
	var w curve.Workspace
	v := newViscousSurface(&w, &model.Drop{Curve: ellipse(0, 1.3, 0.8, n), ViscosityRatio: 2}, 3, 0)
	v.Response = unyielding(n)
	unknowns, velocity, still := wave(n, 0.7), w.Coefficients(curve.Complex(wave(n, 1.9))), make([]complex128, n)
	before, after, rows := make([]float64, n), make([]float64, n), make([]float64, n)
	v.Expect(&w, before, still)
	v.Yield(&w, unknowns)
	v.Balance(&w, rows, velocity)
	v.guess = curve.Complex(curve.Real(v.correction))
	v.Expect(&w, after, velocity)
	floats.Add(after, rows)
	near(t, "the error", floats.Distance(before, after, math.Inf(1)), 0, 1e-12*floats.Norm(rows, 2))
}
