package ewald

import (
	"math"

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

func (s *symbol) setSkew(turns float64) {
	if turns != s.turns {
		s.turns = turns
		for line := range s.screenings {
			s.screenings[line] = s.screenings[line][:0]
		}
	}
}

// lag returns by how much the k₁ of a line fall short of whole multiples of their spacing.
func (s *symbol) lag(line *fft.Line) float64 {
	return fft.Lag(line.Ky, s.turns) * s.spacing[0]
}

// skewedScreening returns γ̂ at a wavevector of a skewed lattice, where each line has wavenumbers k₁ of its own.
// It also replaces the factor of the index by that of its k₁.
func (s *symbol) skewedScreening(index int, k1, k2 float64) float64 {
	k := math.Sqrt(k1*k1 + k2*k2)
	if k > s.largestK {
		return 0
	}
	factor := s.deconvolution(k1) / s.factors[0][max(index, -index)]
	if s.prolate != nil {
		return factor * s.prolate.Screening(k/s.largestK)
	}
	return factor * math.Exp(-k1*k1*s.inverseXi2)
}
