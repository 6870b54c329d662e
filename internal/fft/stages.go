package fft

import (
	"math/cmplx"

	"dropflow/kernels"
	"dropflow/parallel"
)

// planSet is the transforms, and the messages, for one range of planes.
type planSet struct {
	rowsForward, rowsBackward     *Real
	acrossForward, acrossBackward *Complex // along a, if Q > 1
	linesForward, linesBackward   *Complex
	byLineOwner, byRowOwner       [][]float64 // the transposition's buffers, cut to the planes
}

type lineScratch struct {
	row         []float64    // the planes of one row
	block       []complex128 // rowBlock × Q × planes × half
	across      []complex128 // Q × planes × half
	gathered    []complex128 // planes × M
	transformed []complex128 // Fields × M
	line        Line
}

// transposition holds modes as [line][plane][b]: byLineOwner[r] has the lines of rank r at this rank's
// b, and byRowOwner[r] this rank's lines at the b of rank r. The entries for this rank are empty.
type transposition struct {
	byLineOwner, byRowOwner [][]float64
}

// half is the distance between the planes of a row's modes.
func (c *Convolution) half() int { return oddLines(c.Columns+2) / 2 }

func (c *Convolution) allocate() {
	me, size := c.comm.Rank(), c.comm.Size()
	buffers := func(t *transposition, planes int) {
		t.byLineOwner, t.byRowOwner = make([][]float64, size), make([][]float64, size)
		for r := range size {
			if r != me {
				t.byLineOwner[r] = kernels.AlignedFloats(2 * c.linesOf(r).len() * planes * c.own.len())
				t.byRowOwner[r] = kernels.AlignedFloats(2 * c.linesOf(me).len() * planes * c.rowsOf(r).len())
			}
		}
	}
	buffers(&c.there, kernels.Fields)
	buffers(&c.back, results)
	c.kept = Complexes(kernels.AlignedFloats(2 * c.linesOf(me).len() * kernels.Fields * c.own.len()))
	for range c.team.Size() {
		complexes := func(n int) []complex128 { return Complexes(kernels.AlignedFloats(2 * n)) }
		s := &lineScratch{
			row:         kernels.AlignedFloats(c.grid.RowStride),
			block:       complexes(rowBlock * c.Split * kernels.Fields * c.half()),
			across:      complexes(c.Split * kernels.Fields * c.half()),
			transformed: complexes(kernels.Fields * c.length),
		}
		if size > 1 || c.Split > 1 {
			s.gathered = complexes(kernels.Fields * c.length)
		}
		for p := range s.line.Modes {
			s.line.Modes[p] = s.transformed[p*c.length:][:c.length]
		}
		c.scratch = append(c.scratch, s)
	}
}

func (c *Convolution) plansFor(planes Planes) *planSet {
	if set := c.plans[planes]; set != nil {
		return set
	}
	lines := Layout{Stride: 1, Distance: c.length}
	set := &planSet{
		rowsForward:   NewReal(c.Columns, planes.Count, c.grid.PlaneStride, c.half()),
		rowsBackward:  NewReal(c.Columns, results, c.grid.PlaneStride, c.half()),
		linesForward:  NewComplex(c.length, planes.Count, Forward, lines, lines),
		linesBackward: NewComplex(c.length, results, Backward, lines, lines),
	}
	if c.Split > 1 {
		across := func(planes int, direction Direction) *Complex {
			layout := Layout{Stride: planes * c.half(), Distance: 1}
			return NewComplex(c.Split, planes*c.half(), direction, layout, layout)
		}
		set.acrossForward, set.acrossBackward = across(planes.Count, Forward), across(results, Backward)
	}
	for r := range c.comm.Size() {
		cut := func(buffer []float64) []float64 { return buffer[:len(buffer)/kernels.Fields*planes.Count] }
		set.byLineOwner = append(set.byLineOwner, cut(c.there.byLineOwner[r]))
		set.byRowOwner = append(set.byRowOwner, cut(c.there.byRowOwner[r]))
	}
	c.plans[planes] = set
	return set
}

// lines returns the lines that rank r's buffer holds, and how many planes apart they are.
func (c *Convolution) lines(buffers [][]float64, r, planes int) ([]complex128, int) {
	if r == c.comm.Rank() {
		return c.kept, c.planes.Count
	}
	return Complexes(buffers[r]), planes
}

// forwardRows sums the owned rows, transforms them along y and a, and stores them as lines.
func (c *Convolution) forwardRows(share int) {
	s, planes := c.scratch[share], c.planes.Count
	perRow := planes * c.half()
	lo, hi := parallel.Share(c.own.len(), c.team.Size(), share)
	for b := lo; b < hi; b += rowBlock {
		count := min(rowBlock, hi-b)
		for i := range count {
			modes := s.block[i*c.Split*perRow:]
			if c.Split == 1 {
				c.active.rowsForward.Forward(modes, c.sumRow(b+i, s.row))
				continue
			}
			for a := range c.Split {
				c.active.rowsForward.Forward(s.across[a*perRow:], c.sumRow((b+i)*c.Split+a, s.row))
			}
			c.active.acrossForward.Transform(modes, s.across)
		}
		c.transposeBlock(s.block, c.there.byLineOwner, planes, b, count, Forward)
	}
}

// backwardRows undoes forwardRows for the two results.
func (c *Convolution) backwardRows(share int) {
	s := c.scratch[share]
	perRow := results * c.half()
	lo, hi := parallel.Share(c.own.len(), c.team.Size(), share)
	for b := lo; b < hi; b += rowBlock {
		count := min(rowBlock, hi-b)
		for row := range count * c.Split * results {
			clear(s.block[row*c.half()+c.Modes : (row+1)*c.half()])
		}
		c.transposeBlock(s.block, c.back.byLineOwner, results, b, count, Backward)
		for i := range count {
			modes := s.block[i*c.Split*perRow:]
			if c.Split > 1 {
				c.active.acrossBackward.Transform(s.across, modes)
				modes = s.across
			}
			for a := range c.Split {
				c.active.rowsBackward.Backward(s.row, modes[a*perRow:])
				c.shareRow((b+i)*c.Split+a, s.row)
			}
		}
	}
}

// transposeBlock copies count rows from b on, between a block and the lines of every rank.
func (c *Convolution) transposeBlock(block []complex128, buffers [][]float64, planes, b, count int, direction Direction) {
	half, rows := c.half(), c.own.len()
	rowStride := c.Split * planes * half
	for r := range c.comm.Size() {
		owned := c.linesOf(r)
		lines, apart := c.lines(buffers, r, planes)
		for line := owned.lo; line < owned.hi; {
			k1, ky := line/c.Modes, line%c.Modes
			run := min(owned.hi-line, c.Modes-ky)
			for p := range planes {
				inRows, inLines := block[(k1*planes+p)*half+ky:], lines[((line-owned.lo)*apart+p)*rows+b:]
				if direction == Forward {
					toLines(inLines, apart*rows, inRows, rowStride, count, run)
				} else {
					toRows(inRows, rowStride, inLines, apart*rows, count, run)
				}
			}
			line += run
		}
	}
}

func toLines(lines []complex128, lineStride int, rows []complex128, rowStride, count, run int) {
	for k := range run {
		line := lines[k*lineStride:][:count]
		for i := range line {
			line[i] = rows[i*rowStride+k]
		}
	}
}

func toRows(rows []complex128, rowStride int, lines []complex128, lineStride, count, run int) {
	for k := range run {
		for i, mode := range lines[k*lineStride:][:count] {
			rows[i*rowStride+k] = mode
		}
	}
}

// convolveLines transforms each owned line along b, multiplies it, and transforms it back, all in cache.
func (c *Convolution) convolveLines(share int) {
	s, owned := c.scratch[share], c.linesOf(c.comm.Rank())
	for l, end := parallel.Share(owned.len(), c.team.Size(), share); l < end; l++ {
		line := &s.line
		line.Ky, line.First, line.Step, line.Present = (owned.lo+l)%c.Modes, (owned.lo+l)/c.Modes, c.Split, c.planes
		whole := s.gathered
		if whole == nil {
			whole = c.kept[l*c.planes.Count*c.length:]
		} else {
			c.moveLine(whole, c.there.byRowOwner, l, c.planes.Count, Forward)
			c.twiddle(whole, line.First, c.planes.Count, Forward)
		}
		c.active.linesForward.Transform(s.transformed[c.planes.First*c.length:], whole)
		c.multiply(line)
		c.active.linesBackward.Transform(whole, s.transformed)
		if s.gathered != nil {
			c.twiddle(whole, line.First, results, Backward)
			c.moveLine(whole, c.back.byRowOwner, l, results, Backward)
		}
	}
}

// moveLine copies between a whole line and its pieces, one for each rank.
func (c *Convolution) moveLine(whole []complex128, buffers [][]float64, l, planes int, direction Direction) {
	for r := range c.comm.Size() {
		rows := c.rowsOf(r)
		lines, apart := c.lines(buffers, r, planes)
		for p := range planes {
			part, piece := whole[p*c.length+rows.lo:][:rows.len()], lines[(l*apart+p)*rows.len():][:rows.len()]
			if direction == Forward {
				copy(part, piece)
			} else {
				copy(piece, part)
			}
		}
	}
}

func (c *Convolution) twiddle(whole []complex128, k1, planes int, direction Direction) {
	if k1 == 0 {
		return
	}
	for p := range planes {
		values := whole[p*c.length:][:c.length]
		for b, factor := range c.twiddles[(k1-c.firstTwiddle)*c.length:][:c.length] {
			if direction == Backward {
				factor = cmplx.Conj(factor)
			}
			values[b] *= factor
		}
	}
}
