package kernels

import "math"

// fitNodes is enough Chebyshev nodes for every function fitted here.
const fitNodes = 48

// chebyshev returns the Chebyshev coefficients of f on [−1, 1], without the tail that is below the
// tolerance or is rounding noise.
func chebyshev(f func(float64) float64, tolerance float64) []float64 {
	var cosines [4 * fitNodes]float64
	for j := range cosines {
		cosines[j] = math.Cos(math.Pi * float64(j) / (2 * fitNodes))
	}
	c, largest := make([]float64, fitNodes), 0.0
	for j := range fitNodes {
		value := f(cosines[2*j+1])
		largest = max(largest, math.Abs(value))
		for k := range c {
			c[k] += value * cosines[k*(2*j+1)%len(cosines)] * 2 / fitNodes
		}
	}
	c[0] /= 2
	floor := max(tolerance, 1e-15*largest)
	for len(c) > 2 && math.Abs(c[len(c)-1]) < floor {
		c = c[:len(c)-1]
	}
	return c
}

// fit returns a polynomial, highest power first, that is within about the tolerance of f on [−1, 1].
func fit(f func(float64) float64, tolerance float64) []float64 {
	c := chebyshev(f, tolerance)
	n := len(c)
	// Clenshaw's recurrence on polynomials: b_k = c_k + 2t b_{k+1} − b_{k+2}, with t for 2t at k = 0.
	next, afterNext := make([]float64, n+1), make([]float64, n+1)
	for k := n - 1; k >= 0; k-- {
		factor := float64(min(k, 1) + 1)
		for i := range n {
			afterNext[i] = factor*next[i+1] - afterNext[i]
		}
		afterNext[n-1] += c[k]
		next, afterNext = afterNext, next
	}
	return next[:n]
}

// pin gives a polynomial of degree n the value at t = −1, by adding a multiple of ((1 − t)/2)ⁿ.
func pin(polynomial []float64, value float64) {
	n, there := len(polynomial)-1, 0.0
	for _, c := range polynomial {
		there = c - there
	}
	term := math.Ldexp(value-there, -n)
	for power := range polynomial {
		polynomial[n-power] += term
		term *= -float64(n-power) / float64(power+1)
	}
}

// ein returns E₁(s) + log s + γ = ∫₀ˢ (1 − e⁻ᵗ)/t dt, by a series of positive terms:
// e⁻ˢ Σ H_k sᵏ/k!, with H_k the harmonic numbers.
// It is the smooth part of the real-space Stokeslet (method.md, "The Ewald sum").
func ein(s float64) float64 {
	sum, term, harmonic := 0.0, 1.0, 0.0
	for k := 1.0; k < s+2 || term*harmonic > 1e-18*sum; k++ {
		term *= s / k
		harmonic += 1 / k
		sum += term * harmonic
	}
	return sum * math.Exp(-s)
}
