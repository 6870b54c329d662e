package fft

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/numerics/buffer"
	"dropflow/internal/ranks/collectives"
	"dropflow/kernels"
)

// Patch is the nodes that a rank spreads on: the rows and the columns from a first up to an end. Patches may wrap and overlap.
// A rank that is alone has all columns, whatever its patch says.
type Patch struct{ Rows, Columns [2]int }

func (p Patch) width() int { return p.Columns[1] - p.Columns[0] }

// patches moves rows between the patches that ranks spread on and the ranks that own those rows.
type patches struct {
	grid   *kernels.Grid
	stride int // between the planes of a whole row
	byRank []Patch
	origin int // the row that counts as the first, which is 0 unless the rank is alone
	// For each owned row, at (b − own.lo)·Q + a: where it is in the ranks' patches, and the laps in which it is.
	places [][]rowPlace
	laps   [][]int
	// For each other rank: the rows of this patch that it owns, and how many rows it sends here.
	lent     [][]int
	borrowed []int

	lentRows, borrowedRows [][]float64
}

// rowPlace is a row of this rank's patch, or one in another rank's message. On a skewed grid its lap counts the periods from the first.
type rowPlace struct{ rank, row, lap int }

// SetPatches gives each rank its patch. This rank's grid then covers its own, with undefined contents.
func (c *Convolution) SetPatches(byRank []Patch) {
	me := c.comm.Rank()
	c.byRank = byRank
	c.cover(byRank[me])
	for i := range c.places {
		c.places[i], c.laps[i] = c.places[i][:0], c.laps[i][:0]
	}
	for r, patch := range byRank {
		c.lent[r], c.borrowed[r] = c.lent[r][:0], 0
		c.eachOwnedRow(patch, c.own, func(row, owned int) { c.addPlace(r, row, owned) })
		if r != me {
			c.eachOwnedRow(byRank[me], c.rowsOf(r), func(row, _ int) { c.lent[r] = append(c.lent[r], row) })
		}
		c.lentRows[r] = buffer.Large(c.lentRows[r], len(c.lent[r])*Fields*byRank[me].width())
		c.borrowedRows[r] = buffer.Large(c.borrowedRows[r], c.borrowed[r]*Fields*patch.width())
	}
}

func (c *Convolution) cover(own Patch) {
	if !c.alone() {
		c.grid.Narrow(own.Columns[0], own.Columns[1])
		c.grid.Cover(own.Rows[0], own.Rows[1])
		return
	}
	c.origin = own.Rows[0]
	c.grid.Cover(c.origin, max(own.Rows[1], c.origin+c.Rows))
	c.kept = buffer.Complexes(c.grid.Planes(c.origin, 0))
}

func (c *Convolution) addPlace(rank, row, owned int) {
	place := rowPlace{rank: rank, row: row}
	if c.skew.turns != 0 {
		place.lap = (row - c.origin - modulo(row-c.origin, c.Rows)) / c.Rows
	}
	if rank != c.comm.Rank() {
		place.row = c.borrowed[rank]
		c.borrowed[rank]++
	}
	c.places[owned] = append(c.places[owned], place)
	if !slices.Contains(c.laps[owned], place.lap) {
		c.laps[owned] = append(c.laps[owned], place.lap)
	}
}

// eachOwnedRow visits, in order, the rows of a patch whose b is in the given range.
func (c *Convolution) eachOwnedRow(patch Patch, owned span, visit func(row, index int)) {
	lo, hi := patch.Rows[0], patch.Rows[1]
	for base := lo - modulo(lo-c.origin, c.length); base < hi; base += c.length {
		a := modulo(base/c.length, c.Split)
		for row := max(base+owned.lo, lo); row < min(base+owned.hi, hi); row++ {
			visit(row, (row-base-owned.lo)*c.Split+a)
		}
	}
}

func modulo(i, n int) int { return (i%n + n) % n }

// slot returns one plane of one row in a message that has the given number of planes to a row, each of the given width.
func slot(message []float64, row, plane, planes, width int) []float64 {
	return message[(row*planes+plane)*width:][:width]
}

func (c *Convolution) sizeMessages(planes int) {
	width := c.byRank[c.comm.Rank()].width()
	for r, patch := range c.byRank {
		c.lentRows[r] = c.lentRows[r][:len(c.lent[r])*planes*width]
		c.borrowedRows[r] = c.borrowedRows[r][:c.borrowed[r]*planes*patch.width()]
	}
}

func (c *Convolution) lendRows(share int) {
	width := c.byRank[c.comm.Rank()].width()
	for r, rows := range c.lent {
		for i, end := collectives.Share(len(rows), c.team.Size(), share); i < end; i++ {
			for p := range c.planes.Count {
				copy(slot(c.lentRows[r], i, p, c.planes.Count, width), c.grid.Planes(rows[i], c.planes.First+p))
			}
		}
	}
}

func (c *Convolution) reclaimRows(share int) {
	width := c.byRank[c.comm.Rank()].width()
	for r, rows := range c.lent {
		for i, end := collectives.Share(len(rows), c.team.Size(), share); i < end; i++ {
			c.grid.Clear(rows[i], rows[i]+1, 0, results) // gathering reads the padding, though with no weight
			for p := range results {
				copy(c.grid.Planes(rows[i], p), slot(c.lentRows[r], i, p, results, width))
			}
		}
	}
}

// part returns one of the given planes at a place, when the ranks share the transform.
func (c *Convolution) part(place rowPlace, planes Planes, p int) []float64 {
	width := c.byRank[place.rank].width()
	if place.rank == c.comm.Rank() {
		return c.grid.Planes(place.row, planes.First+p)[:width]
	}
	return slot(c.borrowedRows[place.rank], place.row, p, planes.Count, width)
}

// sumRow adds up every rank's part of one lap of an owned row, in a fixed order. It returns the row's planes,
// a stride apart: in the grid if the rank is alone, and otherwise in spare.
func (c *Convolution) sumRow(owned, lap int, spare []float64) []float64 {
	if c.alone() {
		return c.foldRow(owned, lap)
	}
	for p := range c.planes.Count {
		sum := spare[p*c.stride:][:c.Columns]
		clear(sum)
		for _, place := range c.places[owned] {
			part, column := c.part(place, c.planes, p), modulo(c.byRank[place.rank].Columns[0], c.Columns)
			for ; place.lap == lap && len(part) > 0; column = 0 {
				n := min(len(part), c.Columns-column)
				floats.Add(sum[column:column+n], part[:n])
				part = part[n:]
			}
		}
	}
	return spare
}

func (c *Convolution) foldRow(owned, lap int) (total []float64) {
	for _, place := range c.places[owned] {
		if place.lap != lap {
			continue
		}
		for p := range c.planes.Count {
			if period := c.grid.Fold(place.row, c.planes.First+p); total != nil {
				floats.Add(total[p*c.stride:][:c.Columns], period)
			}
		}
		if total == nil {
			total = c.grid.Planes(place.row, c.planes.First)
		}
	}
	return total
}

// shareRow copies the results of one lap of an owned row, a stride apart, to every patch that has it.
func (c *Convolution) shareRow(owned, lap int, values []float64) {
	for _, place := range c.places[owned] {
		if place.lap != lap {
			continue
		}
		if !c.alone() && place.rank == c.comm.Rank() {
			c.grid.Clear(place.row, place.row+1, 0, results)
		}
		for p := range results {
			period := values[p*c.stride:][:c.Columns]
			if c.alone() {
				c.grid.Unfold(place.row, p, period)
				continue
			}
			part, column := c.part(place, Planes{Count: results}, p), modulo(c.byRank[place.rank].Columns[0], c.Columns)
			for ; len(part) > 0; column = 0 {
				part = part[copy(part, period[column:]):]
			}
		}
	}
}
