package curve

import (
	"math"
	"sort"
)

// Antiderivative returns the samples of the periodic function of mean zero whose derivative is
// the given function less its mean.
func (w *Workspace) Antiderivative(samples []complex128) []complex128 {
	return w.Samples(integrate(w.Coefficients(samples)), len(samples), 0)
}

// integrate replaces a series, less its mean, by its integral.
func integrate(coefficients []complex128) []complex128 {
	coefficients[0] = 0
	for j := 1; j < len(coefficients); j++ {
		coefficients[j] = Scale(1/float64(Wavenumber(j, len(coefficients))), Normal(coefficients[j]))
	}
	return coefficients
}

// Divide returns the parameters in [0, 2π) at which ∫ density dα, from 0, reaches the given
// fractions of its total. The density is positive, and fractions are taken modulo 1.
func (w *Workspace) Divide(density, fractions []float64) []float64 {
	coefficients := w.Coefficients(Complex(density))
	mean := real(coefficients[0])
	integral := w.interpolant(integrate(coefficients), complex(mean, 0))
	alphas := make([]float64, len(fractions))
	for j, fraction := range fractions {
		if fraction -= math.Floor(fraction); fraction > 0 {
			alpha := integral.invert(real(integral.fine[0][0]) + 2*math.Pi*mean*fraction)
			alphas[j] = min(max(alpha, 0), math.Nextafter(2*math.Pi, 0))
		}
	}
	return alphas
}

// invert returns the parameter at which an increasing real function takes the value goal.
func (p *Interpolant) invert(goal float64) float64 {
	cell := 2 * math.Pi / float64(len(p.fine))
	hi := cell * float64(sort.Search(len(p.fine), func(i int) bool {
		return real(p.fine[i][0])+real(p.slope)*cell*float64(i) > goal
	}))
	alpha := hi - cell/2
	for range 8 { // Halley's method, kept near the bracketing cell
		f, df, ddf := p.At(alpha)
		step := (real(f) - goal) / real(df)
		step /= max(1-step*real(ddf)/(2*real(df)), 0.5)
		alpha = min(max(alpha-step, hi-1.5*cell), hi+0.5*cell)
		if math.Abs(step) < 1e-5*cell {
			break
		}
	}
	return alpha
}
