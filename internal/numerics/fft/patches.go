package fft

import (
	"gonum.org/v1/gonum/floats"

	"dropflow/internal/numerics/buffer"
	"dropflow/internal/ranks/collectives"
	"dropflow/kernels"
)

// patches moves rows between the patches that ranks spread on and the ranks that own those rows.
type patches struct {
	grid   *kernels.Grid
	patch  span
	origin int // the row that counts as the first, which is 0 unless the rank is alone
	// For each owned row, at (b − own.lo)·Q + a: where it is in this rank's patch, perhaps several
	// times, and where in the messages of other ranks.
	local  [][]int
	remote [][]rowPlace
	// For each other rank: the rows of this patch that it owns, and how many rows it sends here.
	lent     [][]int
	borrowed []int

	lentRows, borrowedRows [][]float64
	packers                struct{ lend, reclaim func(int) }
}

type rowPlace struct{ rank, slot int }

// SetPatches gives each rank r the rows from bounds[r][0] up to bounds[r][1], which may wrap and
// overlap. This rank's grid then covers its own, with undefined contents.
func (c *Convolution) SetPatches(bounds [][2]int) {
	me, size := c.comm.Rank(), c.comm.Size()
	c.patch = span{bounds[me][0], bounds[me][1]}
	c.cover()
	if c.local == nil {
		c.local, c.remote = make([][]int, c.own.len()*c.Split), make([][]rowPlace, c.own.len()*c.Split)
		c.lent, c.borrowed = make([][]int, size), make([]int, size)
		c.lentRows, c.borrowedRows = make([][]float64, size), make([][]float64, size)
		c.packers.lend, c.packers.reclaim = c.lendRows, c.reclaimRows
	}
	for i := range c.local {
		c.local[i], c.remote[i] = c.local[i][:0], c.remote[i][:0]
	}
	for r, bound := range bounds {
		c.lent[r], c.borrowed[r] = c.lent[r][:0], 0
		c.eachOwnedRow(span{bound[0], bound[1]}, c.own, func(row, owned int) {
			if r == me {
				c.local[owned] = append(c.local[owned], row)
			} else {
				c.remote[owned] = append(c.remote[owned], rowPlace{r, c.borrowed[r]})
				c.borrowed[r]++
			}
		})
		if r != me {
			c.eachOwnedRow(c.patch, c.rowsOf(r), func(row, _ int) { c.lent[r] = append(c.lent[r], row) })
		}
		c.lentRows[r] = buffer.Large(c.lentRows[r], len(c.lent[r])*Fields*c.Columns)
		c.borrowedRows[r] = buffer.Large(c.borrowedRows[r], c.borrowed[r]*Fields*c.Columns)
	}
}

func (c *Convolution) cover() {
	if !c.alone() {
		c.grid.Cover(c.patch.lo, c.patch.hi)
		return
	}
	c.origin = c.patch.lo
	c.grid.Cover(c.origin, max(c.patch.hi, c.origin+c.Rows))
	c.kept = buffer.Complexes(c.grid.Planes(c.origin, 0))
}

// touched reports whether an owned row is in any rank's patch.
func (c *Convolution) touched(owned int) bool { return len(c.local[owned])+len(c.remote[owned]) > 0 }

// eachOwnedRow visits, in order, the rows of a patch whose b is in the given range.
func (c *Convolution) eachOwnedRow(patch, owned span, visit func(row, index int)) {
	for base := patch.lo - modulo(patch.lo-c.origin, c.length); base < patch.hi; base += c.length {
		a := modulo(base/c.length, c.Split)
		for row := max(base+owned.lo, patch.lo); row < min(base+owned.hi, patch.hi); row++ {
			visit(row, (row-base-owned.lo)*c.Split+a)
		}
	}
}

func modulo(i, n int) int { return (i%n + n) % n }

// slot returns one plane of one row in a message that has the given number of planes to a row.
func (c *Convolution) slot(message []float64, slot, plane, planes int) []float64 {
	return message[(slot*planes+plane)*c.Columns:][:c.Columns]
}

func (c *Convolution) sizeMessages(planes int) {
	for r := range c.lent {
		c.lentRows[r] = c.lentRows[r][:len(c.lent[r])*planes*c.Columns]
		c.borrowedRows[r] = c.borrowedRows[r][:c.borrowed[r]*planes*c.Columns]
	}
}

func (c *Convolution) sendPatches() {
	if !c.alone() {
		c.sizeMessages(c.planes.Count)
		c.team.Run(c.packers.lend)
		c.comm.Begin(c.lentRows, c.borrowedRows)
		c.comm.Wait()
	}
}

func (c *Convolution) lendRows(share int) {
	for r, rows := range c.lent {
		for slot, end := collectives.Share(len(rows), c.team.Size(), share); slot < end; slot++ {
			for p := range c.planes.Count {
				copy(c.slot(c.lentRows[r], slot, p, c.planes.Count), c.grid.Fold(rows[slot], c.planes.First+p))
			}
		}
	}
}

func (c *Convolution) returnPatches() {
	if !c.alone() {
		c.sizeMessages(results)
		c.comm.Begin(c.borrowedRows, c.lentRows)
		c.comm.Wait()
		c.team.Run(c.packers.reclaim)
	}
}

func (c *Convolution) reclaimRows(share int) {
	for r, rows := range c.lent {
		for slot, end := collectives.Share(len(rows), c.team.Size(), share); slot < end; slot++ {
			for p := range results {
				c.grid.Unfold(rows[slot], p, c.slot(c.lentRows[r], slot, p, results))
			}
		}
	}
}

// sumRow adds up every rank's part of an owned row, in a fixed order. It returns the row's planes,
// the grid's stride apart, in the patch if the row is there and otherwise in spare.
func (c *Convolution) sumRow(owned int, spare []float64) []float64 {
	total, stride := spare, c.grid.Stride()
	if len(c.local[owned]) > 0 {
		total = c.grid.Planes(c.local[owned][0], c.planes.First)
	} else {
		clear(spare)
	}
	for p := range c.planes.Count {
		sum := total[p*stride:][:c.Columns]
		for i, row := range c.local[owned] {
			if period := c.grid.Fold(row, c.planes.First+p); i > 0 {
				floats.Add(sum, period)
			}
		}
		for _, place := range c.remote[owned] {
			floats.Add(sum, c.slot(c.borrowedRows[place.rank], place.slot, p, c.planes.Count))
		}
	}
	return total
}

// shareRow copies the results of an owned row, the grid's stride apart, to every patch that has the row.
func (c *Convolution) shareRow(owned int, values []float64) {
	for p := range results {
		period := values[p*c.grid.Stride():][:c.Columns]
		for _, row := range c.local[owned] {
			c.grid.Unfold(row, p, period)
		}
		for _, place := range c.remote[owned] {
			copy(c.slot(c.borrowedRows[place.rank], place.slot, p, results), period)
		}
	}
}
