// Package symbol inverts, approximately, operators on a closed curve that are known by what they do to short waves.
package symbol

import (
	"math"
	"slices"

	"dropflow/internal/geometry/curve"
)

// A Symbol is the factor a₀ + a₁|k|/(1 + a₃|k|) + a₂k² by which an operator multiplies a short wave exp(ikα) near one point.
type Symbol [4]float64

func (a Symbol) at(k float64) float64 { return a[0] + k*(a[1]/(1+k*a[3])+k*a[2]) }

// Inverse approximates the inverse of an operator whose symbol varies round a drop, as it does on a graded mesh.
// A partition of unity divides a function among a few levels of like symbols, and each is inverted by a Fourier transform.
type Inverse struct{ windows, gains [][]float64 }

// NewInverse takes the symbol at each point. The operator is c alone on the waves that the filter, with the given
// gains, removes.
func NewInverse(symbols []Symbol, c float64, filter []float64) (inverse Inverse) {
	const longWave, levelRatio, mostLevels = 2, 3, 8
	// A point's level goes by how much its symbol grows from a long wave to a short one.
	n := len(symbols)
	growth := make([]float64, n)
	for j, a := range symbols {
		growth[j] = math.Log(a.at(float64(n)/4) / a.at(longWave))
	}
	least, span := slices.Min(growth), slices.Max(growth)-slices.Min(growth)
	levels := min(1+int(span/math.Log(levelRatio)+0.6), mostLevels)
	for level := range levels {
		centre, width := least+span/2, math.Inf(1)
		if levels > 1 {
			width = span / float64(levels-1)
			centre = least + float64(level)*width
		}
		window, typical := make([]float64, n), 0
		for j, a := range symbols {
			window[j] = max(1-math.Abs(growth[j]-centre)/width, 0) / a.at(longWave)
			if math.Abs(growth[j]-centre) < math.Abs(growth[typical]-centre) {
				typical = j
			}
		}
		a, gains := symbols[typical], make([]float64, len(filter))
		for k, passed := range filter {
			gains[k] = a.at(longWave) / (passed*a.at(max(float64(k), 1)) + (1-passed)*c)
		}
		inverse.windows, inverse.gains = append(inverse.windows, window), append(inverse.gains, gains)
	}
	return inverse
}

// Apply returns the inverse of a real function.
func (s Inverse) Apply(w *curve.Workspace, values []complex128) []complex128 {
	n := len(values)
	sum, part := w.Zeros(n), w.Zeros(n)
	sawtooth := 0.0 // the mode n/2, which a series drops
	for level, window := range s.windows {
		for j, v := range values {
			part[j] = complex(window[j]*real(v), 0)
		}
		for j := 0; j < n; j += 2 {
			sawtooth += real(part[j]-part[j+1]) * s.gains[level][n/2] / float64(n)
		}
		modes := w.Coefficients(part)
		ApplyGains(modes, s.gains[level])
		for k, c := range modes {
			sum[k] += c
		}
	}
	result := w.Samples(sum, n, 0)
	for j := 0; j < n; j += 2 {
		result[j], result[j+1] = result[j]+complex(sawtooth, 0), result[j+1]-complex(sawtooth, 0)
	}
	return result
}

// ApplyGains multiplies each mode of a series by the gain for its |k|, which is 0 beyond those given.
func ApplyGains(modes []complex128, gains []float64) {
	n := len(modes)
	modes[0] = curve.Scale(gains[0], modes[0])
	if len(gains) <= n/2 {
		clear(modes[len(gains) : n-len(gains)+1])
	}
	for k := 1; k < min(len(gains), (n+1)/2); k++ {
		modes[k], modes[n-k] = curve.Scale(gains[k], modes[k]), curve.Scale(gains[k], modes[n-k])
	}
}
