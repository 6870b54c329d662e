package ewald

import (
	"math"

	"dropflow/internal/numerics/buffer"
	"dropflow/internal/numerics/fft"
)

// SetSkew makes the lattice that of (Box[0], 0) and (skew, Box[1]), from the next [Plan.SetPoints] on. The plan must
// be Sheared, and all ranks must give the same finite number. The cost and the error of a sum do not depend on it.
func (p *Plan) SetSkew(skew float64) {
	if !p.design.sheared {
		panic("ewald: only a plan that is Sheared has a skew")
	}
	p.nextSkew = math.Remainder(skew, p.design.box[1])
}

// skewed is what a symbol needs on a skewed lattice, where each line has wavenumbers of its own.
type skewed struct {
	turns         float64 // the skew over the period that it lies along
	deconvolution func(k float64) float64
	factors       [][]float64 // by First·modes + Ky; empty until the line is met at this skew
}

func (s *symbol) setSkew(turns float64) {
	if turns != s.skew.turns {
		s.skew.turns = turns
		for line := range s.skew.factors {
			s.skew.factors[line] = s.skew.factors[line][:0]
		}
	}
}

// lag returns by how much the k₁ of a line fall short of whole multiples of their spacing.
func (s *symbol) lag(line *fft.Line) float64 {
	return fft.Lag(line.Ky, s.skew.turns) * s.spacing[0]
}

// skewedScreening is [symbol.screening] on a skewed lattice. It also replaces the factor of each index by that of its k₁.
func (s *symbol) skewedScreening(line *fft.Line, lo, hi int) (positive, negative []float64) {
	kept := &s.skew.factors[line.First*s.modes+line.Ky]
	if len(*kept) == 0 {
		*kept = buffer.Resized(*kept, lo+len(line.Modes[0])-hi)
		clear(*kept)
		lag, k2 := s.lag(line), float64(line.Ky)*s.spacing[1]
		for j := range *kept {
			index := line.First + j*line.Step
			if j >= lo {
				index += (hi-lo)*line.Step - s.rows
			}
			k1 := float64(index)*s.spacing[0] - lag
			k := math.Sqrt(k1*k1 + k2*k2)
			if k > s.largestK {
				continue
			}
			factor := s.skew.deconvolution(k1) / s.factors[0][max(index, -index)]
			if s.prolate != nil {
				(*kept)[j] = factor * s.prolate.Screening(k/s.largestK)
			} else {
				(*kept)[j] = factor * math.Exp(-k1*k1*s.inverseXi2)
			}
		}
	}
	return (*kept)[:lo], (*kept)[lo:]
}
