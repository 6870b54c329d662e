package model

import "math"

// Matrix is a linear map of the plane.
type Matrix [2][2]float64

// Shear returns the matrix that takes (x, y) to (amount·y, 0).
func Shear(amount float64) Matrix { return Matrix{{0, amount}} }

// Apply returns m·z.
func (m Matrix) Apply(z complex128) complex128 {
	return complex(m[0][0]*real(z)+m[0][1]*imag(z), m[1][0]*real(z)+m[1][1]*imag(z))
}

// Times returns the product m·n.
func (m Matrix) Times(n Matrix) (product Matrix) {
	for i := range m {
		for j := range m {
			product[i][j] = m[i][0]*n[0][j] + m[i][1]*n[1][j]
		}
	}
	return product
}

// Plus returns m + factor·n.
func (m Matrix) Plus(factor float64, n Matrix) Matrix {
	for i := range m {
		for j := range m {
			m[i][j] += factor * n[i][j]
		}
	}
	return m
}

// Norm returns the largest size of an entry.
func (m Matrix) Norm() float64 {
	return max(math.Abs(m[0][0]), math.Abs(m[0][1]), math.Abs(m[1][0]), math.Abs(m[1][1]))
}
