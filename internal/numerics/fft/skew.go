package fft

import (
	"math"
	"math/cmplx"

	"dropflow/internal/numerics/buffer"
)

// skew is a grid whose next period in x lies some way along y: f(x + Lx, y + s) = f(x, y). The mode k of y then
// turns by exp(−iks) over a period, and times exp(iksx/Lx) it is periodic. See method.md, "The sheared box".
type skew struct {
	turns  float64      // s over the period in y
	phases []complex128 // exp(iksx/Lx) by owned row and mode, with ks reduced by whole turns
	plane  *Real
	// These are bound once, so that Apply does not allocate.
	inwards, outwards func(share int)
}

// Lag returns the part of a turn, from −½ to ½, by which a mode of y lags over one period in x. The wavenumbers
// of its line are less than whole multiples of 2π/Lx by that part of one.
func Lag(mode int, turns float64) float64 { return math.Remainder(float64(mode)*turns, 1) }

// SetSkew puts the next period in x so many periods along y.
func (c *Convolution) SetSkew(turns float64) {
	s := &c.skew
	if turns == s.turns {
		return
	}
	if s.plane == nil {
		s.plane = NewReal(c.Columns, 1, c.grid.Stride(), c.half())
		s.inwards, s.outwards = c.slideInwards, c.slideOutwards
	}
	s.turns, s.phases = turns, buffer.Resized(s.phases, c.own.len()*c.Split*c.Modes)
	c.team.Each(c.own.len()*c.Split, func(_, owned int) {
		along := float64(owned%c.Split*c.length+c.own.lo+owned/c.Split) / float64(c.Rows)
		// Lag(k) is k·turns less a whole number, so the phases follow from two factors. They are renewed before rounding adds up.
		step, lap := cmplx.Rect(1, 2*math.Pi*along*Lag(1, turns)), cmplx.Rect(1, 2*math.Pi*along)
		phases, before := s.phases[owned*c.Modes:][:c.Modes], 0.0
		for k := range phases {
			lag := Lag(k, turns)
			switch jump := lag - before - Lag(1, turns); {
			case k%8 == 0:
				phases[k] = cmplx.Rect(1, 2*math.Pi*along*lag)
			case jump > 0.5:
				phases[k] = phases[k-1] * step * lap
			case jump < -0.5:
				phases[k] = phases[k-1] * step * cmplx.Conj(lap)
			default:
				phases[k] = phases[k-1] * step
			}
			before = lag
		}
	})
}

// turnRow makes the modes of an owned row periodic in x, or undoes that.
func (c *Convolution) turnRow(modes []complex128, owned, planes int, direction Direction) {
	if c.skew.turns == 0 {
		return
	}
	for p := range planes {
		plane := modes[p*c.half():][:c.Modes]
		for k, phase := range c.skew.phases[owned*c.Modes:][:c.Modes] {
			if direction == Backward {
				phase = cmplx.Conj(phase)
			}
			plane[k] *= phase
		}
	}
}

// eachOuterRow visits this thread's share of the patch's rows that lie in other periods than the first.
func (c *Convolution) eachOuterRow(share int, visit func(c *Convolution, s *lineScratch, row, periods int)) {
	for row := c.patch.lo + share; row < c.patch.hi; row += c.team.Size() {
		if periods := (row - c.origin - modulo(row-c.origin, c.Rows)) / c.Rows; periods != 0 {
			visit(c, c.scratch[share], row, periods)
		}
	}
}

// slideInwards moves the outer rows along y, to where they lie in the first period.
func (c *Convolution) slideInwards(share int) {
	c.eachOuterRow(share, func(c *Convolution, s *lineScratch, row, periods int) {
		for p := c.planes.First; p < c.planes.First+c.planes.Count; p++ {
			slid := c.slid(s, c.grid.Fold(row, p), periods)
			c.grid.Clear(row, row+1, p, 1)
			copy(c.grid.Planes(row, p), slid)
		}
	})
}

// slideOutwards moves their results back.
func (c *Convolution) slideOutwards(share int) {
	c.eachOuterRow(share, func(c *Convolution, s *lineScratch, row, periods int) {
		for p := range results {
			c.grid.Unfold(row, p, c.slid(s, c.grid.Planes(row, p), -periods))
		}
	})
}

// slid returns f(y + periods·s), for the values f(y) of one plane of a row.
func (c *Convolution) slid(s *lineScratch, values []float64, periods int) []float64 {
	c.skew.plane.Forward(s.modes, values)
	step, phase := cmplx.Rect(1, 2*math.Pi*Lag(periods, c.skew.turns)), complex(0, 0)
	for k := range c.Modes {
		phase *= step
		if k%16 == 0 {
			phase = cmplx.Rect(1/float64(c.Columns), 2*math.Pi*Lag(k*periods, c.skew.turns))
		}
		s.modes[k] *= phase
	}
	clear(s.modes[c.Modes:c.half()])
	c.skew.plane.Backward(s.row, s.modes)
	return s.row[:c.Columns]
}
