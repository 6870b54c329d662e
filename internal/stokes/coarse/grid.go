package coarse

import (
	"math"
	"math/cmplx"
	"slices"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/geometry/spatial"
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/stokes/solids"
)

// grid carries the smooth, long-ranged part of the layers, as u = ∇×ψ + ∇χ + Y/V in cubic B-splines:
//
//	Δ²ψ = ∇×(φ + ∇·(μn + nμ)),    −Δχ = μ·n − its mean,    Y = Σ w (y − c)(μ·n).
//
// A sealed grain has no such sources on the grid. Its own are −∇·m, for the field m = σt on its surface with dσ/ds = −μ·n. Their flow is
// then m itself, which is left to the near kernel, and that of the force Δm. This keeps the grid's flow among grains free of
// divergence, whose errors the pressure in a bed would magnify.
//
// The unknowns are ψ and χ at each node, followed by the border: the total of μ·n, and Y/V.
type grid struct {
	nodes   [2]int
	spacing [2]float64
	area    float64
	fields  int // at a node: 2, or 1 if all solids are sealed grains, which need no χ
}

// border is the number of unknowns that belong to no node.
const border = 3

func newGrid(lattice spatial.Lattice, mesh *solids.Mesh) *grid {
	g := &grid{fields: 1, area: lattice.Area()}
	onlyGrains := !slices.ContainsFunc(mesh.Solids, func(s solids.Solid) bool { return !s.IsGrain })
	if !mesh.IsBed || !onlyGrains {
		g.fields = 2
	}
	// A few grains in a box can afford a wider near kernel, which leaves less to the grid and its errors.
	const few = 4
	spacing := mesh.Pitch
	if onlyGrains && len(mesh.Solids) <= few {
		spacing = min(lattice.Box[0], lattice.Box[1])
	}
	for axis, side := range lattice.Box {
		g.nodes[axis] = max(int(math.Round(side/spacing)), 1)
		g.spacing[axis] = side / float64(g.nodes[axis])
	}
	return g
}

func (g *grid) nodeCount() int { return g.nodes[0] * g.nodes[1] }

// node returns the number of the node at the given indices, in any period.
func (g *grid) node(i, j int) int {
	wrap := func(i, n int) int { return (i%n + n) % n }
	return wrap(i, g.nodes[0])*g.nodes[1] + wrap(j, g.nodes[1])
}

// addOperator passes the entries of L, the left-hand sides of the grid's equations, to add. Δ is the nine-point
// Laplacian. The constants in ψ and χ move nothing, and are fixed at the first node.
func (g *grid) addOperator(add func(row, column int, value float64)) {
	hx2, hy2, cell := g.spacing[0]*g.spacing[0], g.spacing[1]*g.spacing[1], g.spacing[0]*g.spacing[1]
	var laplace [3][3]float64
	var biharmonic [5][5]float64
	second, same := [3]float64{-1, 2, -1}, [3]float64{0, 1, 0}
	for k := range 9 {
		i, j := k/3, k%3
		laplace[i][j] = second[i]*same[j]/hx2 + same[i]*second[j]/hy2 - second[i]*second[j]*(1/hx2+1/hy2)/12
	}
	for k := range 81 {
		i, j, m, n := k/27, k/9%3, k/3%3, k%3
		biharmonic[i+m][j+n] += laplace[i][j] * laplace[m][n]
	}
	total := g.fields * g.nodeCount()
	for at := range g.nodeCount() {
		i, j := at/g.nodes[1], at%g.nodes[1]
		for k := range 25 {
			add(g.fields*at, g.fields*g.node(i+k/5-2, j+k%5-2), cell*biharmonic[k/5][k%5])
		}
		if g.fields == 1 {
			continue
		}
		for k := range 9 {
			add(g.fields*at+1, g.fields*g.node(i+k/3-1, j+k%3-1)+1, cell*laplace[k/3][k%3])
		}
		add(g.fields*at+1, total, 1/float64(g.nodeCount()))
	}
	add(0, 0, 1/cell)
	if g.fields > 1 {
		add(1, 1, 1)
	}
	for k := range border {
		add(total+k, total+k, 1)
	}
}

// coupling is how an element's coefficients and the grid's unknowns act on each other.
type coupling struct {
	unknowns []int
	// Both have a row for each of those unknowns. spread is Q, the right-hand sides that the coefficients give, and
	// gather is Pᵀ, the coefficients of the unknown's velocity.
	spread, gather []float64
}

// splines returns the first of the four nodes along an axis whose splines reach x, and for each
// the spline's value and three derivatives.
func (g *grid) splines(axis int, x float64) (first int, b [4][4]float64) {
	h := g.spacing[axis]
	cell := math.Floor(x / h)
	for side, t := range [2]float64{x/h - cell, 1 - (x/h - cell)} {
		sign, s := float64(1-2*side)/h, 1-t
		b[3*side] = [4]float64{s * s * s / 6, -sign * s * s / 2, s / (h * h), -sign / (h * h)}
		b[1+side] = [4]float64{2./3 - t*t + t*t*t/2, sign * (1.5*t - 2) * t, (3*t - 2) / (h * h), 3 * sign / (h * h)}
	}
	return int(cell) - 1, b
}

// couple returns an element's coupling.
func (g *grid) couple(q *quadratures) *coupling {
	c, total := &coupling{}, g.fields*g.nodeCount()
	var spread, gather []values
	rowOf := func(unknown, count int) int {
		row := slices.Index(c.unknowns, unknown)
		if row >= 0 {
			return row
		}
		for k := range count {
			c.unknowns, spread, gather = append(c.unknowns, unknown+k), append(spread, values{}), append(gather, values{})
		}
		return len(c.unknowns) - count
	}
	for k := range q.fine {
		n, p := &q.fine[k], &q.panels[k/order]
		// add couples an unknown whose right-hand side is Σ w source·q, and whose velocity is given.
		add := func(row int, source, velocity complex128) {
			for f, psi := range &n.values {
				test := curve.Scale(n.weight, cmplx.Conj(psi))
				spread[row][f] += test * source
				gather[row][f] += test * velocity
			}
		}
		flux, arm := curve.Scale(p.DoubleCoeff, n.normal), curve.Scale(1/g.area, p.Points[k%order]+p.ZeroModeOffset)
		sources := flux
		if q.isSealed {
			sources = 0
		}
		row := rowOf(total, border)
		add(row, sources, 0)
		add(row+1, curve.Scale(real(arm), sources), 1)
		add(row+2, curve.Scale(imag(arm), sources), 1i)
		left, alongX := g.splines(0, real(n.at))
		bottom, alongY := g.splines(1, imag(n.at))
		for i, x := range &alongX {
			for j, y := range &alongY {
				gradient := complex(x[1]*y[0], x[0]*y[1])
				curl, strain := -1i*gradient, complex(2*x[1]*y[1], x[0]*y[2]-x[2]*y[0])
				row = rowOf(g.fields*g.node(left+i, bottom+j), g.fields)
				add(row, curve.Scale(p.SingleCoeff, curl)-strain*cmplx.Conj(flux), curl)
				if g.fields > 1 {
					add(row+1, curve.Scale(x[0]*y[0], sources), gradient)
				}
				if q.isSealed { // the force Δm
					slope := curve.Dot(complex(x[3]*y[0]+x[1]*y[2], x[2]*y[1]+x[0]*y[3]), n.normal)
					for f, stream := range &n.stream {
						spread[row][f] += curve.Scale(n.weight*p.DoubleCoeff*slope, cmplx.Conj(stream))
					}
				}
			}
		}
	}
	c.spread, c.gather = slices.Clone(buffer.View[float64](spread)), slices.Clone(buffer.View[float64](gather))
	q.seal(c.spread)
	q.seal(c.gather)
	return c
}
