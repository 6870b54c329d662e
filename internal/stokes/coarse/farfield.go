package coarse

import (
	"math"
	"slices"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/numerics/dissection"
	"dropflow/internal/ranks/collectives"
	"dropflow/internal/stokes/layers"
	"dropflow/parallel"
)

// farField is the coarse functions' effect on each other beyond a few heights of a long channel, where
// the flow depends on x alone (method.md, "The linear solve"). With g the periodic solution of −H g″ = δ − 1/L
// that has mean zero,
//
//	u₁ = g′ ∗ (μ·n) + Y₁/V,    u₂ = g ∗ φ₂ + g′ ∗ (μ₁n₂ + μ₂n₁) + Y₂/V.
//
// As a matrix that is dense. It is written instead with more unknowns, which keeps the coarse system
// banded: on a grid in x, the solution of Poisson's equation that is zero at the ends and the running
// sum of μ·n; and four sums over the whole channel, which make those periodic.
type farField struct {
	order int   // the number of all unknowns
	place []int // where the coarse coefficients are among them
	// segments is where the runs of unknowns end that couple only to the next run, and to the four sums.
	segments []int
	// With a the added unknowns and c the coefficients, chain·a = sources·c and F_far c = effects·a.
	chain, sources, effects []entry
	chainSolver             *dissection.Solver // with the identity on the coefficients
}

type entry struct {
	row, column int
	value       float64
}

// moments are those of one real coarse function q about its centre, in powers of s = x − centre.
type moments struct {
	along, across [3]float64 // Σ w q₁ sᵏ and Σ w q₂ sᵏ
	force         [3]float64 // Σ w φ₂ sᵏ
	shear, source [3]float64 // Σ w (μ₁n₂ + μ₂n₁) sᵏ and Σ w (μ·n) sᵏ
	zeroMode      complex128 // Y
}

func noFarField(coefficients int) *farField {
	return &farField{order: coefficients, place: counting(coefficients), segments: []int{coefficients}}
}

func counting(n int) []int {
	numbers := make([]int, n)
	for k := range numbers {
		numbers[k] = k
	}
	return numbers
}

// coefficientSegments returns the ends of the segments among the coefficients alone.
func (f *farField) coefficientSegments() []int {
	ends := make([]int, len(f.segments))
	for s, end := range f.segments {
		ends[s], _ = slices.BinarySearch(f.place, end)
	}
	return ends
}

// grid is the cells of the far field, and where its unknowns are.
type grid struct {
	length, height, cell                 float64
	value, flux                          []int // by the node at the left of each cell
	totalForce, level, totalFlux, offset int
}

// newFarField returns the far field of functions that also act on each other directly, within the reach. It is
// collective.
func newFarField(l *layers.Potentials, b *basis, functions []nodalFunction, reach float64) *farField {
	length, height := l.Problem.Box[0], l.Problem.Box[1]
	cells := int(math.Ceil(length / height))
	f, g := &farField{}, grid{length: length, height: height, cell: length / float64(cells)}
	cellOf := func(function int) int { return min(int(b.centres[function]/g.cell), cells-1) }
	next := func() int { f.order++; return f.order - 1 }
	segments := max(cells/int(math.Ceil(reach/g.cell)), 1)
	for k := range cells {
		g.value, g.flux = append(g.value, next()), append(g.flux, next())
		for len(f.place) < 2*len(b.centres) && cellOf(len(f.place)/2) == k {
			f.place = append(f.place, next())
		}
		if _, end := collectives.Share(cells, segments, len(f.segments)); k+1 == end {
			f.segments = append(f.segments, f.order)
		}
	}
	g.totalForce, g.level, g.totalFlux, g.offset = next(), next(), next(), next()
	f.addChain(&g)
	for k, m := range findMoments(l, b, functions) {
		f.addFunction(&g, f.place[k], cellOf(k/2), b.centres[k/2], m)
	}
	chain := dissection.New(f.order, f.segments)
	for _, e := range f.chain {
		chain.Add(e.row, e.column, e.value)
	}
	for _, at := range f.place {
		chain.Add(at, at, 1)
	}
	chain.Factor() // it is triangular or positive definite
	f.chainSolver = chain.Solver(parallel.Single(), counting(f.order))
	return f
}

func (f *farField) addChain(g *grid) {
	for _, at := range append([]int{g.value[0], g.totalForce, g.level, g.totalFlux, g.offset}, g.flux...) {
		f.chain = append(f.chain, entry{at, at, 1})
	}
	for k := 1; k < len(g.value); k++ {
		f.chain = append(f.chain, entry{g.flux[k], g.flux[k-1], -1}, entry{g.value[k], g.value[k], 2 / g.cell})
		if k > 1 {
			f.chain = append(f.chain, entry{g.value[k], g.value[k-1], -1 / g.cell}, entry{g.value[k-1], g.value[k], -1 / g.cell})
		}
	}
}

// addFunction couples the coefficient at the given place, of a function centred at x in cell k, to the
// grid. Linear interpolation is exact outside that cell, and H g(x − y) is the Green's function with
// zero ends plus β(x) + β(y) + L/12, where β = x (x − L)/2L.
func (f *farField) addFunction(g *grid, at, k int, x float64, m moments) {
	length, height, area := g.length, g.height, g.length*g.height
	couple := func(unknown int, source, effect float64) {
		f.sources, f.effects = append(f.sources, entry{unknown, at, source}), append(f.effects, entry{at, unknown, effect})
	}
	share, beta, slope := x/g.cell-float64(k), x*(x-length)/(2*length), x/length-0.5
	source, effect := share*m.force[0]+(m.force[1]-m.shear[0])/g.cell, share*m.across[0]+m.across[1]/g.cell
	if k > 0 {
		couple(g.value[k], (m.force[0]-source)/height, m.across[0]-effect)
	}
	if k+1 < len(g.value) {
		couple(g.value[k+1], source/height, effect)
		couple(g.flux[k+1], m.source[0], 0)
	}
	couple(g.flux[k], 0, -m.along[0]/height)
	withBeta := func(m [3]float64) float64 { return beta*m[0] + slope*m[1] + m[2]/(2*length) }
	couple(g.totalForce, m.force[0], withBeta(m.across)/height)
	couple(g.level, (withBeta(m.force)+length/12*m.force[0]-slope*m.shear[0]-m.shear[1]/length)/height+imag(m.zeroMode)/area, m.across[0])
	couple(g.totalFlux, m.source[0], (x*m.along[0]+m.along[1])/area)
	couple(g.offset, (-slope*m.source[0]-m.source[1]/length)/height+real(m.zeroMode)/area, m.along[0])
}

// findMoments returns the moments of the real and the imaginary part of each function. It is collective.
func findMoments(l *layers.Potentials, b *basis, functions []nodalFunction) []moments {
	const size = 17
	sums := make([]float64, 2*size*len(b.centres))
	for k := range functions {
		s, p := &functions[k], &l.Panels[functions[k].panel]
		for j, psi := range &s.values {
			offset := math.Remainder(real(p.Points[j])-b.centres[s.function], l.Problem.Box[0])
			for part, q := range [...]complex128{psi, 1i * psi} {
				q = curve.Scale(l.Weights[s.panel*order+j], q)
				sum, source := sums[(2*s.function+part)*size:], p.DoubleCoeff*curve.Dot(q, p.Normal(j))
				for i, v := range [...]float64{real(q), imag(q), p.SingleCoeff * imag(q), p.DoubleCoeff * imag(q*p.Normal(j)), source} {
					sum[3*i], sum[3*i+1], sum[3*i+2] = sum[3*i]+v, sum[3*i+1]+v*offset, sum[3*i+2]+v*offset*offset
				}
				sum[15], sum[16] = sum[15]+source*real(p.Points[j]+p.ZeroModeOffset), sum[16]+source*imag(p.Points[j]+p.ZeroModeOffset)
			}
		}
	}
	l.Comm.Sum(sums)
	all := make([]moments, 2*len(b.centres))
	for k := range all {
		s := sums[k*size:]
		all[k] = moments{[3]float64(s), [3]float64(s[3:]), [3]float64(s[6:]), [3]float64(s[9:]), [3]float64(s[12:]), complex(s[15], s[16])}
	}
	return all
}

// addTo adds the far field to the coarse system.
func (f *farField) addTo(system *dissection.Matrix) {
	for _, e := range f.chain {
		system.Add(e.row, e.column, e.value)
	}
	for _, entries := range [][]entry{f.sources, f.effects} {
		for _, e := range entries {
			system.Add(e.row, e.column, -e.value)
		}
	}
}

// subtract takes F_far·coefficients from rows.
func (f *farField) subtract(rows, coefficients []float64) {
	if f.chainSolver == nil {
		return
	}
	given, added := make([]float64, f.order), make([]float64, f.order)
	for k, at := range f.place {
		given[at] = coefficients[k]
	}
	for _, e := range f.sources {
		added[e.row] += e.value * given[e.column]
	}
	f.chainSolver.Solve(added)
	clear(given)
	for _, e := range f.effects {
		given[e.row] += e.value * added[e.column]
	}
	for k, at := range f.place {
		rows[k] -= given[at]
	}
}
