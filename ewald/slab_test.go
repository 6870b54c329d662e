package ewald

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"dropflow/parallel"
)

// A layoutOfRanks says where along the box's longer side, as fractions of it, each rank's points lie.
type layoutOfRanks [][2]float64

func evenly(ranks int, overlap float64) (l layoutOfRanks) {
	for r := range ranks {
		l = append(l, [2]float64{(float64(r) + 0.37) / float64(ranks), (float64(r) + 1.37 + overlap) / float64(ranks)})
	}
	return l
}

// scatter returns the ranks' points, all of them sources, and where those of each rank end.
func (l layoutOfRanks) scatter(box [2]float64, each int) (p *problem, ends []int) {
	random := rand.New(rand.NewPCG(5, uint64(len(l))))
	uniform := func() complex128 { return complex(2*random.Float64()-1, 2*random.Float64()-1) }
	p = &problem{box: box}
	weight := min(box[0], box[1]) / 30
	for _, part := range l {
		for i := 0; i < each && part[1] > part[0]; i++ {
			along, across := part[0]+(part[1]-part[0])*float64(i)/float64(each-1), random.Float64()
			if box[1] > box[0] {
				along, across = across, along
			}
			p.points, p.Normal = append(p.points, complex(along*box[0], across*box[1])), append(p.Normal, cmplx.Rect(1, 7*random.Float64()))
			p.Force, p.Density = append(p.Force, scale(0.2, uniform())), append(p.Density, scale(weight, uniform()))
		}
		ends = append(ends, len(p.points))
	}
	p.sources = len(p.points)
	return p, ends
}

func part(values []complex128, lo, hi int) []complex128 {
	if values == nil || lo == hi { // as append would leave it
		return nil
	}
	return values[lo:hi]
}

// sumInSlabs also returns the most bytes that a rank sent in the sum.
func (p *problem) sumInSlabs(t *testing.T, c Config, ends []int) ([]complex128, int) {
	t.Helper()
	u, sent := make([]complex128, len(p.points)), make([]int, len(ends))
	err := parallel.InProcess(len(ends), func(comm *parallel.Comm) error {
		c, rank := c, comm.Rank()
		c.Box, c.Points, c.Comm, c.Team = p.box, max(c.Points, len(p.points)), comm, parallel.NewTeam(1+rank%2)
		plan, err := NewPlan(c)
		if err != nil {
			return err
		}
		plan.SetPoints(p.points[:1], 0) // all at one place, so that the plan must change its way
		lo, hi := append([]int{0}, ends...)[rank], ends[rank]
		plan.SetPoints(p.points[lo:hi], hi-lo)
		before := comm.Traffic().Bytes
		plan.Sum(u[lo:hi], Sources{part(p.Force, lo, hi), part(p.Density, lo, hi), p.Normal[lo:hi]})
		sent[rank] = comm.Traffic().Bytes - before
		if _, inSlabs := plan.convolution.(*slabSum); !inSlabs {
			return fmt.Errorf("rank %d has no slab on a grid of %v", rank, plan.Parameters().Grid)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return u, slices.Max(sent)
}

func TestSlabsGiveTheSumOfOneRank(t *testing.T) {
	for _, c := range []struct {
		name   string
		box    [2]float64
		xi     float64
		layout layoutOfRanks
	}{
		{"two", [2]float64{8, 1}, 20, evenly(2, 0.1)},
		{"long", [2]float64{600, 1}, 6, evenly(3, 0)},
		{"shorter than the waves", [2]float64{12, 1}, 40, evenly(12, 0.1)},
		{"square", [2]float64{0.01, 0.01}, 1.6e4, evenly(3, 0.05)},
		{"tall", [2]float64{100, 2000}, 0.15, evenly(5, -0.5)},
		{"unordered, nested and empty", [2]float64{40, 1}, 12, layoutOfRanks{{0.55, 0.8}, {}, {0.85, 1.15}, {2.02, 2.05}, {-0.8, -0.5}}},
	} {
		t.Run(c.name, func(t *testing.T) {
			p, ends := c.layout.scatter(c.box, 150)
			both, worst := p.Sources, 0.0
			for i, tolerance := range []float64{1e-4, 2e-5, 1e-8, 1e-10, 1e-12} {
				for k, window := range []Window{Gaussian, KaiserBessel} {
					p.Sources = []Sources{both, {Force: both.Force, Normal: both.Normal}, {Density: both.Density, Normal: both.Normal}}[(i+k)%3]
					config := Config{Tolerance: tolerance, Window: window, Xi: c.xi}
					got, _ := p.sumInSlabs(t, config, ends)
					miss := largestError(got, p.sum(t, config))
					if worst = max(worst, miss/tolerance); !(miss <= tolerance/4) {
						t.Errorf("%+v: differs by %.2g", config, miss)
					}
				}
			}
			t.Logf("the worst difference is %.2g of the tolerance", worst)
		})
	}
}

// shuffled returns a layout in any order and period, whose parts may overlap, leave gaps or be empty.
func shuffled(random *rand.Rand, ranks int) layoutOfRanks {
	l := make(layoutOfRanks, ranks)
	for r, place := range random.Perm(ranks) {
		if start := (float64(place)+random.Float64())/float64(ranks) + float64(random.IntN(5)-2); r < 2 || random.IntN(5) > 0 {
			l[r] = [2]float64{start, start + 1.5*random.Float64()/float64(ranks)}
		}
	}
	return l
}

func TestAPlanFollowsChangingLayouts(t *testing.T) {
	for seed := range uint64(12) {
		random := rand.New(rand.NewPCG(seed, 6))
		ranks, box := 2+random.IntN(11), [2]float64{0.7, 0.7}
		box[seed%2] *= float64(ranks) * (0.5 + 3*random.Float64())
		c := Config{Box: box, Tolerance: math.Pow10(-2 - random.IntN(9)), Window: Window(random.IntN(2)), Xi: 15}
		var problems [3]*problem
		var ends [3][]int
		var sums [3][]complex128
		for k := range problems {
			problems[k], ends[k] = shuffled(random, ranks).scatter(box, 2+random.IntN(30))
			sums[k] = make([]complex128, len(problems[k].points))
		}
		err := parallel.InProcess(ranks, func(comm *parallel.Comm) error {
			c, rank := c, comm.Rank()
			c.Comm, c.Team = comm, parallel.NewTeam(1+rank%2)
			plan, err := NewPlan(c)
			if err != nil {
				return err
			}
			for k, p := range problems {
				lo, hi := append([]int{0}, ends[k]...)[rank], ends[k][rank]
				plan.SetPoints(p.points[lo:hi], hi-lo)
				plan.Sum(sums[k][lo:hi], Sources{p.Force[lo:hi], p.Density[lo:hi], p.Normal[lo:hi]})
			}
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
		for k, p := range problems {
			if miss := largestError(sums[k], p.sum(t, c)); !(miss <= c.Tolerance) {
				t.Errorf("seed %d, layout %d: differs by %.2g at a tolerance of %g", seed, k, miss, c.Tolerance)
			}
		}
	}
}

// Wrapping these heights leaves them within rounding of the box's edge, and far from the second rank's points.
func TestSlabsFeelSourcesOnTheEdgeOfAnotherPeriod(t *testing.T) {
	for _, y := range []float64{1.7, math.Nextafter(0, -1)} {
		p, ends := evenly(2, 0).scatter([2]float64{2, 0.1}, 40)
		for i, z := range p.points {
			if p.points[i] = complex(real(z), 0.05); i < ends[0] {
				p.points[i] = complex(real(z)-0.001, y)
			}
		}
		c := Config{Tolerance: 1e-8, Xi: 200}
		got, _ := p.sumInSlabs(t, c, ends)
		if miss := largestError(got, p.sum(t, c)); !(miss <= c.Tolerance/4) {
			t.Errorf("at y = %g the sums differ by %.2g", y, miss)
		}
	}
}

func TestSlabsEqualTheDirectSum(t *testing.T) {
	p, ends := evenly(4, 0.1).scatter([2]float64{12, 1}, 20)
	c := Config{Tolerance: 1e-11, Xi: 15}
	got, _ := p.sumInSlabs(t, c, ends)
	if miss := largestError(got, directSum(p.box, p.points, p.sources, p.Sources)); !(miss <= c.Tolerance) {
		t.Errorf("error %.2g", miss)
	}
	if again, _ := p.sumInSlabs(t, c, ends); !slices.Equal(got, again) {
		t.Error("a second run gave other bits")
	}
}

// Many points make the grid fine enough for slabs.
func TestSlabsOfTheProlateSplitMeetEveryTolerance(t *testing.T) {
	for box, layout := range map[[2]float64]layoutOfRanks{{12, 1}: evenly(4, 0.1), {1, 1.3}: evenly(2, 0)} {
		p, ends := layout.scatter(box, 20)
		want := directSum(p.box, p.points, p.sources, p.Sources)
		for digits := 2; digits <= 12; digits++ {
			c := Config{Tolerance: math.Pow10(-digits), Window: KaiserBessel, Points: 20000}
			got, _ := p.sumInSlabs(t, c, ends)
			if miss := largestError(got, want); !(miss <= c.Tolerance) {
				t.Errorf("box %v: error %.2g at a tolerance of %g", box, miss, c.Tolerance)
			}
		}
	}
}

func TestSlabsSendNoMoreWhenLongerOrMore(t *testing.T) {
	sent := func(ranks int, length float64) int {
		p, ends := evenly(ranks, 0).scatter([2]float64{float64(ranks) * length, 1}, int(100*length))
		_, bytes := p.sumInSlabs(t, Config{Tolerance: 1e-10, Xi: 20}, ends)
		return bytes
	}
	few := sent(4, 4)
	for _, more := range []int{sent(24, 4), sent(4, 24)} {
		if float64(more) > 1.3*float64(few) {
			t.Errorf("%d bytes, against %d", more, few)
		}
	}
}
