package prolate

import (
	"math"
	"testing"
)

// The real-space kernels must end at the cutoff, but for about c² exp(−c), and be unscreened at the source.
func TestKernelsEndAtTheCutoff(t *testing.T) {
	for _, c := range []float64{8, 16, 30, 42} {
		s, limit := New(c), c*c*math.Exp(-c)+1e-13
		for name, left := range map[string]float64{
			"γ̂(0) − 1": s.Screening(0) - 1, "g(0) − 1": s.Dyadic(0) - 1,
			"g(1)": s.Dyadic(1), "l(1) − g(1)/2": s.Smooth(1), "g′(1)/c": s.Decline(1) / c,
		} {
			if !(math.Abs(left) <= limit) {
				t.Errorf("at c = %g, %s is %.2g, more than %.2g", c, name, left, limit)
			}
		}
	}
}

func TestDeclineIsTheDerivative(t *testing.T) {
	const step = 1e-6
	s := New(16)
	for _, rho := range []float64{0.01, 0.2, 0.7} {
		want := (s.Dyadic(math.Sqrt(rho-step)) - s.Dyadic(math.Sqrt(rho+step))) / (2 * step)
		if got := s.Decline(math.Sqrt(rho)); !(math.Abs(got-want) <= 1e-8) {
			t.Errorf("at r² = %g: %g, want %g", rho, got, want)
		}
	}
}
