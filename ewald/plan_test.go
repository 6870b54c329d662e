package ewald

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"dropflow/internal/ranks/collectives"
	"dropflow/kernels"
	"dropflow/parallel"
)

// A problem is points with strengths, of which the last few are only targets.
type problem struct {
	box     [2]float64
	points  []complex128
	sources int
	Sources
}

// newProblem has circles, one across the box's corner, and scattered points: on the box's edges, one
// ulp beside them, on nodes of every grid, and in other periods. Densities are of size 1.
func newProblem(box [2]float64) *problem {
	random := rand.New(rand.NewPCG(1, 2))
	uniform := func() complex128 { return complex(2*random.Float64()-1, 2*random.Float64()-1) }
	L, H := box[0], box[1]
	radius := min(L, H) / 5
	weight := 2 * math.Pi * radius / 30
	p := &problem{box: box}
	add := func(z, normal complex128) {
		p.points, p.Normal = append(p.points, z), append(p.Normal, normal)
		p.Force, p.Density = append(p.Force, scale(weight/radius, uniform())), append(p.Density, scale(weight, uniform()))
	}
	for _, centre := range []complex128{0, complex(0.6*L, 0.45*H)} {
		for j := range 30 {
			normal := cmplx.Rect(1, 2*math.Pi*float64(j)/30)
			add(centre+scale(radius, normal), normal)
		}
	}
	for _, z := range []complex128{
		0, complex(L, H/2), complex(L/2, H), complex(L/4, H/4), complex(-math.SmallestNonzeroFloat64, 0.3*H),
		complex(math.Nextafter(L, 0), 0.7*H), complex(math.Nextafter(L, 2*L), 0.4*H), complex(0.3*L, math.Nextafter(H, 0)),
		complex(0.7*L, -1e-17*H), complex(-0.6*L, 1.8*H),
	} {
		add(z, cmplx.Rect(1, 7*random.Float64()))
	}
	p.sources = len(p.points)
	for range 7 {
		p.points = append(p.points, complex(L*random.Float64(), H*random.Float64()))
	}
	return p
}

func (p *problem) sum(t *testing.T, c Config) []complex128 {
	t.Helper()
	c.Box, c.Points = p.box, max(c.Points, len(p.points))
	plan, err := NewPlan(c)
	if err != nil {
		t.Fatal(err)
	}
	u := make([]complex128, len(p.points))
	plan.SetPoints(p.points, p.sources)
	plan.Sum(u, p.Sources)
	return u
}

// largestError is relative to the larger of 1 and the largest velocity.
func largestError(got, want []complex128) float64 {
	worst, size := 0.0, 1.0
	for i := range want {
		worst, size = max(worst, cmplx.Abs(got[i]-want[i])), max(size, cmplx.Abs(want[i]))
	}
	return worst / size
}

func TestMeetsEveryTolerance(t *testing.T) {
	boxes := [][2]float64{{1, 1}, {0.01, 0.013}, {1000, 700}, {2, 20}, {100, 1}, {0.01, 1}, {1000, 10}}
	if testing.Short() {
		boxes = boxes[2:4]
	}
	for _, box := range boxes {
		p := newProblem(box)
		want := directSum(box, p.points, p.sources, p.Sources)
		worst := 0.0
		for digits := 2.0; digits <= 12; digits += 0.5 {
			for _, window := range []Window{Gaussian, KaiserBessel} {
				for _, level := range kernels.Available() {
					for _, points := range []int{0, 3000} {
						c := Config{Tolerance: math.Pow(10, -digits), Window: window, Kernel: level, Points: points}
						got := largestError(p.sum(t, c), want)
						worst = max(worst, got/c.Tolerance)
						if !(got <= c.Tolerance) {
							t.Errorf("box %v, %+v: error %.2g", box, c, got)
						}
					}
				}
			}
		}
		t.Logf("box %v: the worst error is %.2f of the tolerance", box, worst)
	}
}

// On straight walls with even densities, the errors of all the sources add up with one sign.
func TestMeetsEveryToleranceOnWalls(t *testing.T) {
	const count = 120
	p := &problem{box: [2]float64{6, 2.25}, sources: 2 * count}
	weight := p.box[0] / count
	for j := range 2 * count {
		side, slide := float64(1-2*(j/count)), 1+scale(0.5, cmplx.Rect(1, 2*math.Pi*float64(j)/count))
		p.points, p.Normal = append(p.points, complex(weight*float64(j%count), 1.125-side)), append(p.Normal, complex(0, side))
		p.Force, p.Density = append(p.Force, scale(side*weight/10, slide)), append(p.Density, scale(weight, slide))
	}
	want, worst := directSum(p.box, p.points, p.sources, p.Sources), 0.0
	for digits := 2.0; digits <= 12; digits += 0.25 {
		for _, points := range []int{0, 500, 1000, 3000} {
			c := Config{Tolerance: math.Pow(10, -digits), Window: KaiserBessel, Points: points}
			got := largestError(p.sum(t, c), want)
			worst = max(worst, got/c.Tolerance)
			if !(got <= c.Tolerance) {
				t.Errorf("%+v: error %.2g", c, got)
			}
		}
	}
	t.Logf("the worst error is %.2f of the tolerance", worst)
}

func TestDoesNotDependOnXi(t *testing.T) {
	p := newProblem([2]float64{3, 2})
	want := p.sum(t, Config{Tolerance: 1e-14, Xi: 5})
	for _, xi := range []float64{0.7, 2, 11, 40} {
		if got := largestError(p.sum(t, Config{Tolerance: 1e-14, Xi: xi}), want); !(got < 2e-13) {
			t.Errorf("ξ = %g differs from ξ = 5 by %.2g", xi, got)
		}
	}
}

func TestKernelsAloneAddUp(t *testing.T) {
	p, c := newProblem([2]float64{2, 3}), Config{Tolerance: 1e-12}
	want, both := p.sum(t, c), p.Sources
	p.Sources = Sources{Force: both.Force}
	got := p.sum(t, c)
	// Forces on a few points only, so that clusters of every kind meet.
	some, rest := make([]complex128, p.sources), make([]complex128, p.sources)
	copy(some, both.Force[:21])
	for i := range some {
		rest[i] = -some[i]
	}
	for _, s := range []Sources{{some, both.Density, both.Normal}, {Force: rest}, {}} {
		p.Sources = s
		for i, u := range p.sum(t, c) {
			got[i] += u
		}
	}
	if e := largestError(got, want); !(e < 1e-13) {
		t.Errorf("the parts differ from the whole by %.2g", e)
	}
}

func TestRanksAndThreadsAgree(t *testing.T) {
	for _, box := range [][2]float64{{12, 1}, {2, 3}} {
		p := newProblem(box)
		want := directSum(box, p.points, p.sources, p.Sources)
		for _, ranks := range []int{1, 2, 3, 7, 40} {
			t.Run(fmt.Sprint(box, ranks), func(t *testing.T) {
				for _, c := range []Config{{Tolerance: 1e-11}, {Tolerance: 1e-11, Window: KaiserBessel}, {Tolerance: 1e-3, Window: KaiserBessel}} {
					got := p.sumOnRanks(t, c, ranks)
					if e := largestError(got, want); !(e < c.Tolerance) {
						t.Errorf("%+v: error %.2g", c, e)
					}
					if !slices.Equal(got, p.sumOnRanks(t, c, ranks)) {
						t.Errorf("%+v: a second run gave other bits", c)
					}
				}
			})
		}
	}
}

// sumOnRanks deals the points out in their order, which leaves some of many ranks without any.
func (p *problem) sumOnRanks(t *testing.T, c Config, ranks int) []complex128 {
	u := make([]complex128, len(p.points))
	err := parallel.InProcess(ranks, func(comm *parallel.Comm) error {
		c := c
		c.Box, c.Points, c.Comm, c.Team = p.box, 300, comm, parallel.NewTeam(1+comm.Rank()%3)
		plan, err := NewPlan(c)
		if err != nil {
			return err
		}
		lo, hi := collectives.Share(len(p.points)/7, ranks, comm.Rank())
		lo, hi = 7*lo, 7*hi
		first, end := min(lo, p.sources), min(hi, p.sources)
		plan.SetPoints(p.points[lo:hi], end-first)
		plan.Sum(u[lo:hi], Sources{p.Force[first:end], p.Density[first:end], p.Normal[first:end]})
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return u
}

func TestSumDoesNotAllocate(t *testing.T) {
	p := newProblem([2]float64{2, 3})
	for _, c := range []Config{{Tolerance: 1e-8}, {Tolerance: 1e-3, Window: KaiserBessel}} {
		c.Box, c.Points = p.box, len(p.points)
		plan, err := NewPlan(c)
		if err != nil {
			t.Fatal(err)
		}
		plan.SetPoints(p.points, p.sources)
		u := make([]complex128, len(p.points))
		if n := testing.AllocsPerRun(3, func() { plan.Sum(u, p.Sources) }); n > 0 {
			t.Errorf("%g allocations", n)
		}
	}
}

func TestRefusesSenselessConfigs(t *testing.T) {
	box := [2]float64{1, 1}
	for _, c := range []Config{
		{Tolerance: 1e-8}, {Box: box}, {Box: [2]float64{math.NaN(), 1}, Tolerance: 1e-8}, {Box: [2]float64{1e15, 1}, Tolerance: 1e-8},
		{Box: box, Tolerance: 1e-8, Xi: -1}, {Box: box, Tolerance: 1e-8, Xi: 1e9}, {Box: box, Tolerance: 1e-8, Window: 7}, {Box: box, Tolerance: 1e-8, Kernel: 9},
	} {
		if _, err := NewPlan(c); err == nil {
			t.Errorf("%+v was accepted", c)
		}
	}
}

func TestManyPartsAddUp(t *testing.T) {
	p, _ := evenly(1, 0).scatter([2]float64{3, 2}, 6*leastPartClusters*kernels.ClusterSize)
	p.sources -= 1000
	p.Sources = Sources{p.Force[:p.sources], p.Density[:p.sources], p.Normal[:p.sources]}
	// The cutoff spans several parts.
	want, c := p.sum(t, Config{Tolerance: 1e-6, Xi: 8}), Config{Tolerance: 1e-6, Xi: 8, Team: parallel.NewTeam(3)}
	got := p.sum(t, c)
	if e := largestError(got, want); !(e < 1e-13) {
		t.Errorf("three threads differ from one by %.2g", e)
	}
	if !slices.Equal(got, p.sum(t, c)) {
		t.Error("a second run gave other bits")
	}
}
