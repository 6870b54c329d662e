package ranks

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"dropflow/parallel"
)

// crowded returns a rank's loads in a box of length 100. They crowd at its left end, whichever rank has them.
func crowded(rank int) []Load {
	random, loads := rand.New(rand.NewPCG(1, uint64(rank))), make([]Load, 300)
	for k := range loads {
		loads[k] = Load{complex(100*random.Float64()*random.Float64(), 0), float64(48 + random.IntN(100))}
	}
	return loads
}

func TestBalancedStripsHoldEqualSharesAndThenStay(t *testing.T) {
	for _, ranks := range []int{2, 7, 40} {
		err := parallel.InProcess(ranks, func(comm *parallel.Comm) error {
			loads := crowded(comm.Rank())
			strips := NewStrips([2]float64{100, 1}, 0, ranks).Balanced(comm, loads)
			if reduced := comm.Traffic().ReducedBytes; reduced > 32*ranks {
				return fmt.Errorf("it reduced %d bytes", reduced)
			}
			shares, total := make([]float64, ranks), []float64{0}
			for _, load := range loads {
				shares[strips.Owner(load.At)] += load.Work
				total[0] += load.Work
			}
			comm.Sum(shares)
			comm.Sum(total)
			if excess := slices.Max(shares) * float64(ranks) / total[0]; excess > 1.06 {
				return fmt.Errorf("a strip has %.3f of its share", excess)
			}
			if !strips.Balanced(comm, loads).Equal(strips) {
				return fmt.Errorf("the strips %v move again", strips.ends)
			}
			return nil
		})
		if err != nil {
			t.Errorf("%d ranks: %v", ranks, err)
		}
	}
}

func TestStripsStayWithoutLoads(t *testing.T) {
	err := parallel.InProcess(3, func(comm *parallel.Comm) error {
		if even := NewStrips([2]float64{100, 1}, 0, 3); !even.Balanced(comm, nil).Equal(even) {
			return fmt.Errorf("rank %d has other strips", comm.Rank())
		}
		return nil
	})
	if err != nil {
		t.Error(err)
	}
}

// inSquare returns a rank's loads, of 48 points each, in a square of side 10. They crowd at its lower left corner.
func inSquare(rank, count int) []Load {
	random, loads := rand.New(rand.NewPCG(2, uint64(rank))), make([]Load, count)
	for k := range loads {
		loads[k] = Load{complex(10*math.Pow(random.Float64(), 1.3), 10*math.Pow(random.Float64(), 1.3)), 48}
	}
	return loads
}

func TestNarrowStripsBecomeTilesOfEqualShares(t *testing.T) {
	for _, c := range []struct{ ranks, each, strips int }{{8, 100, 0}, {9, 1000, 0}, {9, 200, 3}, {23, 200, 5}, {64, 200, 8}} {
		err := parallel.InProcess(c.ranks, func(comm *parallel.Comm) error {
			loads := inSquare(comm.Rank(), c.each)
			strips := NewStrips([2]float64{10, 10}, 0, c.ranks).Balanced(comm, loads)
			shares := make([]float64, c.ranks)
			for _, load := range loads {
				shares[strips.Owner(load.At)]++
			}
			comm.Sum(shares)
			if excess := slices.Max(shares) / float64(c.each); len(strips.tiled) != c.strips || excess > 1.06 {
				return fmt.Errorf("there are %d strips of tiles, and a rank has %.3f of its share", len(strips.tiled), excess)
			}
			if !strips.Balanced(comm, loads).Equal(strips) {
				return fmt.Errorf("the strips %v move again", strips.ends)
			}
			if more := strips.Balanced(comm, inSquare(comm.Rank(), 80*c.ranks)); more.tiled != nil {
				return fmt.Errorf("the tiles stay for many more points")
			}
			return nil
		})
		if err != nil {
			t.Errorf("%+v: %v", c, err)
		}
	}
}

func TestTilesMoveWithTheShear(t *testing.T) {
	const strain, side = 7.3, 10
	tiles := NewBands([2]float64{side, side}, -5-5i, 16)
	tiles.tiled = evenEnds(4)
	for _, load := range inSquare(0, 100) {
		middle := complex(real(load.At), -5+2.5*(math.Floor(imag(load.At)/2.5)+0.5))
		carried := middle + complex(strain*imag(middle), 0)
		if got, want := tiles.Strained(strain).Owner(carried), tiles.Owner(middle); got != want {
			t.Fatalf("the point %v goes from rank %d to %d", middle, want, got)
		}
		if image := load.At + complex(-2*side*strain+side, -2*side); tiles.Strained(strain).Owner(image) != tiles.Strained(strain).Owner(load.At) {
			t.Fatalf("the point %v and its image have different owners", load.At)
		}
	}
}

func TestStripsStayForASlightGain(t *testing.T) {
	err := parallel.InProcess(2, func(comm *parallel.Comm) error {
		even := NewStrips([2]float64{100, 1}, 0, 2)
		for _, extra := range []float64{1, 10} { // the gain from moving the cut, in per cent
			loads, stays := []Load{{10, 100}, {40, extra}, {45, extra}, {90, 100}}, extra < 2
			if even.Balanced(comm, loads).Equal(even) != stays {
				return fmt.Errorf("with the loads %v, staying is not %v", loads, stays)
			}
		}
		return nil
	})
	if err != nil {
		t.Error(err)
	}
}

func TestAJobOnTheBorderKeepsItsStripsOrItsTiles(t *testing.T) {
	const ranks = 16
	strips := NewStrips([2]float64{10, 10}, 0, ranks)
	tiles := strips
	tiles.tiled = evenEnds(4)
	if points := 1.2 * fewestInSquare * ranks * ranks; strips.stripsOfTiles(points) != 0 || tiles.stripsOfTiles(points) != 4 {
		t.Errorf("strips become %d strips of tiles, and tiles %d", strips.stripsOfTiles(points), tiles.stripsOfTiles(points))
	}
}
