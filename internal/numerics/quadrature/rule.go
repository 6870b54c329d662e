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

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/numerics/nodal"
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
	Routines       nodal.Routines

	barycentric Reals // 1/∏(t_j − t_k)
	ones        Reals
	unit        Vectors                          // the function 1
	leading     float64                          // the coefficient of t¹⁶ in P₁₆
	legendre    [Order]Reals                     // row k maps values to the coefficient of P_k
	slopes      [Order]Reals                     // row i maps values to the derivative at node i
	ownLog      [Order]Reals                     // row i is the log correction for node i, less W_i log s′_i
	recurrence  [Order]struct{ a, b, c float64 } // P_k+1 = a t P_k − b P_k−1, and c = 1/(2k + 1)

	toSlopes   nodal.Matrix // the transpose of slopes
	toLegendre nodal.Matrix // takes values to the coefficients of the P_k
	monomials  nodal.Matrix // column k holds the coefficients of P_k
	fromPowers nodal.Matrix // row j holds the coefficients of the Lagrange polynomial L_j
	// These take s′φ to the corrections to S on the panel itself, and on equal panels next to it. The first
	// half of the latter's rows is for the panel that follows, and the second half for the one before.
	onOwn, onNeighbours nodal.Matrix
}

// NewRule computes the rule. It uses the portable routines.
func NewRule() *Rule {
	r := &Rule{leading: 1}
	for k := range r.recurrence {
		n, step := float64(k), &r.recurrence[k]
		step.a, step.b, step.c = (2*n+1)/(n+1), n/(n+1), 1/(2*n+1)
		r.leading *= step.a
	}
	r.Nodes, r.Weights = curve.GaussRule()
	for j, t := range r.Nodes {
		product := 1.0
		for k, other := range r.Nodes {
			if k != j {
				product *= t - other
			}
		}
		r.barycentric[j], r.ones[j], r.unit[j] = 1/product, 1, 1
		previous, p := 0.0, 1.0
		for k := range Order {
			n := float64(k)
			r.legendre[k][j] = (n + 0.5) * r.Weights[j] * p
			r.toLegendre[j][k] = r.legendre[k][j]
			previous, p = p, ((2*n+1)*t*p-n*previous)/(n+1)
		}
	}
	r.monomials[0][0], r.monomials[1][1] = 1, 1
	for k := 1; k+1 < Order; k++ {
		floats.AddScaled(r.monomials[k+1][:], -r.recurrence[k].b, r.monomials[k-1][:])
		floats.AddScaled(r.monomials[k+1][1:], r.recurrence[k].a, r.monomials[k][:Order-1])
	}
	for power := range r.fromPowers {
		for k := range r.legendre {
			floats.AddScaled(r.fromPowers[power][:], r.monomials[k][power], r.legendre[k][:])
		}
	}
	r.tabulateOnCurve()
	for i, t := range r.Nodes {
		for j, other := range r.Nodes {
			if j != i {
				r.slopes[i][j] = r.barycentric[j] / r.barycentric[i] / (t - other)
				r.slopes[i][i] -= r.slopes[i][j]
			}
		}
		for j, slope := range r.slopes[i] {
			r.toSlopes[j][i] = slope
		}
	}
	return r
}

// With returns a copy of the rule that uses the given routines.
func (r *Rule) With(routines nodal.Routines) *Rule {
	other := *r
	other.Routines = routines
	return &other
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

// Interpolate returns the polynomial through the values at one t, by the barycentric formula. The tiny imaginary part keeps a node off its pole.
func (r *Rule) Interpolate(values *Vectors, t float64) complex128 {
	at := complex(t, 1e-30)
	sum := func(values *Vectors) complex128 {
		return r.Routines.SimplePoles(&r.Nodes, &r.barycentric, &r.ones, values, at)
	}
	return sum(values) * reciprocal(sum(&r.unit))
}

// Derivative returns d/dt at the nodes.
func (r *Rule) Derivative(values *Vectors) (slopes Vectors) {
	r.Routines.AddProduct(&slopes, &r.toSlopes, values)
	return slopes
}

// RealDerivative sets dst, which must be another array, to the derivative in t of a real function.
func (r *Rule) RealDerivative(dst, values *Reals) { r.Routines.RealProduct(dst, &r.toSlopes, values) }

// Antiderivative returns ∫ from −1 to each node, and to 1, of the polynomial through the values.
func (r *Rule) Antiderivative(values *Vectors) (partial Vectors, whole complex128) {
	var series Vectors
	r.Routines.AddProduct(&series, &r.toLegendre, values)
	for j, t := range r.Nodes {
		// ∫ P_k = (P_k+1 − P_k−1)/(2k + 1) for k > 0.
		partial[j] = curve.Scale(t+1, series[0])
		before, p := 1.0, t
		for k := 1; k < Order; k++ {
			step := &r.recurrence[k]
			next := step.a*t*p - step.b*before
			partial[j] += curve.Scale(step.c*(next-before), series[k])
			before, p = p, next
		}
	}
	return partial, 2 * series[0]
}

// FromMoments returns the weights at the nodes of the linear functional that takes tᵏ to moments[k].
func (r *Rule) FromMoments(moments *Reals) (weights Reals) {
	r.Routines.RealProduct(&weights, &r.fromPowers, moments)
	return weights
}

// Tail returns the size of the last two Legendre coefficients, which bounds the error of interpolation.
func (r *Rule) Tail(values *Vectors) float64 {
	return math.Sqrt(square(r.Routines.Combine(&r.legendre[Order-1], values)) + square(r.Routines.Combine(&r.legendre[Order-2], values)))
}

func square(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

// reciprocal is 1/z without the cost of guarding against overflow.
func reciprocal(z complex128) complex128 {
	s := 1 / square(z)
	return complex(s*real(z), -s*imag(z))
}
