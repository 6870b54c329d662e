package shape

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mathext"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model/formula"
)

func parse(t *testing.T, text string, variables ...string) *formula.Formula {
	t.Helper()
	f, err := formula.Constants{}.Parse(text, variables...)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// largestMiss returns the largest size of a function on a shape, between its samples too.
func largestMiss(s *Shape, miss func(x, y float64) float64) (largest float64) {
	var w curve.Workspace
	c := s.Place(0)
	c.Points = w.Resample(c.Points, 4*len(c.Points))
	for _, z := range c.Positions() {
		largest = max(largest, math.Abs(miss(real(z), imag(z))))
	}
	return largest
}

// signedArea is positive for a curve that runs anticlockwise.
func signedArea(s *Shape) float64 {
	var w curve.Workspace
	c := s.Place(0)
	return w.Frame(c).Measure(c).Area
}

// offEllipse is 0 on the ellipse of semi-axes 2 and 1 about (3, 0).
func offEllipse(x, y float64) float64 { return math.Hypot((x-3)/2, y) - 1 }

func TestEllipseFromAxesAndFromAClockwiseFormula(t *testing.T) {
	perimeter := 8 * mathext.CompleteE(0.75)
	s, err := Closed(new(curve.Workspace), parse(t, "3 + 2*cos(s + 0.3*sin(s))", "s"), parse(t, "-sin(s + 0.3*sin(s))", "s"))
	if err != nil {
		t.Fatal(err)
	}
	if miss := largestMiss(s, offEllipse); miss > 1e-13 || math.Abs(s.Area-2*math.Pi) > 1e-13 || math.Abs(signedArea(s)-s.Area) > 1e-13 || math.Abs(s.Perimeter-perimeter) > 1e-12 {
		t.Errorf("the formula misses by %g, with the areas %g and %g, and the perimeter %g", miss, s.Area, signedArea(s), s.Perimeter)
	}
	if farthest := largestMiss(s, func(x, y float64) float64 { return cmplx.Abs(complex(x, y) - s.Origin) }); farthest > s.Reach {
		t.Errorf("a point is %g from the origin, beyond the reach %g", farthest, s.Reach)
	}
	upright := Ellipse(2, 1, math.Pi/2)
	if miss := largestMiss(upright, func(x, y float64) float64 { return offEllipse(y+3, x) }); miss > 1e-14 || math.Abs(upright.Perimeter/perimeter-1) > 1e-8 {
		t.Errorf("the axes miss by %g, with the perimeter %g", miss, upright.Perimeter)
	}
}

func TestWallsRunTowardsPositiveX(t *testing.T) {
	for name, xy := range map[string][2]*formula.Formula{
		"a graph":   {nil, parse(t, "exp(sin(pi*x/3))", "x")},
		"backwards": {parse(t, "-3*s/pi", "s"), parse(t, "exp(-sin(s))", "s")},
	} {
		s, err := Wall(new(curve.Workspace), xy[0], xy[1], 6, 2)
		if err != nil {
			t.Fatal(err)
		}
		if miss := largestMiss(s, func(x, y float64) float64 { return y - math.Exp(math.Sin(math.Pi*x/3)) }); miss > 1e-13 || s.Advance != 6 {
			t.Errorf("%s misses by %g, and advances by %g", name, miss, s.Advance)
		}
	}
}

func TestFormulasThatGiveNoSmoothClosedCurveAreRefused(t *testing.T) {
	for y, want := range map[string]string{
		"sin(s) + s/10":            "is not periodic",
		"sin(s) + abs(cos(s))/4":   "is not smooth near",
		"sin(s) + sqrt(cos(s))/10": "not a number",
		"2*cos(s)":                 "encloses no area",
	} {
		if _, err := Closed(new(curve.Workspace), parse(t, "cos(s)", "s"), parse(t, y, "s")); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("y = %s gave %v, want %q", y, err, want)
		}
	}
}

func TestCurveThroughPointsIsTheOneThatTheyCameFrom(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct{ jitter, limit float64 }{{0, 1e-13}, {0.6, 1e-7}} {
		rows := make([]complex128, 100)
		for j := range rows {
			sin, cos := math.Sincos(2 * math.Pi * (float64(j) + c.jitter*random.Float64()) / float64(len(rows)))
			rows[j] = complex(3+2*cos, sin)
		}
		s, doubt, err := Through(new(curve.Workspace), rows, 0)
		if err != nil {
			t.Fatal(err)
		}
		if miss := largestMiss(s, offEllipse); miss > c.limit || doubt > c.limit {
			t.Errorf("with a jitter of %g it misses by %g, and doubts %g", c.jitter, miss, doubt)
		}
		if _, _, err := Through(new(curve.Workspace), rows[:70], 0); err == nil || !strings.Contains(err.Error(), "does not close") {
			t.Errorf("an open arc gave %v", err)
		}
	}
}

func TestSmoothedSquareKeepsItsAreaAndHasCornersOfTheRadius(t *testing.T) {
	const radius, step = 0.05, 8.0 / 4096 // the polygon is sampled at this step, which leaves its square in the area
	var w curve.Workspace
	s, warning, err := Smoothed(&w, []complex128{1 + 1i, -1 + 1i, -1 - 1i, 1 - 1i}, 0, radius)
	if err != nil || warning != "" {
		t.Fatal(warning, err)
	}
	// Restoring the area enlarges the corners a little.
	at, tip := s.Tip(&w)
	if math.Abs(s.Area-4) > step*step || math.Abs(tip/radius-1) > 0.005 || math.Abs(math.Abs(real(at))-math.Abs(imag(at))) > 1e-9 {
		t.Errorf("the area is %.9g, and the sharpest radius %g, at %v", s.Area, tip, at)
	}
}

func TestCoverAddsThePointsThatItsFunctionNeeds(t *testing.T) {
	var w curve.Workspace
	c, values, err := Cover(&w, Circle(1).Place(5i), parse(t, "exp(sin(6*x)) + y", "x", "y"))
	if err != nil {
		t.Fatal(err)
	}
	n := 3 * len(c.Points)
	for j, value := range curve.Real(w.Resample(curve.Complex(values), n)) {
		sin, cos := math.Sincos(2 * math.Pi * float64(j) / float64(n))
		if want := math.Exp(math.Sin(6*cos)) + 5 + sin; math.Abs(value-want) > 1e-12 {
			t.Fatalf("at point %d of %d the value is %g, want %g", j, n, value, want)
		}
	}
}

func TestRoundedDropsTheZigzagOfItsVerticesAndHasTheArea(t *testing.T) {
	vertices := make([]complex128, 32)
	for j := range vertices {
		vertices[j] = 3 + cmplx.Rect(1+0.01*float64(1-j%2*2), 2*math.Pi*float64(j)/32)
	}
	s, err := Rounded(new(curve.Workspace), vertices, 4*math.Pi)
	if err != nil {
		t.Fatal(err)
	}
	if miss := largestMiss(s, func(x, y float64) float64 { return math.Hypot(x-3, y) - 2 }); miss > 2e-4 || math.Abs(signedArea(s)-4*math.Pi) > 1e-13 {
		t.Errorf("it misses the circle by %g, with the area %g", miss, signedArea(s))
	}
}
