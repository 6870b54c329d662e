package field

import "dropflow/internal/model"

// A grid has nodes on all four edges of its rectangle. They are counted along x first.
type grid struct {
	nodes  [2]int
	lo, hi [2]float64
}

// newGrid covers the view, or the box if there is none.
func newGrid(nodes [2]int, view []float64, p *model.Problem) grid {
	if len(view) > 0 {
		return grid{nodes, [2]float64(view), [2]float64(view[2:])}
	}
	x, y := real(p.Corner), imag(p.Corner)
	return grid{nodes, [2]float64{x, y}, [2]float64{x + p.Box[0], y + p.Box[1]}}
}

func (g grid) spacing(axis int) float64 { return (g.hi[axis] - g.lo[axis]) / float64(g.nodes[axis]-1) }

// coordinate is exact at both ends, so that an edge that is put on a wall stays on it.
func (g grid) coordinate(axis, i int) float64 {
	if i == g.nodes[axis]-1 {
		return g.hi[axis]
	}
	return g.lo[axis] + (g.hi[axis]-g.lo[axis])*float64(i)/float64(g.nodes[axis]-1)
}

// batches yields the nodes, of which there may be too many to store.
func (g grid) batches(yield func([]complex128) bool) {
	for first, count := 0, g.nodes[0]*g.nodes[1]; first < count; first += batchSize {
		points := make([]complex128, min(count-first, batchSize))
		for i := range points {
			points[i] = complex(g.coordinate(0, (first+i)%g.nodes[0]), g.coordinate(1, (first+i)/g.nodes[0]))
		}
		if !yield(points) {
			return
		}
	}
}
