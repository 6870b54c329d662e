package fft

import (
	"math"
	"math/cmplx"

	"dropflow/internal/numerics/buffer"
	"dropflow/internal/ranks/collectives"
	"dropflow/kernels"
	"dropflow/parallel"
)

const (
	// Fields is the number of planes in a [kernels.Grid].
	Fields = 5
	// results is the number of them that a convolution gives back.
	results = 2
)

// tileLines lines are transposed together, so that whole cache lines move.
const tileLines = 4

// Shape is the size of a periodic grid, whose long direction is x.
type Shape struct {
	Rows, Columns int // in x and in y
	Modes         int // the k_y from 0 that are kept; the rest are taken to be zero
	Split         int // Q, a divisor of Rows: see [Convolution]
}

// Planes is a range of the planes of a grid. The others are zero.
type Planes struct{ First, Count int }

// Line is the modes of one k_y, at k_x = First, First + Step, … in the order of the transform.
type Line struct {
	Ky, First, Step int
	Present         Planes
	Modes           [Fields][]complex128
}

// Convolution transforms the planes of a grid, multiplies them into two, and transforms those back.
//
// Each rank spreads onto a patch of its own. With M = Rows/Q, row a·M + b belongs to the rank
// that owns b; the patches are summed there, and transformed along y and along a. An all-to-all
// exchange then gives each rank whole lines along b, for some pairs (k_y, k_x mod Q). Q = 1 is the
// usual transposed transform. A larger Q (the four-step method) gives a thin grid enough lines for
// many ranks, and its first transposition comes free with the sum of the patches.
type Convolution struct {
	Shape
	comm     *parallel.Comm
	team     *parallel.Team
	multiply func(*Line)

	patches
	length       int // M
	own          span
	lines        []span       // by rank
	twiddles     []complex128 // exp(−2πi k₁b/Rows) at k₁·M + b, for the k₁ of this rank's lines
	firstTwiddle int
	there, back  transposition
	// kept is this rank's lines at its own b; a line's results replace its first two planes. A rank that is
	// alone keeps them in the grid itself.
	kept    []complex128
	plans   map[Planes]*planSet
	scratch []*lineScratch
	skew    skew

	planes Planes
	active *planSet
	stages struct { // bound once, so that Apply does not allocate
		forward, lines, backward func(share, i int)
		lend, reclaim            func(share int)
	}
}

type span struct{ lo, hi int }

func (s span) len() int { return s.hi - s.lo }

func shareOf(n, parts, part int) span {
	lo, hi := collectives.Share(n, parts, part)
	return span{lo, hi}
}

// SplitFor returns the least power of two that gives the ranks nearly equal numbers of lines.
func SplitFor(modes, ranks int) int {
	split := 1
	for lines := modes; 10*ranks*((lines+ranks-1)/ranks) > 13*lines; lines *= 2 {
		split *= 2
	}
	return split
}

// NewConvolution plans a convolution on a new grid. multiply must leave its results in the first two of a line's
// planes, and may be called from several threads.
func NewConvolution(shape Shape, grid *kernels.Grid, comm *parallel.Comm, team *parallel.Team, multiply func(*Line)) *Convolution {
	c := &Convolution{Shape: shape, comm: comm, team: team, multiply: multiply, length: shape.Rows / shape.Split, plans: map[Planes]*planSet{}}
	c.grid, c.stride, c.own = grid, grid.Stride(), c.rowsOf(comm.Rank())
	for r := range comm.Size() {
		c.lines = append(c.lines, shareOf(shape.Split*shape.Modes, comm.Size(), r))
	}
	if lines := c.lines[comm.Rank()]; shape.Split > 1 && lines.len() > 0 {
		c.firstTwiddle = lines.lo / shape.Modes
		for k1 := c.firstTwiddle; k1 <= (lines.hi-1)/shape.Modes; k1++ {
			for b := range c.length {
				c.twiddles = append(c.twiddles, cmplx.Rect(1, -2*math.Pi*float64(k1*b)/float64(shape.Rows)))
			}
		}
	}
	c.allocate()
	c.stages.forward, c.stages.lines, c.stages.backward = c.forwardRows, c.convolveLines, c.backwardRows
	c.stages.lend, c.stages.reclaim = c.lendRows, c.reclaimRows
	return c
}

func (c *Convolution) rowsOf(rank int) span { return shareOf(c.length, c.comm.Size(), rank) }

// Apply convolves the given planes of every rank's patch, in place. The result is not divided by
// the number of nodes. It is collective, and so are its three steps.
func (c *Convolution) Apply(planes Planes) {
	c.ForwardRows(planes)
	c.ConvolveLines()
	c.BackwardRows()
}

// ForwardRows sums the patches and transforms their rows.
func (c *Convolution) ForwardRows(planes Planes) {
	c.planes, c.active = planes, c.plansFor(planes)
	if !c.alone() {
		c.sizeMessages(planes.Count)
		c.team.Run(c.stages.lend)
		c.comm.Transfer(c.lentRows, c.borrowedRows)
	}
	c.team.Each(c.own.len(), c.stages.forward)
}

// ConvolveLines replaces the modes of the rows by those of the results.
func (c *Convolution) ConvolveLines() {
	c.comm.Transfer(c.active.byLineOwner, c.active.byRowOwner)
	c.team.Each((c.lines[c.comm.Rank()].len()+tileLines-1)/tileLines, c.stages.lines)
	c.comm.Transfer(c.back.byRowOwner, c.back.byLineOwner)
}

// BackwardRows transforms the results back, onto the patches.
func (c *Convolution) BackwardRows() {
	c.team.Each(c.own.len(), c.stages.backward)
	if !c.alone() {
		c.sizeMessages(results)
		c.comm.Transfer(c.borrowedRows, c.lentRows)
		c.team.Run(c.stages.reclaim)
	}
}

// RowModes returns the modes in y of one plane of any row, between the steps of a rank that is alone.
// The planes are counted from the first that is present.
func (c *Convolution) RowModes(row, plane int) []complex128 {
	return buffer.Complexes(c.grid.Planes(c.origin+modulo(row-c.origin, c.Rows), plane))[:c.Modes]
}

func (c *Convolution) alone() bool { return c.comm.Size() == 1 }
