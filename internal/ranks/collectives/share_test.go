package collectives

import (
	"math/rand/v2"
	"testing"
)

func TestSharesTileTheRangeEvenly(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		n, parts := random.IntN(1<<random.IntN(30)), 1+random.IntN(100)
		end := 0
		for part := range parts {
			lo, hi := Share(n, parts, part)
			if lo != end || hi-lo < n/parts || hi-lo > n/parts+1 {
				t.Fatalf("part %d is [%d, %d) after %d", part, lo, hi, end)
			}
			end = hi
		}
		if end != n {
			t.Fatalf("the parts end at %d", end)
		}
	}
}
