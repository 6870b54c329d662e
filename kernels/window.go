package kernels

import (
	"math"
	"slices"

	"dropflow/internal/numerics/buffer"
)

const (
	maxSupport = 24
	// ClusterCells is how many grid cells apart, in x and in y, the points of a cluster may be.
	ClusterCells = 8
	// tableSize holds a support, a cluster's extent, and the slack of aligning both ends.
	tableSize = maxSupport + ClusterCells + 3*maxLanes
)

// footprint is where a cluster lies on the grid. Entries 0 to 3 are its points' x, and 4 to 7 their y.
type footprint struct {
	position      [2 * ClusterSize]float64 // within the cell, in [−1, 1]
	offset        [2 * ClusterSize]int32   // of the point's first node from the footprint's
	row, column   int32                    // the first node; column is a multiple of the lanes
	rows, columns int32                    // columns is a multiple of the lanes
}

// weights is the window of each point along a footprint's rows and columns, zero beyond its support.
type weights struct {
	x, y     [ClusterSize][tableSize]float64
	position [2 * ClusterSize]broadcast
	totals   [2 * ClusterSize]broadcast
	sum      clusterSum // what gather finds
	patch
}

// patch is the part of a footprint to work on, and the grid's strides in floats.
type patch struct {
	firstRow, rows, columns int
	rowStride, planeStride  int
}

// Window spreads clusters onto a grid, and gathers from it, with a tensor-product window. A cluster's
// four windows are applied together, so that each grid value is loaded once for all four.
type Window struct {
	routines     *routines
	support      int
	taps         int       // the support, rounded up to whole vectors
	coefficients []float64 // a polynomial for each tap, highest power first, taps side by side
	footprints   []footprint
	scratch      []*weights
}

// NewWindow prepares a window that covers support nodes, at most 24, for the given number of
// threads. Its shape is given on [−1, 1], where it must be smooth and at most 1.
func NewWindow(level Level, shape func(float64) float64, support int, tolerance float64, threads int) *Window {
	if support > maxSupport {
		panic("kernels: window too wide")
	}
	w := &Window{routines: level.routines(), support: support}
	w.taps = roundUp(support, w.routines.lanes)
	pieces, length := make([][]float64, support), 0
	for i := range pieces {
		pieces[i] = fit(func(t float64) float64 { return shape((float64(2*i+1)-t)/float64(support) - 1) }, tolerance)
		length = max(length, len(pieces[i]))
	}
	w.coefficients = buffer.Aligned(length * w.taps)
	for i, piece := range pieces {
		for power, c := range piece {
			w.coefficients[(length-len(piece)+power)*w.taps+i] = c
		}
	}
	for range threads {
		w.scratch = append(w.scratch, aligned[weights]())
	}
	return w
}

// Resize makes room for the footprints of n clusters.
func (w *Window) Resize(n int) { w.footprints = buffer.Resized(w.footprints, n) }

// Place finds the footprint of cluster k, on a grid with a node at 0 and the given nodes per unit length.
func (w *Window) Place(c *Clusters, k int, density [2]float64) {
	f := &w.footprints[k]
	for axis, coordinates := range [2]*lane{&c.blocks[k].x, &c.blocks[k].y} {
		offsets := f.offset[axis*ClusterSize:][:ClusterSize]
		for i, x := range coordinates {
			edge := x*density[axis] - float64(w.support)/2
			cell := math.Floor(edge)
			f.position[axis*ClusterSize+i], offsets[i] = 2*(edge-cell)-1, int32(cell)+1
		}
		first, end := slices.Min(offsets), slices.Max(offsets)+int32(w.support)
		if int(end-first) > w.support+ClusterCells+1 {
			panic("kernels: a cluster's points are too far apart")
		}
		if axis == 0 {
			f.row, f.rows = first, end-first
		} else {
			first &= -int32(w.routines.lanes)
			f.column, f.columns = first, int32(roundUp(int(end-first), w.routines.lanes))
		}
		for i := range offsets {
			offsets[i] -= first
		}
	}
}

// Rows returns the range of rows that cluster k touches.
func (w *Window) Rows(k int) (lo, hi int) {
	f := &w.footprints[k]
	return int(f.row), int(f.row + f.rows)
}

// Spread adds cluster k's strengths to the rows of the grid from lo up to hi.
func (w *Window) Spread(g *Grid, c *Clusters, k, lo, hi, thread int) {
	f, scratch := &w.footprints[k], w.scratch[thread]
	lo, hi = max(lo, int(f.row)), min(hi, int(f.row+f.rows))
	if lo >= hi || c.kinds[k] == 0 {
		return
	}
	values := w.prepare(g, f, lo, hi, scratch)
	if c.kinds[k]&stresslets != 0 {
		w.routines.spread[1](values, scratch, &c.blocks[k].a)
	}
	if c.kinds[k]&stokeslets != 0 {
		w.routines.spread[0](values[3*g.planeStride:], scratch, &c.blocks[k].fx)
	}
}

// Gather adds the first two planes of the grid, at cluster k's points, to dst at the given indices.
func (w *Window) Gather(dst []complex128, indices []int32, g *Grid, k, thread int) {
	f, scratch := &w.footprints[k], w.scratch[thread]
	values := w.prepare(g, f, int(f.row), int(f.row+f.rows), scratch)
	w.routines.gather(values, scratch)
	scratch.sum.addTo(dst, indices)
}

// prepare fills the weights and returns the grid from the patch's first node. It is here, by
// slicing, that the routines' reach is checked.
func (w *Window) prepare(g *Grid, f *footprint, lo, hi int, scratch *weights) []float64 {
	// One by one, since a patch that is built and then copied waits for all earlier stores.
	scratch.firstRow, scratch.rows, scratch.columns = lo-int(f.row), hi-lo, int(f.columns)
	scratch.rowStride, scratch.planeStride = g.rowStride, g.planeStride
	w.routines.weigh(scratch, f, w.coefficients, w.taps)
	return g.from(lo, 0)[g.before+int(f.column)-g.firstColumn:][:(hi-lo-1)*g.rowStride+(fields-1)*g.planeStride+int(f.columns)]
}

func roundUp(n, multiple int) int { return (n + multiple - 1) / multiple * multiple }
