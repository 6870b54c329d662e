package krylov

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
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
// ‖b − b₀ − Σ c_j (b_j − b₀)‖² + (noise·‖b‖)² ‖c‖².
func Extrapolate(b *Sketch, past []Sketch, noise float64) []float64 {
	if len(past) == 0 {
		return nil
	}
	n, weights := len(past)-1, make([]float64, len(past))
	weights[0] = 1
	penalty := noise * floats.Norm(b[:], 2)
	if n == 0 || !(penalty > 0) {
		return weights
	}
	// The matrix is held transposed, so that LAPACK's reflections run along its rows.
	transposed, wanted := mat.NewDense(n, SketchSize+n, nil), mat.NewDense(SketchSize+n, 1, nil).RawMatrix()
	for j := range n {
		floats.SubTo(transposed.RawRowView(j)[:SketchSize], past[j+1][:], past[0][:])
		transposed.Set(j, SketchSize+j, penalty)
	}
	floats.SubTo(wanted.Data[:SketchSize], b[:], past[0][:])
	work := make([]float64, 2*n)
	if lapack64.Gels(blas.Trans, transposed.RawMatrix(), wanted, work, len(work)) {
		copy(weights[1:], wanted.Data)
		weights[0] -= floats.Sum(weights[1:])
	}
	return weights
}
