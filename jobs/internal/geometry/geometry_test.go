package geometry

import (
	"maps"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"dropflow/internal/geometry/curve"
	"dropflow/jobs/internal/shape"
)

func TestIndexFindsEveryImageWithinReachOnce(t *testing.T) {
	type image struct {
		id    int
		shift complex128
	}
	random := rand.New(rand.NewPCG(1, 2))
	place := func() complex128 { return complex(9*random.Float64()-3, 6*random.Float64()-2) }
	index, centres, radii := (&Scene{Periods: [2]float64{3, 2}}).NewIndex(200, 0.5), make([]complex128, 200), make([]float64, 200)
	for id := range centres {
		centres[id], radii[id] = place(), 0.5*math.Pow(100, -random.Float64())
		index.Add(id, centres[id], radii[id])
	}
	for range 50 {
		point, reach, got, want := place(), random.Float64(), map[image]int{}, map[image]int{}
		index.Near(point, reach, func(id int, shift complex128) { got[image{id, shift}]++ })
		for id, centre := range centres {
			for k := range 81 {
				if shift := complex(3*float64(k/9-4), 2*float64(k%9-4)); cmplx.Abs(centre+shift-point) < radii[id]+reach {
					want[image{id, shift}] = 1
				}
			}
		}
		if !maps.Equal(got, want) {
			t.Fatalf("within %g of %v it finds %d images, want %d", reach, point, len(got), len(want))
		}
	}
}

func TestNearestFindsTheFootOnAnEllipseOfAnySize(t *testing.T) {
	for _, unit := range []complex128{1e-6, 1, 1e6} {
		var scene Scene
		body := Body{5 * unit, shape.Ellipse(2*real(unit), real(unit), 0)}
		for _, alpha := range []float64{0, 0.3, 2, 4.5} {
			sin, cos := math.Sincos(alpha)
			normal := cmplx.Rect(1, math.Atan2(2*sin, cos))
			for _, distance := range []float64{-0.2, 1e-6, 3} {
				foot := scene.Nearest(body, body.Center+unit*(complex(2*cos, sin)+curve.Scale(distance, normal)))
				if !(math.Abs(foot.Distance/real(unit)-distance) < 1e-10 && cmplx.Abs(foot.Normal-normal) < 1e-6) {
					t.Errorf("in units of %g it finds %+v, want %g along %v", real(unit), foot, distance, normal)
				}
			}
		}
	}
}

func TestClashes(t *testing.T) {
	ellipse := shape.Ellipse(2, 1, 0)
	for name, c := range map[string]struct {
		other                Body
		clash, image, within bool
	}{
		"just apart":      {other: Body{2.000001i, ellipse}},
		"just touching":   {other: Body{1.999999i, ellipse}, clash: true},
		"across the edge": {other: Body{7.6, shape.Circle(0.5)}, clash: true, image: true},
		"inside":          {other: Body{1, shape.Circle(0.2)}, clash: true, within: true},
	} {
		scene := Scene{Periods: [2]float64{10, 10}, Bodies: []Body{{0, ellipse}, c.other}}
		got := slices.Collect(scene.Clashes)
		if len(got) > 0 != c.clash || c.clash && (len(got) != 1 || got[0].Image != c.image || got[0].Within != c.within) {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

func TestALoopIsFoundWhereItCrosses(t *testing.T) {
	for offset, crosses := range map[float64]bool{0.5: true, 1.5: false} {
		limacon := curve.Curve{Points: make([]complex128, 64)}
		for j := range limacon.Points {
			alpha := 2 * math.Pi * float64(j) / 64
			limacon.Points[j] = cmplx.Rect(offset+math.Cos(alpha), alpha)
		}
		if at, found := NewContour(&curve.Workspace{}, limacon).TouchesItself(1e-9); found != crosses || found && cmplx.Abs(at) > 1e-4 {
			t.Errorf("r = %g + cos α: found %v at %v", offset, found, at)
		}
	}
}
