package multipole

import (
	"math"
	"math/cmplx"

	"dropflow/internal/geometry/curve"
)

// mostTerms is enough for a tolerance of 1e-15.
const mostTerms = 56

// A term is one coefficient of each of Goursat's two functions, with which
//
//	4π u = A(z) − (z − c) conj A′(z) + conj C(z)
//
// about a cell's centre c. With ζ = (z − c)/radius, term k > 0 of a multipole expansion multiplies ζ⁻ᵏ and
// term 0 multiplies log(z − c). Term k of a local expansion multiplies ζᵏ. See method.md, "The unbounded plane".
type term struct{ a, c complex128 }

// A source is a force φ, and for a stresslet the complex product μn and 2μ·n.
type source struct {
	force, product complex128
	trace          float64
}

// scale returns the length in which a cell's expansions are written.
func (c *cell) scale() float64 { return max(c.radius, 1e-150) }

// expand adds to terms the multipole expansion of a cell's sources. With r = z − y, one at y has
//
//	A = −(φ/2) log r − μn/r,    C = −conj(φ/2) log r + conj(y − c) A′ − 2μ·n/r,
//
// apart from the constant φ/2 in 4πu.
func expand(terms []term, c *cell, points []complex128, sources []source) {
	inverse := 1 / c.scale()
	for i := c.lo; i < c.hi; i++ {
		s, y := &sources[i], curve.Scale(inverse, points[i]-c.centre)
		half, dipole := curve.Scale(0.5, s.force), curve.Scale(inverse, s.product)
		terms[0].a -= half
		terms[0].c -= cmplx.Conj(half)
		pole, double := -cmplx.Conj(y)*half-complex(inverse*s.trace, 0), cmplx.Conj(y)*dipole
		before, power := complex(0, 0), complex(1, 0) // y to the k − 2 and to the k − 1
		for k := 1; k < len(terms); k++ {
			next := power * y
			logarithm := curve.Scale(1/float64(k), next)
			terms[k].a += half*logarithm - dipole*power
			terms[k].c += cmplx.Conj(half)*logarithm + pole*power + double*curve.Scale(float64(k-1), before)
			before, power = power, next
		}
	}
}

// binomials holds (l + k − 1 choose l) at [l][k], for k > 0.
type binomials [mostTerms][mostTerms]float64

func newBinomials() *binomials {
	b := new(binomials)
	for l := range b {
		b[l][1] = 1
		for k := 2; k < mostTerms; k++ {
			b[l][k] = b[l][k-1] * float64(l+k-1) / float64(k-1)
		}
	}
	return b
}

// translate adds the multipole expansion of one cell to the local expansion of another, which has as many terms.
func (b *binomials) translate(local []term, to *cell, multipole []term, from *cell) {
	var scaled [mostTerms]term
	n, way := len(local), to.centre-from.centre
	inverse := curve.Scale(1/curve.Dot(way, way), cmplx.Conj(way))
	// About the new centre, C loses conj(way) A′.
	back, ratio, power := curve.Scale(1/from.scale(), cmplx.Conj(way)), curve.Scale(from.scale(), inverse), complex(1, 0)
	for k := 1; k < n; k++ {
		slope := curve.Scale(float64(1-k), multipole[k-1].a)
		if k == 1 {
			slope = multipole[0].a
		}
		power *= ratio
		scaled[k] = term{multipole[k].a * power, (multipole[k].c - back*slope) * power}
	}
	ratio, power = curve.Scale(-to.scale(), inverse), 1
	for l := range local {
		// The imaginary part of the logarithm cancels between A and conj C.
		logarithm := -1 / float64(max(l, 1))
		if l == 0 {
			logarithm = math.Log(curve.Abs(way))
		}
		a, c := curve.Scale(logarithm, multipole[0].a), curve.Scale(logarithm, multipole[0].c)
		for k, weight := range b[l][:n] {
			a, c = a+curve.Scale(weight, scaled[k].a), c+curve.Scale(weight, scaled[k].c)
		}
		local[l].a += a * power
		local[l].c += c * power
		power *= ratio
	}
	local[0].a -= multipole[0].a // the sum of φ/2
}

// evaluate returns 4πu at a point of a cell, from its local expansion.
func evaluate(local []term, in *cell, z complex128) complex128 {
	var a, slope, c complex128
	z = curve.Scale(1/in.scale(), z-in.centre)
	for k := len(local) - 1; k >= 0; k-- {
		slope, a, c = slope*z+a, a*z+local[k].a, c*z+local[k].c
	}
	return a - z*cmplx.Conj(slope) + cmplx.Conj(c)
}

// direct returns 4πu at z, of the sources that are not at z itself. Without forces, logarithms may be nil.
func direct(z complex128, points []complex128, sources []source, logarithms []float64) (u complex128) {
	for i, y := range points {
		r, s := z-y, &sources[i]
		square := curve.Dot(r, r)
		if square == 0 {
			continue
		}
		inverse := 1 / square
		u += curve.Scale(inverse*(curve.Dot(r, s.force)-2*inverse*curve.Dot(r*r, s.product)-s.trace), r)
		if logarithms != nil {
			u -= curve.Scale(logarithms[i], s.force)
		}
	}
	return u
}
