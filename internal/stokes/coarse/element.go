package coarse

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/geometry/spatial"
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/stokes/boundary"
	"dropflow/internal/stokes/solids"
)

const (
	// functions is the number of coarse functions on an element. Each has a complex coefficient.
	functions = 8
	// size is the number of an element's real unknowns.
	size = 2 * functions
	// shapeTolerance is how well the panels for the integrals between elements resolve the shape.
	shapeTolerance = 1e-3
	// longestArc is in pitches of the mesh.
	longestArc = 2
)

// values holds a number for each coarse function of an element.
type values = [functions]complex128

// element is a whole solid, or an arc of a wall or of a large solid. Its functions span exp(ijα) for j = −3…4 on
// the former, and the polynomials in α on the latter. Arcs end with base panels, so any panels integrate them exactly.
type element struct {
	solid      *solids.Solid
	first, end int               // its base panels
	from, to   float64           // in α
	outline    [order]complex128 // points at equal steps of α
	bounds     spatial.Rect
}

// cutElements divides the solids and walls into elements, still without outlines.
func cutElements(mesh *solids.Mesh) []element {
	var elements []element
	for k := range mesh.Solids {
		solid := &mesh.Solids[k]
		last, perimeter := solid.First+solid.Count, solid.Measures.Perimeter
		if solid.IsGrain {
			elements = append(elements, newElement(mesh, solid.First, last))
			continue
		}
		length := perimeter / math.Ceil(perimeter/(longestArc*mesh.Pitch))
		for first, end := solid.First, solid.First; first < last; first = end {
			for sum := 0.0; end < last && (end == first || sum+mesh.Bases[end].Length/2 < length); end++ {
				sum += mesh.Bases[end].Length
			}
			elements = append(elements, newElement(mesh, first, end))
		}
	}
	return elements
}

func newElement(mesh *solids.Mesh, first, end int) element {
	return element{solid: &mesh.Solids[mesh.Bases[first].Solid], first: first, end: end, from: mesh.Bases[first].From, to: mesh.Bases[end-1].To}
}

// trace returns the element's outline.
func (e *element) trace() (outline [order]complex128) {
	for j := range outline {
		z, _, _ := e.solid.At(e.from + (e.to-e.from)*(float64(j)+0.5)/order)
		outline[j] = e.solid.Origin + z
	}
	return outline
}

// gap returns about how far the element is from another that is moved by a shift.
func (e *element) gap(other *element, shift complex128) float64 {
	least := math.Inf(1)
	for _, z := range &e.outline {
		for _, y := range &other.outline {
			if r := z - shift - y; curve.Dot(r, r) < least {
				least = curve.Dot(r, r)
			}
		}
	}
	return math.Sqrt(least)
}

// spanning returns the waves, or Legendre's polynomials, at α.
func (e *element) spanning(alpha float64) (v values) {
	if e.solid.IsGrain {
		wave := cmplx.Rect(1, alpha)
		v[0] = cmplx.Rect(1, (1-functions/2)*alpha)
		for k := 1; k < functions; k++ {
			v[k] = v[k-1] * wave
		}
		return v
	}
	t := 2*(alpha-e.from)/(e.to-e.from) - 1
	before, p := 0.0, 1.0
	for k := range v {
		n := float64(k)
		v[k], before, p = complex(p, 0), p, ((2*n+1)*t*p-n*before)/(n+1)
	}
	return v
}

// basis is an element's coarse functions, which are orthonormal in arclength.
type basis struct {
	*element
	// factor is the Cholesky factor of the spanning functions' Gram matrix, with its diagonal inverted.
	factor [functions]values
}

// at returns the functions at α.
func (b *basis) at(alpha float64) values {
	v := b.spanning(alpha)
	for k := range v {
		for m := range k {
			v[k] -= b.factor[k][m] * v[m]
		}
		v[k] *= b.factor[k][k]
	}
	return v
}

// node is a point of a quadrature rule on an element.
type node struct {
	at, normal    complex128
	alpha, weight float64
	values        values
	// stream is ∫ ψ n̄ ds for each function ψ of a sealed grain. For the coefficients c of μ, σ = −Re Σ c·stream.
	stream values
}

// quadratures is two rules on an element, for the time that its matrices are built.
type quadratures struct {
	*basis
	panels []boundary.Panel
	// fine is the panels' nodes. rough has fewer, and is good from roughFrom away.
	fine, rough []node
	roughFrom   float64
	// A grain in a bed is sealed: its net flux, whose unit vector of coefficients is outflow, is left out of the coarse space.
	isSealed bool
	outflow  values
}

func newQuadratures(env *boundary.Env, mesh *solids.Mesh, e *element) *quadratures {
	q := &quadratures{basis: &basis{element: e}, panels: mesh.Cover(nil, e.first, e.end, shapeTolerance, mesh.Pitch)}
	q.fine = make([]node, 0, order*len(q.panels))
	from, longest := e.from, 0.0
	for k := range q.panels {
		p := &q.panels[k]
		for j, t := range &env.Rule.Nodes {
			alpha := from + p.Width*(1+t)/2
			q.fine = append(q.fine, node{alpha: alpha, at: p.Points[j], normal: p.Normal(j), weight: env.Rule.Weights[j] * p.Speed[j], values: e.spanning(alpha)})
		}
		from, longest = from+p.Width, max(longest, p.Length)
	}
	q.orthonormalise()
	q.rough, q.roughFrom = q.fine, longest/2
	if e.solid.IsGrain { // by the trapezoidal rule
		q.rough = make([]node, order+2*len(q.panels))
		step := 2 * math.Pi / float64(len(q.rough))
		for j := range q.rough {
			alpha := step * float64(j)
			z, tangent, _ := e.solid.At(alpha)
			speed := curve.Abs(tangent)
			q.rough[j] = node{alpha: alpha, at: e.solid.Origin + z, normal: curve.Normal(curve.Scale(1/speed, tangent)), weight: step * speed, values: q.at(alpha)}
		}
	}
	q.isSealed = e.solid.IsGrain && mesh.IsBed
	if q.isSealed {
		q.findOutflow()
		q.findStreams()
	}
	return q
}

// findStreams integrates by Fourier series. It leaves out the constant term, which is zero without a net flux.
func (q *quadratures) findStreams() {
	highest := min(len(q.rough)/2-1, 2*order)
	for wave := -highest; wave <= highest; wave++ {
		if wave == 0 {
			continue
		}
		var term values
		for i := range q.fine {
			n := &q.fine[i]
			factor := cmplx.Rect(n.weight/(2*math.Pi*float64(wave)), -float64(wave)*n.alpha-math.Pi/2) * cmplx.Conj(n.normal)
			cmplxs.AddScaled(term[:], factor, n.values[:])
		}
		for _, nodes := range [][]node{q.fine, q.rough} {
			for i := range nodes {
				cmplxs.AddScaled(nodes[i].stream[:], cmplx.Rect(1, float64(wave)*nodes[i].alpha), term[:])
			}
		}
	}
}

func (q *quadratures) findOutflow() {
	for i := range q.fine {
		n := &q.fine[i]
		for k, psi := range &n.values {
			q.outflow[k] += curve.Scale(n.weight, cmplx.Conj(psi)*n.normal)
		}
	}
	outflow := buffer.Floats(q.outflow[:])
	floats.Scale(1/floats.Norm(outflow, 2), outflow)
}

// seal takes the net flux out of each row of coefficients. No solid has one in any iterate of GMRES, and the
// flow from a spurious one would reach across the box.
func (q *quadratures) seal(rows []float64) {
	outflow := buffer.Floats(q.outflow[:])
	for row := range slices.Chunk(rows, size) {
		floats.AddScaled(row, -floats.Dot(row, outflow), outflow)
	}
}

// orthonormalise applies Gram–Schmidt to the values at the fine nodes, and records it in the basis.
func (q *quadratures) orthonormalise() {
	for k := range functions {
		for m := range k + 1 {
			var product complex128
			for i := range q.fine {
				n := &q.fine[i]
				product += curve.Scale(n.weight, n.values[k]*cmplx.Conj(n.values[m]))
			}
			if m == k {
				product = complex(1/math.Sqrt(real(product)), 0)
			}
			q.factor[k][m] = product
			for i := range q.fine {
				if v := &q.fine[i].values; m < k {
					v[k] -= product * v[m]
				} else {
					v[k] *= product
				}
			}
		}
	}
}
