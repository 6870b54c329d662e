package quantity

import (
	"math"

	"dropflow/internal/geometry/spatial"
	"dropflow/internal/model"
)

// A system is a state with this rank's drops measured. Its reductions are collective and run over the
// drops of all ranks. They give 0 if there are none.
type system struct {
	*Meter
	*model.State
	drops, particles []Drop
	hasParticles     bool // on any rank
	lattice          spatial.Lattice
}

func (s *system) total(own int) float64 {
	sum := []float64{float64(own)}
	s.comm.Sum(sum)
	return sum[0]
}

// largest returns the largest magnitude.
func (s *system) largest(of func(*Drop) float64) float64 {
	most := []float64{0}
	for k := range s.drops {
		most[0] = max(most[0], math.Abs(of(&s.drops[k])))
	}
	s.comm.Max(most)
	return most[0]
}

// sum gives the same bits in any order of the terms. It writes each as three digits of 26 bits, below the
// largest term's leading bit. Such digits add without rounding, for up to 2²⁷ drops.
func (s *system) sum(of func(*Drop) float64) float64 {
	const base = 1 << 26
	_, exponent := math.Frexp(s.largest(of))
	var digits [3]float64
	for k := range s.drops {
		rest := math.Ldexp(of(&s.drops[k]), -exponent)
		for i := range digits {
			digit := math.Round(rest * base)
			digits[i], rest = digits[i]+digit, rest*base-digit
		}
	}
	s.comm.Sum(digits[:])
	return math.Ldexp((digits[0]+(digits[1]+digits[2]/base)/base)/base, exponent)
}

// overParticles is like sum, for the particles.
func (s *system) overParticles(of func(*Drop) float64) float64 {
	if !s.hasParticles {
		return 0
	}
	return (&system{Meter: s.Meter, drops: s.particles}).sum(of)
}

func (s *system) mean(of, weight func(*Drop) float64) float64 {
	weights := s.sum(weight)
	if weights == 0 {
		return 0
	}
	return s.sum(func(d *Drop) float64 { return weight(d) * of(d) }) / weights
}
