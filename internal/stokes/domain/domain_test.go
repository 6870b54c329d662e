package domain

import (
	"math"
	"math/cmplx"
	"testing"

	"dropflow/ewald"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/geometry/spatial"
	"dropflow/internal/model"
	"dropflow/internal/numerics/quadrature"
	"dropflow/parallel"
)

func domainOf(t *testing.T, problem *model.Problem) Domain {
	t.Helper()
	d, err := New(parallel.Single(), problem)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func near(t *testing.T, what string, got, want complex128, limit float64) {
	t.Helper()
	if !(cmplx.Abs(got-want) <= limit) {
		t.Errorf("%s is %v; want %v to within %g", what, got, want, limit)
	}
}

// wavyChannel is 6 long, and has its walls at y = −1 + 0.3 sin(2πx/6) and y = 2 + 0.2 cos(2πx/6).
func wavyChannel() *model.Problem {
	bottom, top := curve.Curve{Origin: -1i, Advance: -6}, curve.Curve{Origin: 2i, Advance: 6}
	for j := range 32 {
		sin, cos := math.Sincos(2 * math.Pi * float64(j) / 32)
		bottom.Points, top.Points = append(bottom.Points, complex(0, -0.3*sin)), append(top.Points, complex(0, 0.2*cos))
	}
	p := &model.Problem{Solids: []model.Solid{{Curve: bottom}, {Curve: top}}, Drive: model.Drive{Kind: model.FlowRate, Value: 1}}
	p.FitBox()
	return p
}

func TestTheFluxPathCrossesTheSlabFromCrestToTrough(t *testing.T) {
	p, rule := wavyChannel(), quadrature.NewRule()
	d := domainOf(t, p)
	near(t, "the width and the area", complex(d.Width(), d.AveragingArea()), 3+18i, 1e-12)
	var way complex128
	shortest := math.Inf(1)
	for _, panel := range d.FluxPath(rule, func(int) float64 { return 1e-3 }, func(complex128) bool { return true }) {
		way, shortest = way+curve.Scale(panel.Length, panel.Tangents[0]), min(shortest, panel.Length)
	}
	// The crest is at x = 0, and the nearest trough at x = −1.5, a box higher. The path may end at a sample beside either.
	near(t, "the way along the path", way, complex(-1.5, p.Box[1]-3.5), 6./128*1.01)
	near(t, "its shortest panel", complex(shortest, 0), 1e-3, 1e-12)
}

func TestWhatLiesBehindAWall(t *testing.T) {
	p := wavyChannel()
	d, bottom, top := domainOf(t, p), model.SolidBody(0), model.SolidBody(1)
	for y, want := range map[float64]model.Body{-5: bottom, 5: top} {
		if wall, beyond := d.Beyond(complex(100, y)); !beyond || wall != want {
			t.Errorf("y = %g is behind %s: %v", y, p.Name(wall), beyond)
		}
	}
	if _, beyond := d.Beyond(100); beyond {
		t.Error("the middle of the channel is behind a wall")
	}
	if d.Behind(bottom, p.Vector(1, 0)) != bottom || d.Behind(bottom, p.Vector(0, 1)) != top {
		t.Error("the slab above the channel belongs to the top wall, and the one below to the bottom wall")
	}
}

// In a box with Σxy = 3 at a stress of 5, the shear rate is 2 and the viscosity 2.5, whichever of the two is given.
func TestAGivenStressAndAGivenRateAgree(t *testing.T) {
	lattice := spatial.Lattice{Box: [2]float64{4, 5}}
	stressed := domainOf(t, &model.Problem{Lattice: lattice, Drive: model.Drive{Value: 1i}, Ambient: &model.Ambient{Gradient: model.Shear(5), IsStress: true}})
	have, want := stressed.Constraint(Totals{Drive: 2, Stress: 3 * lattice.Area()}, 0)
	near(t, "the constraint", have, want, 1e-14)
	for _, d := range []Domain{stressed, domainOf(t, &model.Problem{Lattice: lattice, Drive: model.Drive{Value: 1i}, Ambient: &model.Ambient{Gradient: model.Shear(2)}})} {
		imposed := d.Known().Plus(d.Driven(complex(2*float64(d.DriveUnknowns()), 0)))
		near(t, "the flow at y = 1", imposed.At(7+1i), 2+1i, 0)
		flow := model.Flow{Gradient: imposed.Gradient, DropStress: [2][2]float64{{0, 3}, {3, 0}}}
		d.CompleteLoads(&flow, LoadSums{Force: 40})
		near(t, "the mean velocity and the pressure gradient", flow.MeanVelocity+flow.PressureGradient, 1i+2, 1e-14)
		near(t, "the stress and the viscosity", complex(flow.ShearStress, flow.RelativeViscosity), 5+2.5i, 1e-14)
	}
}

// A box that is skewed by half its length is the same lattice as a straight one twice as high, with two copies of each source.
func TestTheShearedSumFollowsTheSkew(t *testing.T) {
	sum := func(p *model.Problem, lattice spatial.Lattice, points, forces []complex128) []complex128 {
		s, err := domainOf(t, p).NewSum(ewald.Config{Tolerance: 1e-12, Points: len(points)})
		if err != nil {
			t.Fatal(err)
		}
		u := make([]complex128, len(points))
		SetPoints(s, lattice, points, len(points))
		s.Sum(u, ewald.Sources{Force: forces})
		return u
	}
	box, tall := spatial.Lattice{Box: [2]float64{4, 3}}, spatial.Lattice{Box: [2]float64{4, 6}}
	const a, b, force = 0.5 + 0.4i, 1.7 + 2.1i, 0.3 - 1i
	got := sum(&model.Problem{Lattice: box, Ambient: &model.Ambient{}}, box.Strained(2./3), []complex128{a, b}, []complex128{force, -force})
	want := sum(&model.Problem{Lattice: tall}, tall, []complex128{a, b, a + 2 + 3i, b + 2 + 3i}, []complex128{force, -force, force, -force})
	near(t, "the velocity at the first point", got[0], want[0], 1e-11)
	near(t, "that at the second", got[1], want[1], 1e-11)
}
