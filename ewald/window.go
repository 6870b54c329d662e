package ewald

import "math"

// Window is the function that spreads points onto the grid.
type Window int

const (
	// Gaussian is the paper's window, 24 nodes wide at every tolerance.
	Gaussian Window = iota
	// KaiserBessel is two nodes wider than the tolerance has digits, and so is faster. Unless Xi is given, it comes
	// with the prolate split, whose grid is half as large.
	KaiserBessel
)

// support returns P, from the table of windows in method.md, "The Ewald sum".
func (w Window) support(tolerance float64) int {
	if w == Gaussian {
		return 24
	}
	return int(math.Ceil(-math.Log10(tolerance)-0.01)) + 2
}

// oversampling is how much finer than the screening needs the grid must be, against aliasing.
// It is g in method.md, "The Ewald sum".
func (w Window) oversampling(tolerance float64) float64 {
	switch {
	case w == KaiserBessel:
		return 1.09
	case tolerance >= 0.99e-10:
		return 1.07
	}
	return 1.2
}

// sharpness is α in exp(−αx²), or β in I₀(β√(1 − x²))/I₀(β).
func (w Window) sharpness(support int) float64 {
	if w == Gaussian {
		return 0.9 * math.Pi * float64(support) / 2
	}
	return 2.2 * float64(support)
}

// shape returns the window on [−1, 1].
// Both shapes are in the table of method.md, "The Ewald sum".
func (w Window) shape(support int) func(float64) float64 {
	c := w.sharpness(support)
	if w == Gaussian {
		return func(x float64) float64 { return math.Exp(-c * x * x) }
	}
	peak := besselI0(c * c)
	return func(x float64) float64 { return besselI0(c*c*(1-x)*(1+x)) / peak }
}

// transform returns ∫ shape(x) exp(sx) dx, given s². That is negative for a wave, whose k may be up to the πP/2 that the grid holds.
func (w Window) transform(support int) func(s2 float64) float64 {
	c := w.sharpness(support)
	if w == Gaussian {
		area := math.Sqrt(math.Pi / c)
		return func(s2 float64) float64 { return area * math.Exp(s2/(4*c)) }
	}
	peak, growth := besselI0(c*c), math.Exp(c)
	return func(s2 float64) float64 {
		// sinh ν with ν = √(c² + s²), written so that rounding in ν is not magnified by c.
		nu := math.Sqrt(c*c + s2)
		rising := growth * math.Exp(s2/(c+nu))
		return (rising - 1/rising) / (nu * peak)
	}
}

// variance returns the logarithmic derivative of the transform over s, which at s = 0 is the window's variance.
func (w Window) variance(support int, s float64) float64 {
	c := w.sharpness(support)
	if w == Gaussian {
		return 1 / (2 * c)
	}
	nu := math.Hypot(c, s)
	return (1/math.Tanh(nu) - 1/nu) / nu
}

// besselI0 returns I₀(x), given x², by its series of positive terms.
func besselI0(square float64) float64 {
	sum, term := 1.0, 1.0
	for k := 1.0; term > 1e-17*sum; k++ {
		term *= square / (4 * k * k)
		sum += term
	}
	return sum
}
