// Package quadrature integrates the Stokes layer potentials over Gauss–Legendre panels, at targets
// on a panel or arbitrarily near it.
//
// The fast sum applies the plain Gauss rule to every pair. This package gives what must be added
// to it. A panel is a polynomial γ(t), t ∈ [−1, 1], and a target z is γ(t₀) for a complex t₀. The
// kernels are then poles and a logarithm at t₀ plus terms that the plain rule integrates well, so
// the correction is the rule's error for those three singularities, which is known in closed form.
// Unlike interpolation in the plane, this does not suffer when a panel is strongly curved.
package quadrature

import (
	"math"

	"dropflow/internal/geometry/curve"
)

// Order is the number of nodes on a panel.
const Order = curve.PanelNodes

// Reals holds a number for each node of a panel.
type Reals = [Order]float64

// Vectors holds a point or a vector for each node of a panel.
type Vectors = [Order]complex128

// Rule is the Gauss–Legendre rule on [−1, 1] with the tables that follow from it. It is never
// changed once made, so threads may share it.
type Rule struct {
	Nodes, Weights Reals // the nodes ascend

	barycentric Reals        // 1/Π(t_j − t_k)
	legendre    [Order]Reals // row k maps values to the coefficient of P_k
	monomials   [Order]Reals // row k holds the coefficients of P_k
	slopes      [Order]Reals // row i maps values to the derivative at node i
	ownLog      [Order]Reals // row i is the log correction for node i, less W_i log s′_i
	nextLog     []Reals      // the same for the first nodes of an equal panel that follows
}

// NewRule computes the rule.
func NewRule() *Rule {
	r := &Rule{}
	r.Nodes, r.Weights = curve.GaussRule()
	for j, t := range r.Nodes {
		product := 1.0
		for k, other := range r.Nodes {
			if k != j {
				product *= t - other
			}
		}
		r.barycentric[j] = 1 / product
		previous, p := 0.0, 1.0
		for k := range Order {
			n := float64(k)
			r.legendre[k][j] = (n + 0.5) * r.Weights[j] * p
			previous, p = p, ((2*n+1)*t*p-n*previous)/(n+1)
		}
	}
	r.tabulateMonomials()
	for i, t := range r.Nodes {
		r.ownLog[i] = r.logError(complex(t, 0))
		if beyond := 2 + t; beyond < LogReach {
			r.nextLog = append(r.nextLog, r.logError(complex(beyond, 0)))
		}
		for j, other := range r.Nodes {
			if j != i {
				r.slopes[i][j] = r.barycentric[j] / r.barycentric[i] / (t - other)
				r.slopes[i][i] -= r.slopes[i][j]
			}
		}
	}
	return r
}

func (r *Rule) tabulateMonomials() {
	r.monomials[0][0], r.monomials[1][1] = 1, 1
	for k := 1; k+1 < Order; k++ {
		n := float64(k)
		for power := range k + 1 {
			r.monomials[k+1][power+1] += (2*n + 1) / (n + 1) * r.monomials[k][power]
			r.monomials[k+1][power] -= n / (n + 1) * r.monomials[k-1][power]
		}
	}
}

// Lagrange returns the weights that interpolate values at the nodes to t.
func (r *Rule) Lagrange(t float64) (weights Reals) {
	product := 1.0
	for j, node := range r.Nodes {
		if t == node {
			weights[j] = 1
			return weights
		}
		product *= t - node
	}
	for j, node := range r.Nodes {
		weights[j] = product * r.barycentric[j] / (t - node)
	}
	return weights
}

// Combine returns Σ weights[j]·values[j].
func Combine(weights *Reals, values *Vectors) complex128 {
	var x, y float64
	for j, w := range weights {
		x += w * real(values[j])
		y += w * imag(values[j])
	}
	return complex(x, y)
}

func transform(matrix *[Order]Reals, values *Vectors) (result Vectors) {
	for i := range matrix {
		result[i] = Combine(&matrix[i], values)
	}
	return result
}

// Derivative returns d/dt at the nodes.
func (r *Rule) Derivative(values *Vectors) Vectors { return transform(&r.slopes, values) }

// Tail returns the size of the last two Legendre coefficients, which bounds the error of interpolation.
func (r *Rule) Tail(values *Vectors) float64 {
	return math.Sqrt(square(Combine(&r.legendre[Order-1], values)) + square(Combine(&r.legendre[Order-2], values)))
}

func square(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

func conj(z complex128) complex128 { return complex(real(z), -imag(z)) }

// reciprocal is 1/z without the cost of guarding against overflow.
func reciprocal(z complex128) complex128 {
	s := 1 / square(z)
	return complex(s*real(z), -s*imag(z))
}
