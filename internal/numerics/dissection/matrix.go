// Package dissection solves linear systems whose unknowns lie round a ring, by nested dissection.
//
// The ring is cut into segments, which couple to their neighbours and to a few unknowns of a border. Every
// second segment is eliminated, then every second of the rest, and so on. A rank that gives and wants values
// in a few segments then needs only their paths to the root, so its work grows as the logarithm of the order.
// Other couplings cost time, not accuracy: a dense matrix is a ring of one segment.
package dissection

import (
	"cmp"
	"maps"
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"

	"dropflow/internal/ranks/collectives"
)

const (
	// tileSize bounds the dense blocks, so that they stay in cache and a long segment may be sparse.
	tileSize = 64
	// negligible is a multiplier that has decayed along the ring. Dropping it shortens the paths, and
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
	tileOf []int  // by unknown
}

// New returns the zero matrix of the given order. Its segments end before the given unknowns, in
// ascending order, and those after the last are the border.
func New(order int, ends []int) *Matrix {
	bounds, turns := slices.Concat([]int{0}, ends, []int{order}), make([]int, len(ends))
	for s := range turns {
		turns[s] = s
	}
	slices.SortStableFunc(turns, func(s, t int) int { return cmp.Compare(bits.TrailingZeros(uint(s)), bits.TrailingZeros(uint(t))) })
	m := &Matrix{tileOf: make([]int, order)}
	for _, s := range append(turns, len(ends)) {
		size := bounds[s+1] - bounds[s]
		parts := (size + tileSize - 1) / tileSize
		for part := range parts {
			lo, hi := collectives.Share(size, parts, part)
			t := tile{lo: bounds[s] + lo, hi: bounds[s] + hi, row: map[int]block{}}
			for i := t.lo; i < t.hi; i++ {
				m.tileOf[i] = len(m.tiles)
			}
			m.tiles = append(m.tiles, t)
		}
	}
	return m
}

// Add adds value to entry (i, j).
func (m *Matrix) Add(i, j int, value float64) {
	if value != 0 {
		s, t := m.tileOf[i], m.tileOf[j]
		b := m.block(s, t)
		b.Data[(i-m.tiles[s].lo)*b.Stride+j-m.tiles[t].lo] += value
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

// Factor replaces the matrix by its factors. It pivots only within tiles, which suits a matrix whose
// symmetric part is positive, and reports whether every pivot had a finite inverse.
func (m *Matrix) Factor() bool {
	for k := range m.tiles {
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
	}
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
