package krylov

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// SketchSize is enough for a fit of 24 vectors to come within about 5 % of the best residual.
const SketchSize = 256

// Sketch is a random projection of a long vector that nearly keeps lengths and angles: each entry is
// added, with a random sign, to a random bucket. The sketches of a vector's parts add up to its own.
type Sketch [SketchSize]float64

// Add adds one part of a vector. The key tells the part from the others.
func (s *Sketch) Add(key uint64, part []float64) {
	const multiplier, golden = 6364136223846793005, 0x9e3779b97f4a7c15
	state := (key + 1) * golden
	state ^= state >> 29
	for _, v := range part {
		state = state*multiplier + golden
		s[state>>56] += math.Float64frombits(math.Float64bits(v) ^ state<<8&(1<<63))
	}
}

// Extrapolate returns weights, of sum 1, that combine past right-hand sides into nearly the new one,
// b. The same combination of their solutions is a good start for GMRES. With b₀ the newest, it minimises
// ‖b − b₀ − Σ c_j (b_j − b₀)‖² + (noise·‖b‖)² ‖c‖², by Gram–Schmidt.
func Extrapolate(b *Sketch, past []*Sketch, noise float64) []float64 {
	n, weights := len(past)-1, make([]float64, len(past))
	weights[0] = 1
	penalty := noise * floats.Norm(b[:], 2)
	if !(penalty > 0) {
		return weights
	}
	rows := SketchSize + n
	storage, triangle := make([]float64, rows*(n+1)), make([]float64, n*(n+1))
	column := func(j int) []float64 { return storage[j*rows : (j+1)*rows] }
	for j, old := range past[1:] {
		floats.SubTo(column(j)[:SketchSize], old[:], past[0][:])
		column(j)[SketchSize+j] = penalty
	}
	floats.SubTo(column(n)[:SketchSize], b[:], past[0][:])
	for j := range n {
		q := column(j)
		square := floats.Dot(q, q)
		for k := j + 1; k <= n; k++ {
			triangle[j*(n+1)+k] = floats.Dot(q, column(k)) / square
			floats.AddScaled(column(k), -triangle[j*(n+1)+k], q)
		}
	}
	for j := n - 1; j >= 0; j-- {
		row := triangle[j*(n+1) : (j+1)*(n+1)]
		weights[j+1] = row[n] - floats.Dot(row[j+1:n], weights[j+2:])
		weights[0] -= weights[j+1]
	}
	return weights
}
