package spatial

import (
	"maps"
	"math"
	"math/rand/v2"
	"testing"
)

func TestFindsExactlyTheImagesThatOverlap(t *testing.T) {
	type hit struct {
		k     int
		shift complex128
	}
	random, box := rand.New(rand.NewPCG(1, 2)), [2]float64{5, 1}
	rect := func() Rect {
		return Around(complex(7*random.Float64()-1, 2*random.Float64())).Widened(math.Pow(10, -3*random.Float64()))
	}
	rects := make([]Rect, 200)
	for k := range rects {
		rects[k] = rect()
	}
	var tree Tree
	tree.Build(rects, Lattice{Box: box})
	for range 50 {
		query, want, got := rect(), map[hit]int{}, map[hit]int{}
		for k, r := range rects {
			before := len(want)
			for n := range 121 {
				if shift := complex(float64(n/11-5)*box[0], float64(n%11-5)*box[1]); r.Moved(shift).overlaps(query) {
					want[hit{k, shift}] = 1
				}
			}
			if query.Meets(r, Lattice{Box: box}) != (len(want) > before) || query.Meets(Empty(), Lattice{Box: box}) {
				t.Fatalf("Meets is wrong for %v and %v", query, r)
			}
		}
		tree.Each(query, func(k int, shift complex128) { got[hit{k, shift}]++ })
		if !maps.Equal(got, want) {
			t.Fatalf("%v: got %d hits, want %d", query, len(got), len(want))
		}
	}
}
