package multipole

import (
	"math"
	"math/cmplx"

	"dropflow/ewald"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/numerics/nodal"
)

// mostTerms is enough for a tolerance of 1e-15. It is a whole number of blocks, which are what the vector routines take.
const block, mostTerms = nodal.Nodes, 3 * nodal.Nodes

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

func sourceOf(s ewald.Sources, i int32) (one source) {
	if s.Force != nil {
		one.force = s.Force[i]
	}
	if s.Density != nil {
		one.product, one.trace = s.Density[i]*s.Normal[i], 2*curve.Dot(s.Density[i], s.Normal[i])
	}
	return one
}

// scale returns the length in which a cell's expansions are written.
func (c *cell) scale() float64 { return max(c.radius, 1e-100) }

// expand adds to terms the multipole expansion of a source in a cell. With r = z − y, one at y has
//
//	A = −(φ/2) log r − μn/r,    C = −conj(φ/2) log r + conj(y − c) A′ − 2μ·n/r,
//
// apart from the constant φ/2 in 4πu.
func expand(terms []term, c *cell, y complex128, s source) {
	inverse := 1 / c.scale()
	y = curve.Scale(inverse, y-c.centre)
	half, dipole := curve.Scale(0.5, s.force), curve.Scale(inverse, s.product)
	pole, double := -cmplx.Conj(y)*half-complex(inverse*s.trace, 0), cmplx.Conj(y)*dipole
	terms[0].a -= half
	terms[0].c -= cmplx.Conj(half)
	terms[1].a += half*y - dipole
	terms[1].c += cmplx.Conj(half)*y + pole
	// Each further term is y to the k − 2 times these, over k, times k − 1, or as they are.
	aOver, aPlain, cOver, cPlain, power := half*y*y, dipole*y, cmplx.Conj(half)*y*y, pole*y, complex(1, 0)
	for k, order := 2, 2.0; k < len(terms); k, order = k+1, order+1 {
		terms[k].a += power * (curve.Scale(1/order, aOver) - aPlain)
		terms[k].c += power * (curve.Scale(1/order, cOver) + cPlain + curve.Scale(order-1, double))
		power *= y
	}
}

// slope returns term k > 0 of the radius times A′, for a multipole expansion.
func slope(multipole []term, k int) complex128 {
	if k == 1 {
		return multipole[0].a
	}
	return curve.Scale(float64(1-k), multipole[k-1].a)
}

// raise adds the multipole expansion of a half to that of its cell. About a centre that has moved by some way, C loses conj(way) A′.
func raise(whole []term, to *cell, multipole []term, from *cell) {
	var storage [mostTerms]term
	moved, offset, ratio := storage[:len(whole)], curve.Scale(1/to.scale(), from.centre-to.centre), from.scale()/to.scale()
	moved[0] = multipole[0]
	for k, power := 1, ratio; k < len(moved); k, power = k+1, power*ratio {
		moved[k] = term{curve.Scale(power, multipole[k].a), curve.Scale(power, multipole[k].c)}
	}
	for i := 2; i < len(moved); i++ { // Pascal's triangle
		for k := len(moved) - 1; k >= i; k-- {
			moved[k].add(offset, moved[k-1])
		}
	}
	whole[0].add(1, moved[0])
	for k, power := 1, offset; k < len(moved); k, power = k+1, power*offset {
		moved[k].add(curve.Scale(-1/float64(k), power), moved[0])
		moved[k].c += cmplx.Conj(offset) * slope(moved, k)
		whole[k].add(1, moved[k])
	}
}

// lower adds the local expansion of a cell to that of a half.
func lower(half []term, to *cell, local []term, from *cell) {
	var storage [mostTerms]term
	moved, offset, ratio := append(storage[:0], local...), curve.Scale(1/from.scale(), to.centre-from.centre), to.scale()/from.scale()
	for k := 1; k < len(moved); k++ {
		moved[k-1].c -= cmplx.Conj(offset) * curve.Scale(float64(k), moved[k].a)
	}
	for i, power := 0, 1.0; i < len(moved); i, power = i+1, power*ratio { // Horner's rule, again and again
		for k := len(moved) - 2; k >= i; k-- {
			moved[k].add(offset, moved[k+1])
		}
		half[i].add(complex(power, 0), moved[i])
	}
}

func (t *term) add(factor complex128, other term) { t.a, t.c = t.a+factor*other.a, t.c+factor*other.c }

// A translator holds the matrix that takes term k of a multipole expansion to term l of a local one, in blocks. That is
// (l + k − 1 choose l) for k > 0, and −1/l for the logarithm.
type translator struct {
	routines nodal.Routines
	blocks   [mostTerms / block][mostTerms / block]nodal.Matrix
}

func newTranslator(routines nodal.Routines) *translator {
	t := &translator{routines: routines}
	for l := range mostTerms {
		if l > 0 {
			t.blocks[l/block][0][0][l%block] = -1 / float64(l)
		}
		for k, binomial := 1, 1.0; k < mostTerms; k, binomial = k+1, binomial*float64(l+k)/float64(k) {
			t.blocks[l/block][k/block][k%block][l%block] = binomial
		}
	}
	return t
}

// translate adds the multipole expansion of one cell to the local expansion of another.
func (t *translator) translate(local []term, to *cell, multipole []term, from *cell) {
	way := to.centre - from.centre
	inverse := curve.Scale(1/curve.Dot(way, way), cmplx.Conj(way))
	back, inward, outward := curve.Scale(1/from.scale(), cmplx.Conj(way)), curve.Scale(from.scale(), inverse), curve.Scale(-to.scale(), inverse)
	for first, outer := 0, complex(1, 0); first < len(local); first += block {
		var sumA, sumC nodal.Vectors
		for start, power := 0, complex(1, 0); start < len(multipole); start += block {
			var a, c nodal.Vectors
			for j, m := range multipole[start:min(start+block, len(multipole))] {
				if start+j > 0 {
					m.c -= back * slope(multipole, start+j)
				}
				a[j%block], c[j%block], power = m.a*power, m.c*power, power*inward
			}
			t.routines.AddProduct(&sumA, &t.blocks[first/block][start/block], &a)
			t.routines.AddProduct(&sumC, &t.blocks[first/block][start/block], &c)
		}
		for j := range min(block, len(local)-first) {
			local[first+j].add(outer, term{sumA[j], sumC[j]})
			outer *= outward
		}
	}
	// The imaginary part of the logarithm cancels between A and conj C. The constant is the sum of φ/2.
	local[0].add(complex(math.Log(curve.Dot(way, way))/2, 0), multipole[0])
	local[0].a -= multipole[0].a
}

// evaluate returns 4πu at a point of a cell, from its local expansion.
func evaluate(local []term, in *cell, z complex128) complex128 {
	var a, derivative, c complex128
	z = curve.Scale(1/in.scale(), z-in.centre)
	for k := len(local) - 1; k >= 0; k-- {
		derivative, a, c = derivative*z+a, a*z+local[k].a, c*z+local[k].c
	}
	return a - z*cmplx.Conj(derivative) + cmplx.Conj(c)
}
