package measure

import (
	"testing"

	"dropflow/internal/model"
)

func TestLineageKeepsToTheLargerPart(t *testing.T) {
	// Drop 0 gives 2 and 3, of areas 4 and 6. Then 3 gives 4 and 5, each smaller than 2; and 5 joins 1.
	lineage := NewLineage([]model.Event{
		{Parents: []int{0}, Children: []int{2, 3}}, {Parents: []int{3}, Children: []int{4, 5}}, {Parents: []int{1, 5}, Children: []int{6}},
	})
	start, split := map[int]float64{0: 10, 1: 20}, map[int]float64{1: 20, 2: 4, 4: 2.5, 5: 3.5}
	joined := map[int]float64{2: 4, 4: 2.5, 6: 23.5}
	for _, c := range []struct {
		present      map[int]float64
		number, want int
	}{{start, 0, 0}, {split, 0, 5}, {joined, 0, 6}, {joined, 1, 6}, {start, 4, 0}, {start, 6, 1}, {split, 7, -1}} {
		all := []Body{{ID: ID{Particle, c.number}}} // a particle of the same number is another body
		for number, area := range c.present {
			all = append(all, Body{ID: ID{Drop, number}, Area: area})
		}
		if got, found := lineage.Find(ID{Drop, c.number}, all); found != (c.want >= 0) || found && got != (ID{Drop, c.want}) {
			t.Errorf("among %v, drop %d leads to %v (%v), want %d", c.present, c.number, got, found, c.want)
		}
	}
}
