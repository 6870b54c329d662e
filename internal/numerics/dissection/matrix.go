// Package dissection solves sparse linear systems by block elimination, in an order of nested dissection
// that the caller gives.
//
// A rank that gives and wants values at a few unknowns needs only their paths to the last separator, so its work in a
// solve is a small part of the whole. A poor order costs time, not accuracy: a dense matrix is one group.
package dissection

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"

	"dropflow/internal/ranks/collectives"
	"dropflow/parallel"
)

const (
	// tileSize bounds the dense blocks, so that they stay in cache and a large group may be sparse.
	tileSize = 64
	// negligible is a multiplier that has decayed with distance. Dropping it shortens the paths, and
	// spares the processor subnormal numbers.
	negligible = 1e-40
)

type block = blas64.General

// tile is a run of unknowns. Once factored it holds the inverse of its pivot, and its links to later tiles.
type tile struct {
	lo, hi  int
	row     map[int]block // by the tile of the columns; the pattern is symmetric
	inverse block
	links   []link
}

// link is the multipliers between two tiles: A₂₁ A₁₁⁻¹ and A₁₁⁻¹ A₁₂.
type link struct {
	to           int
	lower, upper block
}

// Matrix is a square matrix and, once factored, its block LU factors.
type Matrix struct {
	tiles  []tile // in the order of elimination
	place  []int  // by unknown, its turn in that order
	tileOf []int  // by unknown
}

// New returns a zero matrix whose unknowns are eliminated group by group. The groups hold each unknown once.
func New(groups [][]int) *Matrix {
	unknowns := slices.Concat(groups...)
	m, start := &Matrix{place: make([]int, len(unknowns)), tileOf: make([]int, len(unknowns))}, 0
	for _, group := range groups {
		parts := (len(group) + tileSize - 1) / tileSize
		for part := range parts {
			lo, hi := collectives.Share(len(group), parts, part)
			for k := start + lo; k < start+hi; k++ {
				m.place[unknowns[k]], m.tileOf[unknowns[k]] = k, len(m.tiles)
			}
			m.tiles = append(m.tiles, tile{lo: start + lo, hi: start + hi, row: map[int]block{}})
		}
		start += len(group)
	}
	return m
}

// Add adds value to entry (i, j).
func (m *Matrix) Add(i, j int, value float64) {
	if value != 0 {
		s, t := m.tileOf[i], m.tileOf[j]
		b := m.block(s, t)
		b.Data[(m.place[i]-m.tiles[s].lo)*b.Stride+m.place[j]-m.tiles[t].lo] += value
	}
}

// block returns the entries between two tiles, and makes room for them if there is none.
func (m *Matrix) block(s, t int) block {
	first, second := &m.tiles[s], &m.tiles[t]
	b, found := first.row[t]
	if !found {
		b = zeros(first.hi-first.lo, second.hi-second.lo)
		second.row[s], first.row[t] = zeros(b.Cols, b.Rows), b
	}
	return b
}

func zeros(rows, columns int) block {
	return block{Rows: rows, Cols: columns, Stride: columns, Data: make([]float64, rows*columns)}
}

// Factor replaces rank 0's matrix by its factors, of which the other ranks later fetch what they need. It pivots only within tiles, which suits
// a matrix whose symmetric part is positive, and reports whether every pivot had a finite inverse. Now and then it tells
// report what part of the tiles is done, and gives up if that returns an error, as it then must on all ranks. It is collective.
func (m *Matrix) Factor(comm *parallel.Comm, report func(done float64) error) (regular bool, err error) {
	const tilesPerReport = 8
	regular = true
	for k := range m.tiles {
		if k%tilesPerReport == 0 {
			if err := report(float64(k) / float64(len(m.tiles))); err != nil {
				return false, err
			}
		}
		regular = regular && (comm.Rank() > 0 || m.eliminate(k))
	}
	if collectives.Any(comm, !regular) {
		return false, nil
	}
	return true, m.sharePattern(comm)
}

// eliminate factors tile k, and reports whether its pivot has an inverse.
func (m *Matrix) eliminate(k int) bool {
	t := &m.tiles[k]
	if t.inverse = m.block(k, k); !invert(t.inverse) {
		return false
	}
	for _, j := range slices.Sorted(maps.Keys(t.row)) {
		if j > k {
			l := link{j, product(m.tiles[j].row[k], t.inverse), product(t.inverse, t.row[j])}
			delete(m.tiles[j].row, k)
			if left := flush(l.lower) + flush(l.upper); left > 0 {
				t.links = append(t.links, l)
			}
		}
	}
	for _, down := range t.links {
		for _, across := range t.links {
			blas64.Gemm(blas.NoTrans, blas.NoTrans, -1, down.lower, t.row[across.to], 1, m.block(down.to, across.to))
		}
	}
	t.row = nil
	return true
}

func invert(b block) bool {
	pivots, work := make([]int, b.Rows), make([]float64, b.Rows)
	return lapack64.Getrf(b, pivots) && lapack64.Getri(b, pivots, work, len(work)) && floats.Norm(b.Data, 1) <= math.MaxFloat64
}

func product(a, b block) block {
	c := zeros(a.Rows, b.Cols)
	blas64.Gemm(blas.NoTrans, blas.NoTrans, 1, a, b, 0, c)
	return c
}

// flush clears the negligible entries, and returns how many others there are.
func flush(b block) (left int) {
	for i, v := range b.Data {
		if math.Abs(v) < negligible {
			b.Data[i] = 0
		} else {
			left++
		}
	}
	return left
}
