package stokes

import (
	"fmt"
	"math"
	"testing"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

// These tests guard the rows of validation.md, "Classical results". Each limit is within ten times the error.

func nearRelative(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	t.Logf("%s: %.12g, relative error %.1e", what, got, math.Abs(got/want-1))
	near(t, what+", over the answer,", got/want, 1, tolerance)
}

// flatChannel has its walls at y = ∓halfWidth.
func flatChannel(length, halfWidth float64, solids ...model.Solid) *model.Problem {
	problem := wavyChannel(length, 0, 1, solids...)
	bottom, top := problem.Walls()
	bottom.Origin, top.Origin, problem.Drive.Value = complex(0, -halfWidth), complex(0, halfWidth), 0
	problem.FitBox()
	return problem
}

// The answers are from doublyperiodic/fig_stoconvK1.m of Barnett's BIE2D, for a viscosity of 0.7.
func TestBarnettsWorm(t *testing.T) {
	problem := box(1, model.Solid{Curve: curve.Curve{Points: sampled(64, func(s float64) complex128 {
		return complex(0.7*math.Cos(s), 0.15*math.Sin(s)+0.3*math.Sin(1.4*math.Cos(s)))
	})}})
	problem.Drive = model.Drive{Kind: model.PressureGradient, Value: -1 / 0.7}
	r := solve(t, problem)
	nearRelative(t, "the flux", real(r.flow.MeanVelocity), 0.008234042360, 2e-10)
	u := r.field(t, 0.1+0.4i)[0].Velocity
	nearRelative(t, "u", real(u), 0.016778793238, 5e-11)
	nearRelative(t, "v", imag(u), 0.005152952237, 4e-11)
}

// The drags are those of Sangani and Acrivos (1982), to the digits of an independent solver.
func TestDragOfSquareArrays(t *testing.T) {
	for _, c := range [][2]float64{{0.05, 15.557822}, {0.1, 24.831675}, {0.2, 51.526949}, {0.3, 102.88130}, {0.4, 217.89431},
		{0.5, 532.54812}, {0.6, 1763.5731}, {0.7, 13519.150}, {0.75, 127531.59}} {
		problem := box(1, model.Solid{Curve: circle(0.3, math.Sqrt(c[0]/math.Pi), 16)})
		problem.Drive.Value = 1i
		nearRelative(t, fmt.Sprint("the drag at ", c[0]), imag(solve(t, problem).flow.Forces[0]), c[1], 1e-7)
	}
}

// In the cylinder's frame the walls slide, and the fluid far away moves with them.
func TestFaxensCylinderBetweenWalls(t *testing.T) {
	const k = 0.1
	problem := flatChannel(24, 1, model.Solid{Curve: circle(0, k, 16)})
	problem.Solids[1].Slide, problem.Solids[2].Slide, problem.Drive.Value = 1, 1, 2
	want := 4 * math.Pi / (-math.Log(k) - 0.9156892732 + k*k*(1.7244+k*k*(-1.7302+k*k*(2.4056-4.5913*k*k))))
	nearRelative(t, "the drag", real(solve(t, problem).flow.Forces[0]), want, 5e-7)
}

// A cylinder of unit radius is at the height cosh α over one wall. The other wall and the images are far away.
func TestJeffreyAndOnishisCylinderNearAWall(t *testing.T) {
	const height, halfWidth = 1.1, 1000
	alpha := math.Acosh(height)
	cylinder := model.Solid{Curve: circle(complex(0, height-halfWidth), 1, 16)}

	sliding := flatChannel(8*halfWidth, halfWidth, cylinder)
	sliding.Solids[1].Slide, sliding.Solids[2].Slide, sliding.Drive.Value = 1, 1, 2*halfWidth
	nearRelative(t, "the drag along the wall", real(solve(t, sliding).flow.Forces[0]), 4*math.Pi/alpha, 1e-5)

	cylinder.Spin = 1
	nearRelative(t, "the torque", solve(t, flatChannel(8*halfWidth, halfWidth, cylinder)).flow.Torques[0], -4*math.Pi/math.Tanh(alpha), 3e-6)

	// A solid cannot move towards a wall, but a very viscous drop can be pushed there.
	drop := model.Drop{Curve: circle(cylinder.Origin, 1, 256), ViscosityRatio: 1e10, BodyForce: -1i / math.Pi}
	speed := -imag(solve(t, flatChannel(8*halfWidth, halfWidth), drop).drops[0].Velocity[0])
	nearRelative(t, "the drag towards the wall", 1/speed, 4*math.Pi/(alpha-math.Tanh(alpha)), 5e-8)
}
