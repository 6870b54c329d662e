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
