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
}

// Lag returns the part of a turn, from −½ to ½, by which a mode of y lags over one period in x. The wavenumbers
// of its line are less than whole multiples of 2π/Lx by that part of one.
func Lag(mode int, turns float64) float64 { return math.Remainder(float64(mode)*turns, 1) }

// SetSkew puts the next period in x so many periods along y. Call [Convolution.SetPatches] after it.
func (c *Convolution) SetSkew(turns float64) {
	s := &c.skew
	if turns == s.turns {
		return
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
	if c.skew.turns != 0 {
		turn(modes, c.half(), planes, c.skew.phases[owned*c.Modes:][:c.Modes], direction)
	}
}

// slideRow turns the modes of f(y) in some planes into those of f(y + periods·s). That moves a row of another period to where it lies in the first.
func (c *Convolution) slideRow(modes []complex128, planes, periods int) {
	if periods == 0 {
		return
	}
	step, phase := cmplx.Rect(1, 2*math.Pi*Lag(periods, c.skew.turns)), complex(0, 0)
	for k := range c.Modes {
		phase *= step
		if k%16 == 0 {
			phase = cmplx.Rect(1, 2*math.Pi*Lag(k*periods, c.skew.turns))
		}
		for p := range planes {
			modes[p*c.half()+k] *= phase
		}
	}
}
