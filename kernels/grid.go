package kernels

import (
	"gonum.org/v1/gonum/floats"

	"dropflow/internal/numerics/buffer"
)

// Grid is some rows of constant x, of a grid that is periodic in y. A row has five planes: the real and
// imaginary parts of the complex product μn, twice μ·n, and the force's x and y.
type Grid struct {
	values                []float64
	firstRow, firstColumn int
	// A plane is padded at both ends, so that no footprint has to wrap.
	before, columns, after int
	planeStride, rowStride int
}

// NewGrid returns a grid without rows, for a window of the given support and clusters that start within its period.
func NewGrid(columns, support int) *Grid {
	g := &Grid{columns: columns}
	g.before = roundUp(support/2+1, maxLanes)
	g.after = roundUp((support+1)/2+ClusterCells+maxLanes+1, maxLanes)
	g.setStrides()
	return g
}

func (g *Grid) setStrides() {
	g.planeStride = buffer.OddLines(g.before + g.columns + g.after)
	g.rowStride = fields * g.planeStride
}

// Narrow gives the grid only the columns from lo up to hi, which may lie in any period and must hold the windows of all clusters.
// It is then no longer periodic, and is not for [Grid.Fold] or [Grid.Unfold]. Call [Grid.Cover] after it.
func (g *Grid) Narrow(lo, hi int) {
	g.firstColumn, g.columns, g.before = lo, hi-lo, maxLanes+lo&(maxLanes-1) // footprints start at whole vectors
	g.setStrides()
}

// Cover gives the grid the rows from lo up to hi, whose contents are undefined.
func (g *Grid) Cover(lo, hi int) {
	g.firstRow, g.values = lo, buffer.Large(g.values, (hi-lo)*g.rowStride)
}

// Clear zeroes count planes from the first, in the rows from lo up to hi.
func (g *Grid) Clear(lo, hi, first, count int) {
	for row := lo; row < hi; row++ {
		clear(g.from(row, first)[:count*g.planeStride])
	}
}

// Fold completes a plane after spreading, and returns its period. Call it once for each spreading.
func (g *Grid) Fold(row, plane int) []float64 {
	values := g.padded(row, plane)
	period := values[g.before:][:g.columns]
	for end := g.before; end > 0; end -= g.columns {
		n := min(end, g.columns)
		floats.Add(period[g.columns-n:], values[end-n:end])
	}
	for rest := values[g.before+g.columns:]; len(rest) > 0; {
		n := min(len(rest), g.columns)
		floats.Add(period[:n], rest[:n])
		rest = rest[n:]
	}
	return period
}

// Unfold sets a plane to a period, for gathering.
func (g *Grid) Unfold(row, plane int, period []float64) {
	values, start := g.padded(row, plane), (g.columns-g.before%g.columns)%g.columns
	for values = values[copy(values, period[start:]):]; len(values) > 0; {
		values = values[copy(values, period):]
	}
}

// Planes returns the grid's storage from the period of one plane on, for work in place. The planes of
// that row and of the next ones follow each other [Grid.Stride] apart.
func (g *Grid) Planes(row, plane int) []float64 { return g.from(row, plane)[g.before:] }

// Stride returns the distance between planes, which is even.
func (g *Grid) Stride() int { return g.planeStride }

func (g *Grid) from(row, plane int) []float64 {
	return g.values[(row-g.firstRow)*g.rowStride+plane*g.planeStride:]
}

func (g *Grid) padded(row, plane int) []float64 {
	return g.from(row, plane)[:g.before+g.columns+g.after]
}
