package collectives

import (
	"errors"
	"fmt"
	"reflect"
	"testing"

	"dropflow/parallel"
)

func TestRanksReachOneVerdict(t *testing.T) {
	for _, ranks := range []int{1, 2, 3, 7} {
		err := parallel.InProcess(ranks, func(c *parallel.Comm) error {
			expect := func(what string, got, want any) {
				if !reflect.DeepEqual(got, want) {
					t.Errorf("%s on rank %d of %d: got %v, want %v", what, c.Rank(), ranks, got, want)
				}
			}
			rank, last, first := float64(c.Rank()), float64(ranks-1), ranks/2
			ones, numbers := 1.0, rank
			SumEach(c, &ones, &numbers)
			expect("SumEach", [2]float64{ones, numbers}, [2]float64{last + 1, last * (last + 1) / 2})
			expect("Any of one", Any(c, rank == last), true)
			expect("Any of none", Any(c, false), false)
			expect("Least", Least(c, []float64{-rank, 10 * rank}), []float64{-last, 10 * last})
			expect("Least in a tie", Least(c, []float64{2, rank + 5}), []float64{2, 5})
			expect("Broadcast", c.Broadcast(first, []byte{255, 255, 255, 255, 0, byte(rank)}), []byte{255, 255, 255, 255, 0, byte(first)})
			expect("empty Broadcast", len(c.Broadcast(0, nil)), 0)

			var own error
			if c.Rank() >= first {
				own = fmt.Errorf("rank %d: Δt too small", c.Rank())
			}
			agreed := Agree(c, own)
			expect("Agree", fmt.Sprint(agreed), fmt.Sprintf("rank %d: Δt too small", first))
			expect("Agree returns the error itself", errors.Is(agreed, own), c.Rank() == first)
			return Agree(c, nil)
		})
		if err != nil {
			t.Error(err)
		}
	}
}
