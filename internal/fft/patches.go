package fft

import (
	"gonum.org/v1/gonum/floats"

	"dropflow/internal/buffer"
	"dropflow/internal/teamwork"
	"dropflow/kernels"
)

// patches moves rows between the patches that ranks spread on and the ranks that own those rows.
type patches struct {
	grid  kernels.Grid
	patch span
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
// overlap, and returns this rank's grid. Its contents are undefined.
func (c *Convolution) SetPatches(bounds [][2]int) *kernels.Grid {
	me, size := c.comm.Rank(), c.comm.Size()
	c.patch = span{bounds[me][0], bounds[me][1]}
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
		c.lentRows[r] = withRoom(c.lentRows[r], len(c.lent[r])*kernels.Fields*c.Columns)
		c.borrowedRows[r] = withRoom(c.borrowedRows[r], c.borrowed[r]*kernels.Fields*c.Columns)
	}
	c.grid.FirstRow, c.grid.Values = c.patch.lo, withRoom(c.grid.Values, c.patch.len()*c.grid.RowStride)
	return &c.grid
}

func newBuffer(n int) []float64 {
	values := buffer.Aligned(n)
	preferHugePages(values)
	return values
}

// withRoom returns a buffer of n floats, with some to spare since patches change a little each time.
func withRoom(buffer []float64, n int) []float64 {
	if cap(buffer) < n {
		buffer = newBuffer(n + n/32)
	}
	return buffer[:n]
}

// eachOwnedRow visits, in order, the rows of a patch whose b is in the given range.
func (c *Convolution) eachOwnedRow(patch, owned span, visit func(row, index int)) {
	for base := patch.lo - modulo(patch.lo, c.length); base < patch.hi; base += c.length {
		a := modulo(base/c.length, c.Split)
		for row := max(base+owned.lo, patch.lo); row < min(base+owned.hi, patch.hi); row++ {
			visit(row, (row-base-owned.lo)*c.Split+a)
		}
	}
}

func modulo(i, n int) int { return (i%n + n) % n }

// padded returns one plane of a row of the patch, with its padding.
func (c *Convolution) padded(row, plane int) []float64 {
	return c.grid.Values[(row-c.patch.lo)*c.grid.RowStride+plane*c.grid.PlaneStride:][:c.Before+c.Columns+c.After]
}

// Clear zeroes the given planes of the patch's rows from lo up to hi.
func (c *Convolution) Clear(lo, hi int, planes Planes) {
	for row := lo; row < hi; row++ {
		clear(c.grid.Values[(row-c.patch.lo)*c.grid.RowStride+planes.First*c.grid.PlaneStride:][:planes.Count*c.grid.PlaneStride])
	}
}

// fold adds a plane's padding onto the period, and returns the period.
func (c *Convolution) fold(row, plane int) []float64 {
	values := c.padded(row, plane)
	period := values[c.Before:][:c.Columns]
	for end := c.Before; end > 0; end -= c.Columns {
		n := min(end, c.Columns)
		floats.Add(period[c.Columns-n:], values[end-n:end])
	}
	for rest := values[c.Before+c.Columns:]; len(rest) > 0; {
		n := min(len(rest), c.Columns)
		floats.Add(period[:n], rest[:n])
		rest = rest[n:]
	}
	return period
}

// unfold fills a plane, padding and all, with a period.
func (c *Convolution) unfold(row, plane int, period []float64) {
	values := c.padded(row, plane)
	for values = values[copy(values, period[modulo(-c.Before, c.Columns):]):]; len(values) > 0; {
		values = values[copy(values, period):]
	}
}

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
	if c.comm.Size() > 1 {
		c.sizeMessages(c.planes.Count)
		c.team.Run(c.packers.lend)
		c.comm.Begin(c.lentRows, c.borrowedRows)
		c.comm.Wait()
	}
}

func (c *Convolution) lendRows(share int) {
	for r, rows := range c.lent {
		for slot, end := teamwork.Share(len(rows), c.team.Size(), share); slot < end; slot++ {
			for p := range c.planes.Count {
				copy(c.slot(c.lentRows[r], slot, p, c.planes.Count), c.fold(rows[slot], c.planes.First+p))
			}
		}
	}
}

func (c *Convolution) returnPatches() {
	if c.comm.Size() > 1 {
		c.sizeMessages(results)
		c.comm.Begin(c.borrowedRows, c.lentRows)
		c.comm.Wait()
		c.team.Run(c.packers.reclaim)
	}
}

func (c *Convolution) reclaimRows(share int) {
	for r, rows := range c.lent {
		for slot, end := teamwork.Share(len(rows), c.team.Size(), share); slot < end; slot++ {
			for p := range results {
				c.unfold(rows[slot], p, c.slot(c.lentRows[r], slot, p, results))
			}
		}
	}
}

// sumRow adds up every rank's part of an owned row, in a fixed order. It returns the row's planes,
// PlaneStride apart, in the patch if the row is there and otherwise in spare.
func (c *Convolution) sumRow(owned int, spare []float64) []float64 {
	total, stride := spare, c.grid.PlaneStride
	if len(c.local[owned]) > 0 {
		total = c.grid.Values[(c.local[owned][0]-c.patch.lo)*c.grid.RowStride+c.planes.First*stride+c.Before:]
	} else {
		clear(spare)
	}
	for p := range c.planes.Count {
		sum := total[p*stride:][:c.Columns]
		for i, row := range c.local[owned] {
			if period := c.fold(row, c.planes.First+p); i > 0 {
				floats.Add(sum, period)
			}
		}
		for _, place := range c.remote[owned] {
			floats.Add(sum, c.slot(c.borrowedRows[place.rank], place.slot, p, c.planes.Count))
		}
	}
	return total
}

// shareRow copies the results of an owned row, PlaneStride apart, to every patch that has the row.
func (c *Convolution) shareRow(owned int, values []float64) {
	for p := range results {
		period := values[p*c.grid.PlaneStride:][:c.Columns]
		for _, row := range c.local[owned] {
			c.unfold(row, p, period)
		}
		for _, place := range c.remote[owned] {
			copy(c.slot(c.borrowedRows[place.rank], place.slot, p, results), period)
		}
	}
}
