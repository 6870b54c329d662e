package ewald

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"dropflow/internal/geometry/spatial"
	"dropflow/parallel"
)

// The rules that these tests hold change the cost of a sum, and not its result.

func planned(t *testing.T, c Config, points []complex128) *Plan {
	t.Helper()
	c.Tolerance, c.Points, c.Window = 1e-6, len(points), KaiserBessel
	plan, err := NewPlan(c)
	if err != nil {
		t.Fatal(err)
	}
	plan.SetPoints(points, len(points))
	return plan
}

// scattered returns n points between two values of x, and between y = 0 and 1.
func scattered(n int, left, right float64) []complex128 {
	random, points := rand.New(rand.NewPCG(3, 4)), make([]complex128, n)
	for i := range points {
		points[i] = complex(left+(right-left)*random.Float64(), random.Float64())
	}
	return points
}

func TestScatteredPointsFillTheirClusters(t *testing.T) {
	const n = 4000
	if clusters := len(planned(t, Config{Box: [2]float64{1, 1}}, scattered(n, 0, 1)).clustering.groups); clusters > n/3 {
		t.Errorf("%d points make %d clusters", n, clusters)
	}
}

func TestAShearedRegionLiesInTheFirstPeriod(t *testing.T) {
	if extent := planned(t, Config{Box: [2]float64{1, 1}, Sheared: true}, []complex128{0.5 + 0.8i}).clustering.extent; real(extent.Lo) != 0.8 {
		t.Errorf("it lies at %v", extent)
	}
}

func TestALargeSumHasSeveralPartsForEachThread(t *testing.T) {
	if parts := len(planned(t, Config{Box: [2]float64{1, 1}, Team: parallel.NewTeam(2)}, scattered(10000, 0, 1)).neighbours.parts); parts < 4 {
		t.Errorf("two threads have %d parts", parts)
	}
}

func TestLargeGridsAreNoMultiplesOfThree(t *testing.T) {
	for n, want := range map[int]int{90: 96, 230: 240, 380: 400, 760: 800} {
		if got := quickSize(n); got != want {
			t.Errorf("%d nodes become %d, not %d", n, got, want)
		}
	}
}

func TestOnlyManyRanksChooseACoarserGrid(t *testing.T) {
	rowsOn := func(ranks int) (rows int) {
		err := parallel.InProcess(ranks, func(comm *parallel.Comm) error {
			p, err := Config{Box: [2]float64{1, 1}, Tolerance: 1e-10, Points: 300_000, Window: KaiserBessel, Comm: comm}.Parameters()
			if comm.Rank() == 0 {
				rows = p.Grid[0]
			}
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
		return rows
	}
	if one, few, many := rowsOn(1), rowsOn(16), rowsOn(128); few != one || many >= one {
		t.Errorf("1, 16 and 128 ranks have %d, %d and %d rows", one, few, many)
	}
}

func TestSlabsShareEmptyRowsAndNoneIsFarTooLong(t *testing.T) {
	d, err := Config{Box: [2]float64{100, 1}, Tolerance: 1e-6, Xi: 10}.design()
	if err != nil {
		t.Fatal(err)
	}
	ringAt := func(places ...complex128) *ring {
		var extents []spatial.Rect
		for _, z := range places {
			extents = append(extents, spatial.Around(z, z+1))
		}
		return newRing(extents, &d)
	}
	if slabs := ringAt(10, 20).slabs; slabs[1].hi-slabs[1].lo > 6*d.Grid[0]/10 {
		t.Errorf("the slabs of %d rows are %v", d.Grid[0], slabs)
	}
	if r := ringAt(1, 2, 3, 4, 5, 6, 7, 8); r != nil {
		t.Errorf("ranks that crowd at one end have the slabs %v", r.slabs)
	}
}

func TestASlabKeepsItsTransformWhileItsLengthWavers(t *testing.T) {
	err := parallel.InProcess(2, func(comm *parallel.Comm) error {
		plan, err := NewPlan(Config{Box: [2]float64{100, 1}, Tolerance: 1e-6, Xi: 10, Comm: comm})
		if err != nil {
			return err
		}
		var rows []int
		for _, cut := range []float64{66, 60, 66, 30} {
			ends := []float64{0, cut, 100}
			plan.SetPoints(scattered(500, ends[comm.Rank()], ends[comm.Rank()+1]), 500)
			rows = append(rows, plan.convolution.(*slabSum).local.Rows)
		}
		if comm.Rank() == 0 && len(slices.Compact(slices.Clone(rows))) != 2 {
			return fmt.Errorf("its transforms have %v rows", rows)
		}
		return nil
	})
	if err != nil {
		t.Error(err)
	}
}
