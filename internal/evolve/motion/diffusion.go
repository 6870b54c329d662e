package motion

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/numerics/symbol"
)

const (
	diffusionTolerance  = 1e-14
	diffusionIterations = 200
	// nearlyUniform is the largest ratio of spacings for which the Fourier preconditioner is the better.
	nearlyUniform = 1.2
)

// diffusionRate returns ∂_α(ρ_α/s_α), the rate of the mass ρ s_α at Pe = 1.
func diffusionRate(w *curve.Workspace, speed, concentration []float64) []float64 {
	return w.RealDerivative(curve.Quotient(w.RealDerivative(concentration), speed))
}

// diffuse solves s_α ρ − c ∂_α(ρ_α/s_α) = mass for ρ, by conjugate gradients. At uniform spacing
// the preconditioner is the inverse, and one iteration is enough. Σ s_α ρ = Σ mass to rounding.
func diffuse(w *curve.Workspace, speed, mass []float64, c float64) []float64 {
	n := len(mass)
	precondition := uniformInverse(w, floats.Sum(speed)/float64(n), c)
	if slices.Max(speed) > nearlyUniform*slices.Min(speed) {
		precondition = differenceInverse(speed, c)
	}
	rho, direction, residual := make([]float64, n), make([]float64, n), slices.Clone(mass)
	goal, previous := diffusionTolerance*diffusionTolerance*floats.Dot(mass, mass), 1.0
	for i := 0; i < diffusionIterations && floats.Dot(residual, residual) > goal; i++ {
		correction := precondition(residual)
		size := floats.Dot(residual, correction)
		for j := range direction {
			direction[j] = correction[j] + size/previous*direction[j]
		}
		image := diffusionRate(w, speed, direction)
		for j := range image {
			image[j] = speed[j]*direction[j] - c*image[j]
		}
		length := size / floats.Dot(direction, image)
		for j := range rho {
			rho[j] += length * direction[j]
			residual[j] -= length * image[j]
		}
		previous = size
	}
	missing := (floats.Sum(mass) - floats.Dot(speed, rho)) / floats.Sum(speed)
	for j := range rho {
		rho[j] += missing
	}
	return rho
}

// uniformInverse returns the inverse of the operator for a constant speed, which is diagonal in Fourier modes.
func uniformInverse(w *curve.Workspace, speed, c float64) func([]float64) []float64 {
	return func(mass []float64) []float64 {
		n := float64(len(mass))
		// Mode n/2, which a series drops and derivatives do not see, is just divided by the speed.
		modes := w.Weighted(w.Coefficients(curve.Complex(mass)), func(waves float64) float64 {
			return 1 / (speed + c*waves*waves*n*n/speed)
		})
		rho, sawtooth := curve.Real(w.Samples(modes, len(mass), 0)), 0.0
		for j := 0; j < len(mass); j += 2 {
			sawtooth += (mass[j] - mass[j+1]) / (n * speed)
		}
		for j := 0; j < len(mass); j += 2 {
			rho[j], rho[j+1] = rho[j]+sawtooth, rho[j+1]-sawtooth
		}
		return rho
	}
}

// differenceInverse returns the inverse of the operator in finite differences.
func differenceInverse(speed []float64, c float64) func([]float64) []float64 {
	form := symbol.NewDifferenceForm(speed, arclengthLinks(speed, c))
	return func(mass []float64) []float64 {
		x := slices.Clone(mass)
		form.Solve(x)
		return x
	}
}

// arclengthLinks returns the links with which a [symbol.DifferenceForm] stands for −c ∂_α(∂_α/s_α).
func arclengthLinks(speed []float64, c float64) []float64 {
	n := len(speed)
	step, links := 2*math.Pi/float64(n), make([]float64, n)
	for j := range links {
		links[j] = 2 * c / (step * step * (speed[j] + speed[(j+1)%n]))
	}
	return links
}
