package parallel

import (
	"testing"
	"time"
)

func TestRunCallsEachShareOnce(t *testing.T) {
	for _, size := range []int{0, 1, 2, 5} {
		team := NewTeam(size)
		calls := make([]int, max(size, 1))
		for round := 1; round <= 200; round++ {
			if round%50 == 0 {
				time.Sleep(3 * patience) // the helpers end, and must be started again
			}
			team.Run(func(share int) { calls[share]++ })
			for share, n := range calls {
				if n != round {
					t.Fatalf("%d threads: share %d ran %d times in %d rounds", size, share, n, round)
				}
			}
		}
	}
}

func TestEachVisitsEveryIndexOnce(t *testing.T) {
	team := NewTeam(3)
	for _, n := range []int{0, 1, 2, 1000} {
		visits, byShare := make([]int, n), make([]int, team.Size())
		team.Each(n, func(share, i int) { visits[i]++; byShare[share]++ })
		for i, count := range visits {
			if count != 1 {
				t.Fatalf("index %d of %d was visited %d times", i, n, count)
			}
		}
		if total := byShare[0] + byShare[1] + byShare[2]; total != n {
			t.Errorf("the shares made %d calls, want %d", total, n)
		}
	}
}
