package integrator

import (
	"math"
	"slices"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/model/surface"
)

// A symbol is the polynomial a₀ + a₁|k| + a₂k² by which an operator multiplies a short wave exp(ikα) near one point.
type symbol [3]float64

func (a symbol) at(k float64) float64 { return a[0] + k*(a[1]+k*a[2]) }

// symbolInverse approximates the inverse of an operator whose symbol varies round a drop, as it does on a graded mesh.
// A partition of unity divides a function among a few levels of like symbols, and each is inverted by a Fourier transform.
type symbolInverse struct{ windows, gains [][]float64 }

// newSymbolInverse takes the symbol at each point. The operator is c alone on the waves that the filter, with the given
// gains, removes.
func newSymbolInverse(symbols []symbol, c float64, filter []float64) (inverse symbolInverse) {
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

// apply returns the inverse of a real function.
func (s symbolInverse) apply(w *curve.Workspace, values []complex128) []complex128 {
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
		applyGains(modes, s.gains[level])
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

// shapeInverse approximates the inverse of c + |k| σ/(2 (1+λ) Ca), the operator of an implicit step on the displacement of a lone
// drop. Tension does not resist a translation or a change of area, so those are taken out first and divided by c alone.
type shapeInverse struct {
	waves symbolInverse
	frame curve.Frame
	c     float64
	// ∮ ds, and the inverse of ∮ n n ds as its xx, xy and yy.
	perLength float64
	perMoment [3]float64
}

func newShapeInverse(f curve.Frame, c float64, law surface.Law, d *model.Drop) shapeInverse {
	symbols, tensions := make([]symbol, len(f.Speed)), law.Tensions(d.Concentration)
	var xx, xy, yy float64
	for j, speed := range f.Speed {
		symbols[j] = symbol{c, law.CapillarySpeed(d.ViscosityRatio) / speed}
		if tensions != nil {
			symbols[j][1] *= tensions[j]
		}
		n := curve.Normal(f.Tangent[j])
		xx, xy, yy = xx+speed*real(n)*real(n), xy+speed*real(n)*imag(n), yy+speed*imag(n)*imag(n)
	}
	determinant := xx*yy - xy*xy
	return shapeInverse{newSymbolInverse(symbols, c, filterOf(d).gains(len(symbols))), f, c,
		1 / (xx + yy), [3]float64{yy / determinant, -xy / determinant, xx / determinant}}
}

// apply returns the inverse of a real function, which it overwrites.
func (s shapeInverse) apply(w *curve.Workspace, values []complex128) []complex128 {
	var mean float64
	var moment complex128
	for j, t := range s.frame.Tangent {
		weighted := s.frame.Speed[j] * real(values[j])
		mean, moment = mean+weighted*s.perLength, moment+curve.Scale(weighted, curve.Normal(t))
	}
	m := s.perMoment
	translation := complex(m[0]*real(moment)+m[1]*imag(moment), m[1]*real(moment)+m[2]*imag(moment))
	free := func(j int) float64 { return mean + curve.Dot(translation, curve.Normal(s.frame.Tangent[j])) }
	for j := range values {
		values[j] -= complex(free(j), 0)
	}
	result := s.waves.apply(w, values)
	for j, v := range result {
		result[j] = complex(real(v)+free(j)/s.c, 0)
	}
	return result
}
