package stokes

import (
	"fmt"
	"math"
	"math/cmplx"
	"testing"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

func TestPoiseuilleFlowRightUpToTheWall(t *testing.T) {
	r := solve(t, wavyChannel(4, 0, 1))
	points := []complex128{0}
	for _, x := range []float64{0, 0.5, 0.37, real(r.flow.Panels[0].Nodes[3]), -41.2} { // panel ends and a node among them
		for digits := 1; digits <= 17; digits++ {
			points = append(points, complex(x, 1-math.Pow10(-digits)), complex(x, math.Pow10(-digits)-1))
		}
	}
	samples := r.field(t, points...)
	for i, s := range samples {
		x, y := real(points[i]), imag(points[i])
		if !s.InBulk {
			t.Errorf("%v is not in the bulk", points[i])
		}
		near(t, fmt.Sprint("u at ", points[i]), s.Velocity, complex(0.75*(1-y*y), 0), 2e-10)
		near(t, fmt.Sprint("ω at ", points[i]), s.Vorticity, 1.5*y, 1e-8)
		near(t, fmt.Sprint("p at ", points[i]), s.Pressure-samples[0].Pressure, -1.5*x, 1e-8)
	}
	for i, s := range r.field(t, -1.001i, 1.001i, -7i, 7i) {
		if s.InBulk || s.Inside != model.SolidBody(i%2) {
			t.Errorf("point %d beyond the walls is given as %+v", i, s)
		}
	}
}

func TestAWallIsNamedWhereItPassesTheMiddleOfTheChannel(t *testing.T) {
	problem := wavyChannel(6, 0, 1)
	problem.Solids[0].Points = sampled(16, func(alpha float64) complex128 { return complex(0, -1.2*math.Sin(alpha)) })
	problem.FitBox()
	for i, s := range solve(t, problem).field(t, 1.5+0.1i, 1.5-2.3i, 4.5+1.12i) {
		if s.InBulk || s.Inside != model.SolidBody(i/2) {
			t.Errorf("point %d is given as %+v", i, s)
		}
	}
}

func TestLaplacePressureJump(t *testing.T) {
	problem := box(4)
	problem.Capillary = 0.5
	s := solve(t, problem, model.Drop{Curve: circle(2+2i, 0.8, 64), ViscosityRatio: 3}).field(t, 0, -2.3-1.9i)
	near(t, "the jump", s[1].Pressure-s[0].Pressure, 2/0.8, 1e-10)
	if s[1].InBulk || s[1].Inside != 0 {
		t.Errorf("a point in the drop's image is given as %+v", s[1])
	}
}

// At the instant when it is a circle, a drop turns with the shear and strains at 2/(1+λ) times its rate.
func TestCircleInShearStrainsUniformly(t *testing.T) {
	for _, lambda := range []float64{0, 0.01, 0.5, 4} {
		const radius = 1e-3
		problem := wavyChannel(4, 0, 1)
		problem.Drive, problem.Solids[0].Slide, problem.Solids[1].Slide = model.Drive{Kind: model.PressureGradient}, -1, 1
		r := solve(t, problem, model.Drop{Curve: circle(1, radius, 64), ViscosityRatio: lambda})
		offsets := []complex128{0, 0.3 + 0.4i, cmplx.Rect(1-1e-9, 1)}
		for i, z := range offsets {
			offsets[i] = 1 + radius*z
		}
		for i, s := range r.field(t, offsets...) {
			z := offsets[i] - 1
			near(t, fmt.Sprint("u for λ = ", lambda), s.Velocity, -0.5i*z+curve.Scale(1/(1+lambda), 1i*cmplx.Conj(z)), 1e-5*radius)
			near(t, fmt.Sprint("ω for λ = ", lambda), s.Vorticity, -1, 1e-5)
		}
		fraction := math.Pi * radius * radius / 8
		near(t, "the drop's stress", r.flow.DropStress[0][1]/fraction, 2*(lambda-1)/(lambda+1), 1e-4)
		near(t, "the relative viscosity", (r.flow.RelativeViscosity-1)/fraction, 2*(lambda-1)/(lambda+1), 1e-4)
	}
}

func TestFieldSolvesStokesEquationsAndMeetsTheCurves(t *testing.T) {
	problem := wavyChannel(5, 0.15, 1, model.Solid{Curve: circle(4, 0.3, 64), Spin: 2})
	r := solve(t, problem,
		model.Drop{Curve: ellipse(1, 0.5, 0.4, 256), ViscosityRatio: 3, BodyForce: 1 - 2i},
		model.Drop{Curve: ellipse(2.5+0.1i, 0.35, 0.4, 256), BodyForce: 1i})
	const h = 2e-4
	for _, c := range []struct {
		at, force complex128
		viscosity float64
	}{{0.2 + 0.5i, 0, 1}, {3.3 - 0.2i, 0, 1}, {1.1 + 0.2i, 1 - 2i, 3}, {2.6, 1i, 0}} {
		s := r.field(t, c.at, c.at+h, c.at-h, c.at+h*1i, c.at-h*1i)
		dx, dy := (s[1].Velocity-s[2].Velocity)/(2*h), (s[3].Velocity-s[4].Velocity)/(2*h)
		near(t, "the divergence", real(dx)+imag(dy), 0, 1e-5)
		near(t, "the vorticity", s[0].Vorticity, imag(dx)-real(dy), 1e-5)
		gradient := complex(s[1].Pressure-s[2].Pressure, s[3].Pressure-s[4].Pressure) / (2 * h)
		laplacian := complex(s[4].Vorticity-s[3].Vorticity, s[1].Vorticity-s[2].Vorticity) / (2 * h)
		near(t, "the momentum", gradient, curve.Scale(c.viscosity, laplacian)+c.force, 1e-4)
	}
	for _, d := range r.drops {
		for _, scale := range []complex128{1 - 1e-11, 1, 1 + 1e-11} {
			for j, s := range r.field(t, d.Origin+scale*d.Points[0], d.Origin+scale*d.Points[1]) {
				near(t, "u at a drop's surface", s.Velocity, d.Velocity[j], 1e-9)
			}
		}
	}
	near(t, "u on the disc", r.field(t, 4.3)[0].Velocity, 0.6i, 1e-9)
}
