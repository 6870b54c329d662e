package ranks

import (
	"fmt"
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
