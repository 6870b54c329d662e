package curve

import "math"

// Scale returns s·z.
func Scale(s float64, z complex128) complex128 { return complex(s*real(z), s*imag(z)) }

// Dot returns the scalar product of two points taken as vectors.
func Dot(a, b complex128) float64 { return real(a)*real(b) + imag(a)*imag(b) }

// Cross returns a₁b₂ − a₂b₁.
func Cross(a, b complex128) float64 { return real(a)*imag(b) - imag(a)*real(b) }

// Abs returns |z|, without the cost of guarding against overflow.
func Abs(z complex128) float64 { return math.Sqrt(Dot(z, z)) }

// Normal returns −i t, the normal into the bulk for the tangent t.
func Normal(t complex128) complex128 { return complex(imag(t), -real(t)) }

// Complex returns real samples as complex ones.
func Complex(x []float64) []complex128 {
	z := make([]complex128, len(x))
	for j, v := range x {
		z[j] = complex(v, 0)
	}
	return z
}

// Real returns the real parts.
func Real(z []complex128) []float64 {
	x := make([]float64, len(z))
	for j, v := range z {
		x[j] = real(v)
	}
	return x
}
