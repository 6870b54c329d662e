package fft

import (
	"math/cmplx"

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/numerics/buffer"
)

// planSet is the transforms, and the messages, for one range of planes.
type planSet struct {
	rowsForward, rowsBackward     *Real
	acrossForward, acrossBackward *Complex // along a, if Q > 1
	linesForward, linesBackward   *Complex
	byLineOwner, byRowOwner       [][]float64 // the transposition's buffers, cut to the planes
}

type lineScratch struct {
	row           []float64    // the planes of one row
	modes, across []complex128 // Q × planes × half
	lap           []complex128 // planes × half
	tile          []complex128 // tileLines × planes × M
	transformed   []complex128 // Fields × M
	line          Line
}

// transposition holds modes as [b][plane][line]: byLineOwner[r] has the lines of rank r at this rank's
// b, and byRowOwner[r] this rank's lines at the b of rank r. The entries for this rank are empty.
// Rows are thus written in order, and lines read with a stride, which costs far less than the reverse.
type transposition struct {
	byLineOwner, byRowOwner [][]float64
}

// half is the distance between the planes of a row's modes.
func (c *Convolution) half() int { return buffer.OddLines(c.Columns+2) / 2 }

// keptWidth is the distance between the planes of a row of kept, and tileStride that between the planes of a tile.
func (c *Convolution) keptWidth() int  { return buffer.OddLines(2*c.lines[c.comm.Rank()].len()) / 2 }
func (c *Convolution) tileStride() int { return buffer.OddLines(2*c.length) / 2 }

func (c *Convolution) allocate() {
	me, size := c.comm.Rank(), c.comm.Size()
	buffers := func(t *transposition, planes int) {
		t.byLineOwner, t.byRowOwner = make([][]float64, size), make([][]float64, size)
		for r := range size {
			if r != me {
				t.byLineOwner[r] = buffer.Large(nil, 2*c.lines[r].len()*planes*c.own.len())
				t.byRowOwner[r] = buffer.Large(nil, 2*c.lines[me].len()*planes*c.rowsOf(r).len())
			}
		}
	}
	buffers(&c.there, Fields)
	buffers(&c.back, results)
	if !c.alone() {
		c.kept = buffer.Complexes(buffer.Large(nil, 2*c.keptWidth()*Fields*c.own.len()))
	}
	c.places, c.laps = make([][]rowPlace, c.own.len()*c.Split), make([][]int, c.own.len()*c.Split)
	c.lent, c.borrowed = make([][]int, size), make([]int, size)
	c.lentRows, c.borrowedRows = make([][]float64, size), make([][]float64, size)
	for range c.team.Size() {
		complexes := func(n int) []complex128 { return buffer.Complexes(buffer.Aligned(2 * n)) }
		s := &lineScratch{
			row:         buffer.Aligned(Fields * c.stride),
			modes:       complexes(c.Split * Fields * c.half()),
			across:      complexes(c.Split * Fields * c.half()),
			lap:         complexes(Fields * c.half()),
			tile:        complexes(tileLines * Fields * c.tileStride()),
			transformed: complexes(Fields * c.length),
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
	lines, tile := Strides{Stride: 1, Distance: c.length}, Strides{Stride: 1, Distance: c.tileStride()}
	set := &planSet{
		rowsForward:   NewReal(c.Columns, planes.Count, c.stride, c.half()),
		rowsBackward:  NewReal(c.Columns, results, c.stride, c.half()),
		linesForward:  NewComplex(c.length, planes.Count, Forward, lines, tile),
		linesBackward: NewComplex(c.length, results, Backward, tile, lines),
	}
	if c.Split > 1 {
		across := func(planes int, direction Direction) *Complex {
			strides := Strides{Stride: planes * c.half(), Distance: 1}
			return NewComplex(c.Split, planes*c.half(), direction, strides, strides)
		}
		set.acrossForward, set.acrossBackward = across(planes.Count, Forward), across(results, Backward)
	}
	for r := range c.comm.Size() {
		cut := func(message []float64) []float64 { return message[:len(message)/Fields*planes.Count] }
		set.byLineOwner = append(set.byLineOwner, cut(c.there.byLineOwner[r]))
		set.byRowOwner = append(set.byRowOwner, cut(c.there.byRowOwner[r]))
	}
	c.plans[planes] = set
	return set
}

// block is the modes of some rows and lines.
type block struct {
	modes                  []complex128
	rowStride, planeStride int
}

// block returns the part of a transposition that goes to or comes from rank r, which has so many planes and lines.
func (c *Convolution) block(buffers [][]float64, r, planes, lines int) block {
	switch {
	case c.alone():
		return block{c.kept, Fields * c.stride / 2, c.stride / 2}
	case r == c.comm.Rank():
		return block{c.kept, c.planes.Count * c.keptWidth(), c.keptWidth()}
	default:
		return block{buffer.Complexes(buffers[r]), planes * lines, lines}
	}
}

// forwardRows sums the owned rows of one b, transforms them along y and a, and deals them out by line.
func (c *Convolution) forwardRows(share, b int) {
	s, perRow := c.scratch[share], c.planes.Count*c.half()
	for a := range c.Split {
		c.transformRow(s, s.across[a*perRow:][:perRow], b*c.Split+a)
	}
	modes := s.across
	if c.Split > 1 {
		c.active.acrossForward.Transform(s.modes, s.across)
		modes = s.modes
	}
	c.moveRow(modes, c.there.byLineOwner, c.planes.Count, b, Forward)
}

// transformRow sets the modes of an owned row, from all its laps.
func (c *Convolution) transformRow(s *lineScratch, modes []complex128, owned int) {
	if len(c.laps[owned]) == 0 {
		clear(modes)
		return
	}
	for i, lap := range c.laps[owned] {
		part := modes
		if i > 0 {
			part = s.lap[:len(modes)]
		}
		c.active.rowsForward.Forward(part, c.sumRow(owned, lap, s.row))
		if c.slideRow(part, c.planes.Count, lap); i > 0 {
			floats.Add(buffer.Floats(modes), buffer.Floats(part))
		}
	}
	c.turnRow(modes, owned, c.planes.Count, Forward)
}

// restoreRow undoes transformRow for the two results, and spoils the modes.
func (c *Convolution) restoreRow(s *lineScratch, modes []complex128, owned int) {
	c.turnRow(modes, owned, results, Backward)
	for i, lap := range c.laps[owned] {
		part := modes
		if i < len(c.laps[owned])-1 {
			part = s.lap[:copy(s.lap, modes)]
		}
		c.slideRow(part, results, -lap)
		c.active.rowsBackward.Backward(s.row, part)
		c.shareRow(owned, lap, s.row)
	}
}

// backwardRows undoes forwardRows for the two results.
func (c *Convolution) backwardRows(share, b int) {
	s, perRow := c.scratch[share], results*c.half()
	modes := s.modes
	for row := range c.Split * results {
		clear(modes[row*c.half()+c.Modes : (row+1)*c.half()])
	}
	c.moveRow(modes, c.back.byLineOwner, results, b, Backward)
	if c.Split > 1 {
		c.active.acrossBackward.Transform(s.across, modes)
		modes = s.across
	}
	for a := range c.Split {
		c.restoreRow(s, modes[a*perRow:][:perRow], b*c.Split+a)
	}
}

// moveRow copies between the modes of one b and the ranks that own their lines.
func (c *Convolution) moveRow(modes []complex128, buffers [][]float64, planes, b int, direction Direction) {
	half := c.half()
	for r, owned := range c.lines {
		theirs := c.block(buffers, r, planes, owned.len())
		for line := owned.lo; line < owned.hi; {
			k1, ky := line/c.Modes, line%c.Modes
			run := min(owned.hi-line, c.Modes-ky)
			for p := range planes {
				here, there := modes[(k1*planes+p)*half+ky:][:run], theirs.modes[b*theirs.rowStride+p*theirs.planeStride+line-owned.lo:][:run]
				if direction == Forward {
					copy(there, here)
				} else {
					copy(here, there)
				}
			}
			line += run
		}
	}
}

// convolveLines transforms one tile of the owned lines along b, multiplies them and transforms them back.
func (c *Convolution) convolveLines(share, t int) {
	s, owned := c.scratch[share], c.lines[c.comm.Rank()]
	tile := span{t * tileLines, min((t+1)*tileLines, owned.len())}
	c.moveTile(s.tile, c.there.byRowOwner, tile, c.planes.Count, Forward)
	for l := tile.lo; l < tile.hi; l++ {
		line, whole := &s.line, s.tile[(l-tile.lo)*Fields*c.tileStride():]
		line.Ky, line.First, line.Step, line.Present = (owned.lo+l)%c.Modes, (owned.lo+l)/c.Modes, c.Split, c.planes
		c.twiddle(whole, line.First, c.planes.Count, Forward)
		c.active.linesForward.Transform(s.transformed[c.planes.First*c.length:], whole)
		c.multiply(line)
		c.active.linesBackward.Transform(whole, s.transformed)
		c.twiddle(whole, line.First, results, Backward)
	}
	c.moveTile(s.tile, c.back.byRowOwner, tile, results, Backward)
}

// moveTile copies between some whole lines and their pieces, one for each rank.
func (c *Convolution) moveTile(whole []complex128, buffers [][]float64, tile span, planes int, direction Direction) {
	owned, apart := c.lines[c.comm.Rank()].len(), Fields*c.tileStride()
	for r := range c.comm.Size() {
		rows, piece := c.rowsOf(r), c.block(buffers, r, planes, owned)
		for p := 0; p < planes && rows.len() > 0; p++ {
			lines, strided := whole[p*c.tileStride()+rows.lo:], piece.modes[p*piece.planeStride+tile.lo:]
			switch {
			case tile.len() < tileLines:
				moveLines(lines, apart, strided, piece.rowStride, rows.len(), tile.len(), direction)
			case direction == Forward:
				toLines(buffer.View[packed](lines), apart, buffer.View[packed](strided), piece.rowStride, rows.len())
			default:
				toRows(buffer.View[packed](lines), apart, buffer.View[packed](strided), piece.rowStride, rows.len())
			}
		}
	}
}

// packed is a complex number that the compiler moves as one vector, and not as two floats.
type packed [2]float64

func toLines(lines []packed, apart int, rows []packed, stride, n int) {
	a, b, c, d := lines[:n], lines[apart:][:n], lines[2*apart:][:n], lines[3*apart:][:n]
	for i := range a {
		row := (*[tileLines]packed)(rows[i*stride:])
		a[i] = row[0]
		b[i] = row[1]
		c[i] = row[2]
		d[i] = row[3]
	}
}

func toRows(lines []packed, apart int, rows []packed, stride, n int) {
	a, b, c, d := lines[:n], lines[apart:][:n], lines[2*apart:][:n], lines[3*apart:][:n]
	for i := range a {
		row := (*[tileLines]packed)(rows[i*stride:])
		row[0] = a[i]
		row[1] = b[i]
		row[2] = c[i]
		row[3] = d[i]
	}
}

// moveLines does the same for fewer lines than a tile has.
func moveLines(lines []complex128, apart int, rows []complex128, stride, n, count int, direction Direction) {
	for l := range count {
		for i := range n {
			if direction == Forward {
				lines[l*apart+i] = rows[i*stride+l]
			} else {
				rows[i*stride+l] = lines[l*apart+i]
			}
		}
	}
}

func (c *Convolution) twiddle(whole []complex128, k1, planes int, direction Direction) {
	if k1 != 0 {
		turn(whole, c.tileStride(), planes, c.twiddles[(k1-c.firstTwiddle)*c.length:][:c.length], direction)
	}
}

// turn multiplies some planes, which are a stride apart, by phases, or on the way back by their conjugates.
func turn(values []complex128, stride, planes int, phases []complex128, direction Direction) {
	for p := range planes {
		plane := values[p*stride:][:len(phases)]
		for j, phase := range phases {
			if direction == Backward {
				phase = cmplx.Conj(phase)
			}
			plane[j] *= phase
		}
	}
}
