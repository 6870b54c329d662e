// Package skyline factors matrices that are banded but for a few long rows and columns, as those of
// a periodic chain with some global unknowns are. Time and memory follow the profile, so a dense
// matrix is simply the widest case.
package skyline

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Matrix is a square matrix and, once factored, its LU factors.
type Matrix struct {
	diagonal []float64
	// lower[i][d] is entry (i, i−1−d) and upper[j][d] entry (j−1−d, j).
	lower, upper [][]float64
}

// New returns the zero matrix of order n.
func New(n int) *Matrix {
	return &Matrix{make([]float64, n), make([][]float64, n), make([][]float64, n)}
}

// Add adds value to entry (i, j).
func (m *Matrix) Add(i, j int, value float64) {
	switch {
	case value == 0:
	case i == j:
		m.diagonal[i] += value
	case i > j:
		addAt(&m.lower[i], i-j-1, value)
	default:
		addAt(&m.upper[j], j-i-1, value)
	}
}

func addAt(line *[]float64, d int, value float64) {
	if missing := d + 1 - len(*line); missing > 0 {
		*line = append(*line, make([]float64, missing)...)
	}
	(*line)[d] += value
}

// Factor replaces the matrix by its factors. It does not pivot, which suits a matrix whose symmetric
// part is positive, and reports whether every pivot was finite and not zero.
func (m *Matrix) Factor() bool {
	for i := range m.diagonal {
		row, column := m.lower[i], m.upper[i]
		for d := len(column) - 1; d >= 0; d-- {
			column[d] -= overlap(m.lower[i-1-d], column[d+1:])
		}
		for d := len(row) - 1; d >= 0; d-- {
			row[d] = (row[d] - overlap(row[d+1:], m.upper[i-1-d])) / m.diagonal[i-1-d]
		}
		flush(row)
		flush(column)
		m.diagonal[i] -= overlap(row, column)
		if pivot := math.Abs(m.diagonal[i]); !(pivot > 0 && pivot <= math.MaxFloat64) {
			return false
		}
	}
	return true
}

// flush clears fill that has decayed along the chain, before it slows the processor as subnormal numbers.
func flush(line []float64) {
	for d, v := range line {
		if math.Abs(v) < 1e-100 {
			line[d] = 0
		}
	}
}

func overlap(a, b []float64) float64 {
	n := min(len(a), len(b))
	return floats.Dot(a[:n], b[:n])
}

// Solve replaces x by the factored matrix's inverse times x.
func (m *Matrix) Solve(x []float64) {
	last := len(x) - 1
	slices.Reverse(x) // so that it runs the way the rows and columns are stored
	for i, row := range m.lower {
		x[last-i] -= overlap(row, x[last-i+1:])
	}
	for j := last; j >= 0; j-- {
		x[last-j] /= m.diagonal[j]
		floats.AddScaled(x[last-j+1:][:len(m.upper[j])], -x[last-j], m.upper[j])
	}
	slices.Reverse(x)
}
