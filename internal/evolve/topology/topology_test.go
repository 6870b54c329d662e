package topology

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/geometry/spatial"
	"dropflow/internal/model"
	"dropflow/internal/model/surface"
)

func sampled(id, n int, origin complex128, at func(alpha float64) complex128) *model.Drop {
	d := &model.Drop{ID: id, Curve: curve.Curve{Origin: origin}, ViscosityRatio: 1}
	for j := range n {
		alpha := 2 * math.Pi * float64(j) / float64(n)
		d.Points, d.Concentration = append(d.Points, at(alpha)), append(d.Concentration, 1+0.3*math.Cos(alpha+1))
	}
	own := amountsOf(d, new(curve.Workspace).Frame(d.Curve))
	d.InitialArea, d.InitialMass = own.area, own.mass
	return d
}

// dumbbell has its neck, of the given width, at x = 0 before it is bent and turned.
func dumbbell(width, lopsided, bend, turn float64) *model.Drop {
	return sampled(0, 512, 3+2i, func(alpha float64) complex128 {
		x := 2 * math.Cos(alpha+0.1)
		z := complex(x, math.Sin(alpha+0.1)*(width/2+0.3*x*x*(1+lopsided*x)))
		if bend != 0 {
			z = (cmplx.Exp(complex(0, bend)*z) - 1) / complex(0, bend)
		}
		return z * cmplx.Rect(1, turn)
	})
}

func covered() *model.Problem {
	return &model.Problem{Surfactant: &surface.Surfactant{Elasticity: 0.2, Saturation: 2},
		Breakup: &model.Breakup{Neck: 0.05, Smallest: 0.1}, Coalescence: &model.Coalescence{Gap: 0.01}}
}

func openGaps(d *model.Drop) []model.Gap {
	gaps := make([]model.Gap, len(d.Points))
	for j := range gaps {
		gaps[j].Width = math.Inf(1)
	}
	return gaps
}

func necksOf(d *model.Drop) []Neck {
	var w curve.Workspace
	return Necks(&w, d, w.Frame(d.Curve))
}

func TestNeckIsALeastWidth(t *testing.T) {
	for _, width := range []float64{0.5, 0.03, 1e-4} { // the last is far below the spacing
		necks := necksOf(dumbbell(width, 0.2, 0, 1))
		if len(necks) == 0 || math.Abs(necks[0].Width/width-1) > 1e-4 || curve.Abs(necks[0].At-(3+2i)) > 1e-3 {
			t.Errorf("a neck %g wide is found as %+v", width, necks)
		}
	}
	for name, at := range map[string]func(float64) complex128{
		"a thin ellipse": func(a float64) complex128 { return complex(5*math.Cos(a), 0.01*math.Sin(a)) },
		"a banana":       func(a float64) complex128 { return cmplx.Exp(complex(-0.05*math.Sin(a), 2*math.Cos(a))) },
	} {
		if necks := necksOf(sampled(0, 256, 0, at)); len(necks) > 0 {
			t.Errorf("%s has only tips, but a neck is found: %+v", name, necks[0])
		}
	}
}

// distanceTo returns that from z to the nearest of some drops' curves, with the image of each that is nearest.
func distanceTo(lattice spatial.Lattice, z complex128, drops []*outline) float64 {
	least := math.Inf(1)
	for _, o := range drops {
		near, nearest := lattice.NearestImage(z-o.Origin), 0
		for j, p := range o.Points {
			if curve.Abs(p-near) < curve.Abs(o.Points[nearest]-near) {
				nearest = j
			}
		}
		least = min(least, curve.Abs(o.foot(near, o.at(o.alphaOf(nearest))).point-near))
	}
	return least
}

// checkSurgery holds the children against their parents: the same amounts, the same curves beyond a distance from the event, and smooth.
func checkSurgery(t *testing.T, lattice spatial.Lattice, children []model.Drop, at complex128, distance float64, parents ...*model.Drop) {
	t.Helper()
	var w curve.Workspace
	var balance, initial amounts
	var outlines []*outline
	for _, p := range parents {
		outlines = append(outlines, newOutline(&w, p, w.Frame(p.Curve)))
		balance, initial = amounts{balance.area + p.InitialArea, balance.mass + p.InitialMass}, amounts{initial.area + p.InitialArea, initial.mass + p.InitialMass}
	}
	for k := range children {
		d := &children[k]
		own := amountsOf(d, w.Frame(d.Curve))
		balance, initial = amounts{balance.area - own.area, balance.mass - own.mass}, amounts{initial.area - d.InitialArea, initial.mass - d.InitialMass}
		n := len(d.Points)
		if tail := curve.Largest(w.Coefficients(d.Points)[2*n/5 : 3*n/5]); tail > 1e-10 {
			t.Errorf("child %d has short waves of %g on %d points", k, tail, n)
		}
		for j := 0; j < n; j += 7 {
			z := d.Origin + d.Points[j]
			if moved := distanceTo(lattice, z, outlines); curve.Abs(z-at) > distance && moved > 1e-7 {
				t.Fatalf("child %d has moved by %g, %g from the event", k, moved, curve.Abs(z-at))
			}
		}
	}
	if worst := max(math.Abs(balance.area), math.Abs(balance.mass), math.Abs(initial.area), math.Abs(initial.mass)); worst > 1e-11 {
		t.Errorf("the event loses %+v, and %+v of what is to be conserved", balance, initial)
	}
}

func TestCutIsLocalAndConserves(t *testing.T) {
	r, problem := rand.New(rand.NewPCG(17, 1)), covered()
	for range 12 {
		d := dumbbell(0.05*math.Pow(0.1, r.Float64()), 0.4*r.Float64(), 0.6*r.Float64(), 7*r.Float64())
		neck, ok := necksOf(d)[0].Cuttable(problem.Breakup)
		children := neck.Cut(new(curve.Workspace), problem, openGaps(d))
		if !ok || len(children) != 2 || leftward(children[0].Origin, children[1].Origin) > 0 {
			t.Fatalf("the neck %+v gives %d children", neck, len(children))
		}
		checkSurgery(t, spatial.Lattice{Unbounded: true}, children, neck.At, 0.6, d)
		for _, z := range children[0].Positions() {
			for _, y := range children[1].Positions() {
				if curve.Abs(z-y) < 1.5*problem.Coalescence.Gap {
					t.Fatalf("the children are %g apart, and would join again", curve.Abs(z-y))
				}
			}
		}
	}
}

func TestCutSwellsAwayFromAFilm(t *testing.T) {
	const film = 1e-4
	var w curve.Workspace
	d := dumbbell(0.05, 0, 0, 0)
	gaps, below := openGaps(d), newOutline(&w, d, w.Frame(d.Curve))
	for j, z := range d.Points {
		if imag(z) < 0 {
			gaps[j].Width = film
		}
	}
	children := necksOf(d)[0].Cut(&w, covered(), gaps)
	if children == nil {
		t.Fatal("there is no cut")
	}
	for _, z := range children[0].Positions() {
		if z -= d.Origin; imag(z) < 0 && math.Abs(real(z)) < 1 {
			p := below.foot(z, below.at(-math.Acos(real(z)/2)-0.1))
			if out := curve.Dot(z-p.point, curve.Normal(p.tangent)); out > 0.6*film {
				t.Fatalf("the surface moves %g into a film of %g", out, film)
			}
		}
	}
}

func TestNoCutLeavesASmallFragment(t *testing.T) {
	// The bulb at the left end has a radius of about 0.06, and the thread behind it widens slowly.
	tadpole := func(width float64) *model.Drop {
		return sampled(0, 2048, 0, func(a float64) complex128 {
			x := 3 * math.Cos(a)
			return complex(x, math.Sin(a)*(width*(1.3+math.Pow((x+3)/3, 6)*2)+0.4*math.Exp(-(x+3)*(x+3)/0.01)))
		})
	}
	rule := covered().Breakup
	if neck, ok := necksOf(tadpole(0.035))[0].Cuttable(rule); ok || neck.Width > rule.Neck {
		t.Errorf("the neck %+v, beside a small bulb, can be cut: %v", neck.Width, ok)
	}
	d := tadpole(0.01)
	neck, ok := necksOf(d)[0].Cuttable(rule)
	children := neck.Cut(new(curve.Workspace), covered(), openGaps(d))
	if !ok || children == nil {
		t.Fatal("a thread far below the threshold is not cut")
	}
	if radius := math.Sqrt(children[0].InitialArea / math.Pi); radius < 0.999*rule.Smallest || radius > 1.1*rule.Smallest {
		t.Errorf("the fragment's radius is %g", radius)
	}
}

func TestJoinIsLocalAndConservesAcrossAShearedEdge(t *testing.T) {
	r, problem := rand.New(rand.NewPCG(17, 2)), covered()
	for range 12 {
		lattice := spatial.Lattice{Box: [2]float64{9, 8}}.Strained(5 * r.Float64())
		radius, gap, angle := 0.2+0.8*r.Float64(), 0.01*math.Pow(0.01, r.Float64()), 2*math.Pi*r.Float64()
		first := sampled(0, 128, 1i, func(a float64) complex128 { return cmplx.Rect(1, a) })
		origin := 1i + cmplx.Rect(1+radius+gap, angle) + lattice.Vector(float64(r.IntN(7)-3), float64(r.IntN(7)-3))
		second := sampled(1, 96, origin, func(a float64) complex128 { return cmplx.Rect(radius, a) })
		children := Join(new(curve.Workspace), problem, lattice, first, second, Touch{Width: gap, alpha: angle + 0.002, reach: 1})
		if len(children) != 1 {
			t.Fatalf("radius %g and gap %g: no join", radius, gap)
		}
		checkSurgery(t, lattice, children, 1i+cmplx.Rect(1, angle), 0.7, first, second)
		if neck := necksOf(&children[0])[0]; neck.Width < problem.Breakup.Neck {
			t.Errorf("the bridge, %g wide, would be cut at once", neck.Width)
		}
	}
}

func TestOnlyLikeDropsPair(t *testing.T) {
	problem := covered()
	own := *problem.Surfactant
	problem.Materials = []model.Material{{Tension: 1, Group: 1, Surfactant: &own}, {Tension: 2}, {Tension: 1, Clean: true}, {Tension: 1, SurfaceViscosity: 1}}
	for other, joins := range map[Touch]bool{{}: true, {material: 1}: true, {material: 2}: false, {material: 3}: false, {material: 4}: false,
		{viscosityRatio: 2}: false, {bodyForce: 1i}: false} {
		other.Drop = 5
		if pairs := Pairs(problem, []Touch{other, {Other: 5}}); (len(pairs) == 1) != joins {
			t.Errorf("%+v makes the pairs %+v", other, pairs)
		}
	}
}
