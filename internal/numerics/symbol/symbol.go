// Package symbol inverts, approximately, operators on a closed curve that are known by what they do to short waves.
package symbol

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/numerics/buffer"
)

// A Symbol is the factor a₀ + a₁|k|/(1 + a₃|k|) + a₂k² by which an operator multiplies a short wave exp(ikα) near one point.
type Symbol [4]float64

func (a Symbol) at(k float64) float64 { return a[0] + k*(a[1]/(1+k*a[3])+k*a[2]) }

// Inverse approximates the inverse of an operator whose symbol varies round a drop, as it does on a graded mesh.
// A partition of unity divides a function among a few levels of like symbols, and each is inverted by a Fourier transform.
type Inverse struct{ windows, gains [][]float64 } // by level

// NewInverse takes the symbol at each of n points. The operator is c alone on the waves that the filter, with the given
// gains, removes.
func NewInverse(w *curve.Workspace, n int, symbolAt func(j int) Symbol, c float64, filter []float64) (inverse Inverse) {
	const longWave, levelRatio, mostLevels = 2, 3, 8
	w.Temporarily(func() {
		// A point's level goes by how much its symbol grows from a long wave to a short one.
		growth, perLong := w.Reals(n), w.Reals(n)
		for j := range growth {
			a := symbolAt(j)
			perLong[j] = 1 / a.at(longWave)
			growth[j] = min(max(a.at(float64(n)/4)*perLong[j], 1e-200), 1e200)
		}
		w.Log(growth)
		least := floats.Min(growth)
		span := floats.Max(growth) - least
		levels := min(1+int(span/math.Log(levelRatio)+0.6), mostLevels)
		inverse = Inverse{make([][]float64, levels), make([][]float64, levels)}
		for level := range levels {
			centre, perWidth := least+span/2, 0.0
			if levels > 1 {
				perWidth = float64(levels-1) / span
				centre = least + float64(level)/perWidth
			}
			storage, typical, nearest := make([]float64, n+len(filter)), 0, math.Inf(1)
			window, gains := storage[:n], storage[n:]
			for j, g := range growth {
				away := math.Abs(g - centre)
				window[j] = max(1-away*perWidth, 0) * perLong[j]
				if away < nearest {
					typical, nearest = j, away
				}
			}
			a := symbolAt(typical)
			for k, passed := range filter {
				gains[k] = 1 / (perLong[typical] * (passed*a.at(max(float64(k), 1)) + (1-passed)*c))
			}
			inverse.windows[level], inverse.gains[level] = window, gains
		}
	})
	return inverse
}

// Apply returns f, the inverse of a real function plus another that is left as it is and may be nil. It returns the
// Fourier coefficients of f + i f_α, and the size of f's mode n/2, which a series drops.
func (s Inverse) Apply(w *curve.Workspace, values, plain []float64) (modes []complex128, sawtooth float64) {
	n, levels := len(values), len(s.windows)
	modes = w.Zeros(n)
	// The functions are real, so one transform takes two of them.
	for level := 0; level < levels || level == levels && plain != nil; level += 2 {
		pair := w.Zeros(n)
		first, second := s.setPart(w, buffer.Floats(pair), level, values, plain), s.setPart(w, buffer.Floats(pair)[1:], level+1, values, plain)
		spectrum := w.Spectrum(pair)
		modes[0] += complex(2*(first[0]*real(spectrum[0])+second[0]*imag(spectrum[0])), 0)
		for k := 1; k <= n/2; k++ {
			up, down := spectrum[k], cmplx.Conj(spectrum[n-k])
			modes[k] += curve.Scale(first[k], up+down) + curve.Scale(second[k], curve.Normal(up-down))
		}
	}
	scale := 1 / float64(2*n)
	sawtooth, modes[0], modes[n/2] = scale*real(modes[n/2]), curve.Scale(scale, modes[0]), 0
	for k := 1; k < n/2; k++ {
		modes[k], modes[n-k] = curve.Scale(scale*float64(1-k), modes[k]), curve.Scale(scale*float64(1+k), cmplx.Conj(modes[k]))
	}
	return modes, sawtooth
}

// setPart puts one level's part of a function into every second entry of dst, and returns its gains. The level after the last is the plain function.
func (s Inverse) setPart(w *curve.Workspace, dst []float64, level int, values, plain []float64) (gains []float64) {
	if level < len(s.windows) {
		for j, window := range s.windows[level][:len(values)] {
			dst[2*j] = window * values[j]
		}
		return s.gains[level]
	}
	if level == len(s.windows) {
		for j, v := range plain {
			dst[2*j] = v
		}
	}
	gains = w.Reals(len(s.gains[0]))
	for k := range gains {
		gains[k] = 1
	}
	return gains
}
