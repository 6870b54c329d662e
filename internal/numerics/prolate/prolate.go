// Package prolate is the Ewald split of the Stokeslet and stresslet by a prolate spheroidal function, after
// af Klinteberg, Greengard, Jiang and Tornberg (arXiv 2509.21471). See method.md, "The prolate split".
//
// Lengths are in units of the cutoff, and wavenumbers x in units of the largest, which is the bandwidth c.
package prolate

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
)

const (
	eulerGamma = 0.57721566490153286060651209008240243
	// mostTerms Legendre polynomials, and nodes of Gauss's rule, reach rounding for bandwidths up to 45.
	mostTerms, nodes = 40, 48
)

// Split is the split of one bandwidth.
type Split struct {
	bandwidth float64
	legendre  []float64 // ψ/ψ(0) = Σ legendre[j] P₂ⱼ
	// Σ weights[j] f(x[j]) is ∫ γ̂ f dx/x over (0, 1), for an even f with f(0) = 0.
	x, weights [nodes]float64
	constant   float64 // s
}

// New returns the split of bandwidth c, from 1 to 45.
func New(c float64) *Split {
	s := &Split{bandwidth: c, legendre: legendreSeries(c), constant: math.Log(2/c) - eulerGamma}
	peak := s.Screening(0)
	for j := range s.legendre {
		s.legendre[j] /= peak
	}
	quad.Legendre{}.FixedLocations(s.x[:], s.weights[:], 0, 1)
	for j, x := range s.x {
		screening, weight := s.Screening(x), s.weights[j]/x
		s.weights[j] = weight * screening
		s.constant += weight * (1 - screening)
	}
	return s
}

// legendreSeries returns a multiple of ψ, the eigenfunction of −((1 − x²)ψ′)′ + c²x²ψ with the least eigenvalue.
// The operator is tridiagonal in the even Legendre polynomials, and that eigenvalue is just below c, so
// inverse iteration with the shift c − 1 finds it.
func legendreSeries(c float64) []float64 {
	const iterations = 30
	series, ratios := make([]float64, mostTerms), make([]float64, mostTerms)
	series[0] = 1
	for range iterations {
		ratio, last := 0.0, 0.0
		for j := range series {
			n := float64(2 * j)
			below, above := c*c*n*(n-1)/((2*n-3)*(2*n-1)), c*c*(n+1)*(n+2)/((2*n+3)*(2*n+5))
			pivot := n*(n+1) + c*c*(2*n*(n+1)-1)/((2*n-1)*(2*n+3)) - (c - 1) - below*ratio
			ratio, last = above/pivot, (series[j]-below*last)/pivot
			ratios[j], series[j] = ratio, last
		}
		for j := mostTerms - 2; j >= 0; j-- {
			series[j] -= ratios[j] * series[j+1]
		}
	}
	for math.Abs(series[len(series)-1]) < 1e-19*math.Abs(series[0]) {
		series = series[:len(series)-1]
	}
	return series
}

// Screening returns γ̂ = (ψ(x) − x ψ′(x)/2)/ψ(0), for x up to 1. Beyond that the split takes it as zero.
func (s *Split) Screening(x float64) float64 {
	sum, even, odd, slope := 0.0, 1.0, 0.0, 0.0 // Pₙ, Pₙ₋₁ and Pₙ′
	for j, coefficient := range s.legendre {
		sum += coefficient * (even - x*slope/2)
		n := float64(2 * j)
		odd = (2*n+1)/(n+1)*x*even - n/(n+1)*odd
		even = (2*n+3)/(n+2)*x*odd - (n+1)/(n+2)*even
		slope += (2*n + 3) * odd
	}
	return sum
}

// Self returns s − ½, the value of [Split.Smooth] at 0, which is 4π times the self term.
func (s *Split) Self() float64 { return s.constant - 0.5 }

// Dyadic returns g = 1 − 2 ∫ γ̂ J₂(kr) dk/k, the factor of the real-space Stokeslet's dyadic part.
func (s *Split) Dyadic(r float64) float64 {
	return 1 - 2*s.integral(r, func(z float64) float64 { return math.Jn(2, z) })
}

// Decline returns −dg/d(r²) = ∫ γ̂ (J₁ − J₃)(kr) dk/2r, for r > 0.
func (s *Split) Decline(r float64) float64 {
	return s.integral(r, func(z float64) float64 { return z * (math.J1(z) - math.Jn(3, z)) }) / (2 * r * r)
}

// Smooth returns l + ln r − g/2, the real-space Stokeslet's isotropic part but for its logarithm.
func (s *Split) Smooth(r float64) float64 {
	return s.Self() + s.integral(r, func(z float64) float64 { return 1 - math.J0(z) + math.Jn(2, z) })
}

// integral returns ∫ γ̂ f(kr) dk/k.
func (s *Split) integral(r float64, f func(float64) float64) float64 {
	sum := 0.0
	for j, x := range s.x {
		sum += s.weights[j] * f(s.bandwidth*x*r)
	}
	return sum
}
