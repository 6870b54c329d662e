package multipole

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"

	"dropflow/ewald"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/ranks/collectives"
	"dropflow/kernels"
	"dropflow/parallel"
)

// cloud returns circles of radius 1 whose places are stretched along x, with random densities.
func cloud(circles int, stretch float64) (points []complex128, s ewald.Sources) {
	const each = 64
	random, side := rand.New(rand.NewPCG(1, 2)), int(math.Sqrt(float64(circles)))
	uniform := func() complex128 {
		return curve.Scale(2*math.Pi/each, complex(2*random.Float64()-1, 2*random.Float64()-1))
	}
	for k := range circles {
		for j := range each {
			normal := cmplx.Rect(1, 2*math.Pi*float64(j)/each)
			points = append(points, complex(2.1*stretch*float64(k%side), 2.3*float64(k/side))+normal)
			s.Force, s.Density, s.Normal = append(s.Force, uniform()), append(s.Density, uniform()), append(s.Normal, normal)
		}
	}
	return points, s
}

func plainSum(points []complex128, s ewald.Sources) []complex128 {
	u := make([]complex128, len(points))
	for i, z := range points {
		for j, y := range points {
			if r := z - y; i != j {
				square := curve.Dot(r, r)
				along := curve.Dot(r, s.Force[j])/square/4 - curve.Dot(r, s.Density[j])*curve.Dot(r, s.Normal[j])/(square*square)
				u[i] += curve.Scale(along/math.Pi, r) - curve.Scale(math.Log(square)/(8*math.Pi), s.Force[j])
			}
		}
	}
	return u
}

func TestMeetsTheToleranceOnAnyRanks(t *testing.T) {
	for _, stretch := range []float64{1, 1e4} {
		points, s := cloud(16, stretch)
		want := plainSum(points, s)
		for _, tolerance := range []float64{1e-2, 2e-5, 1e-9, 1e-13} {
			for _, ranks := range []int{1, 3} {
				err := parallel.InProcess(ranks, func(comm *parallel.Comm) error {
					lo, hi := collectives.Share(len(points), max(ranks-1, 1), comm.Rank())
					lo, hi = min(lo, len(points)), min(hi, len(points)) // the last of several ranks has none
					plan, u := NewPlan(ewald.Config{Tolerance: tolerance, Comm: comm, Team: parallel.NewTeam(ranks)}), make([]complex128, hi-lo)
					plan.SetPoints(points[lo:hi], hi-lo)
					plan.Sum(u, ewald.Sources{Force: s.Force[lo:hi], Density: s.Density[lo:hi], Normal: s.Normal[lo:hi]})
					for i := range u {
						if miss := cmplx.Abs(u[i] - want[lo+i]); !(miss < tolerance) {
							t.Errorf("stretch %g, tolerance %g, %d ranks: error %.2g", stretch, tolerance, ranks, miss)
							break
						}
					}
					return nil
				})
				if err != nil {
					t.Fatal(err)
				}
			}
		}
	}
}

func TestWorkGrowsLikeThePoints(t *testing.T) {
	perPoint := func(circles int, stretch float64) float64 {
		points, _ := cloud(circles, stretch)
		plan, pairs := NewPlan(ewald.Config{Tolerance: 1e-8}), 0
		plan.SetPoints(points, len(points))
		for _, a := range plan.acting {
			pairs += len(a.far) + len(a.near)
		}
		return float64(pairs) / float64(len(points))
	}
	for _, stretch := range []float64{1, 1e4} {
		if few, many := perPoint(64, stretch), perPoint(1024, stretch); many > 1.5*few {
			t.Errorf("stretch %g: %.2f pairs of cells for each point among 1024 circles, and %.2f among 64", stretch, many, few)
		}
	}
}

func TestRanksHoldOnlyTheSourcesNearThem(t *testing.T) {
	const ranks = 4
	points, _ := cloud(1024, 1)
	err := parallel.InProcess(ranks, func(comm *parallel.Comm) error {
		lo, hi := collectives.Share(len(points), ranks, comm.Rank())
		plan := NewPlan(ewald.Config{Tolerance: 1e-9, Comm: comm})
		plan.SetPoints(points[lo:hi], hi-lo)
		held := 0
		for _, received := range plan.received {
			held += kernels.ClusterSize * len(received.clusters)
		}
		if near := 2 * 3 * 32 * 64; held == 0 || held > near { // three rows of circles on either side
			t.Errorf("rank %d has %d points, and holds %d more", comm.Rank(), hi-lo, held)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

// The few targets of one rank are one large leaf, so the other's expansions go to each of its points.
func TestTargetsThatAreNotSources(t *testing.T) {
	points, s := cloud(16, 1)
	sources, targets := len(points), []complex128{-30 - 4i, 40 - 5i, 3 - 60i, 2.5 + 3i, 0.2}
	none := make([]complex128, len(targets))
	want := plainSum(slices.Concat(points, targets), ewald.Sources{Force: slices.Concat(s.Force, none), Density: slices.Concat(s.Density, none), Normal: slices.Concat(s.Normal, none)})
	err := parallel.InProcess(2, func(comm *parallel.Comm) error {
		own, strengths, count, wanted := slices.Concat(points, targets[3:]), s, sources, slices.Concat(want[:sources], want[sources+3:])
		if comm.Rank() == 1 {
			own, strengths, count, wanted = targets[:3], ewald.Sources{}, 0, want[sources:sources+3]
		}
		plan, u := NewPlan(ewald.Config{Tolerance: 1e-9, Comm: comm}), make([]complex128, len(own))
		plan.SetPoints(own, count)
		plan.Sum(u, strengths)
		if miss := cmplxs.Distance(u, wanted, math.Inf(1)); !(miss < 1e-9) || comm.Rank() == 1 && len(plan.acting[0].pointwise) == 0 {
			t.Errorf("rank %d errs by %.2g, and takes %d cells to its points", comm.Rank(), miss, len(plan.acting[0].pointwise))
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}
