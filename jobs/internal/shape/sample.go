package shape

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/geometry/spatial"
	"dropflow/internal/model/formula"
)

// The most samples of one formula, and the most operations spent on one set of them.
const (
	maxWallSamples   = 1 << 20
	maxClosedSamples = 1 << 16
	maxOperations    = 1 << 26
)

// sampler finds the Fourier series of a function of α ∈ [0, 2π) that should be smooth and periodic.
type sampler struct {
	at           func(alpha float64) complex128
	place        func(alpha float64) string // for messages
	fewest, most int
	cost         int
	size         float64 // what errors are compared with; 0 for the function's own range
	magnitude    float64 // of the numbers whose rounding is in the function, if larger than it
}

// series doubles the samples until their interpolant agrees with the function between them: to
// rounding, or to ten digits if the error has stopped falling fast, as when a formula loses digits.
func (s *sampler) series(w *curve.Workspace) ([]complex128, error) {
	// An irrational part of a cell, so that no aliased wave agrees on both sets of samples.
	const between = 2 - math.Phi
	most := min(s.most, maxOperations/s.cost)
	for n, before := powerOfTwo(min(s.fewest, most/2)), math.Inf(1); ; n *= 2 {
		values, err := s.sample(n, 0)
		probes, errBetween := s.sample(n, between)
		if err = cmp.Or(err, errBetween); err != nil {
			return nil, err
		}
		bounds := spatial.Around(values...)
		rounding := epsilon * max(curve.Abs(bounds.Lo), curve.Abs(bounds.Hi))
		tolerable := 1e-10*cmp.Or(s.size, curve.Abs(bounds.Hi-bounds.Lo)) + 256*max(rounding, epsilon*s.magnitude)
		if step := curve.Abs(s.at(2*math.Pi) - values[0]); step > tolerable {
			return nil, fmt.Errorf("is not periodic: it differs by %.3g between %s and %s", step, s.place(0), s.place(2*math.Pi))
		}
		coefficients := w.Coefficients(values)
		worst, where := largestDifference(probes, shifted(w, coefficients, 2*math.Pi*between/float64(n)))
		if worst <= 16*rounding || worst <= tolerable && (worst > before/16 || 2*n > most) {
			denoise(coefficients, rounding/4)
			return coefficients, nil
		}
		if 2*n > most {
			return nil, s.roughness(where, n)
		}
		before = worst
	}
}

func (s *sampler) sample(n int, offset float64) ([]complex128, error) {
	values := make([]complex128, n)
	for j := range values {
		alpha := 2 * math.Pi * (float64(j) + offset) / float64(n)
		if values[j] = s.at(alpha); cmplx.IsNaN(values[j]) {
			return nil, fmt.Errorf("is not a number (NaN) at %s", s.place(alpha))
		} else if !(curve.Abs(values[j]) <= 1e30) {
			return nil, fmt.Errorf("is infinite or beyond 1e30 at %s", s.place(alpha))
		}
	}
	return values, nil
}

func (s *sampler) roughness(where, n int) error {
	if where < 2 || where >= n-2 {
		return fmt.Errorf("is not periodic: it has a corner where %s joins %s", s.place(2*math.Pi), s.place(0))
	}
	return fmt.Errorf("is not smooth near %s: %d samples do not resolve it", s.place(2*math.Pi*float64(where)/float64(n)), n)
}

func largestDifference(a, b []complex128) (largest float64, where int) {
	for j := range a {
		if difference := curve.Abs(a[j] - b[j]); difference > largest {
			largest, where = difference, j
		}
	}
	return largest, where
}

func placeInS(alpha float64) string { return fmt.Sprintf("s = %.6g", alpha) }

// Closed returns the curve (x(s), y(s)).
func Closed(w *curve.Workspace, x, y *formula.Formula) (*Shape, error) {
	s := sampler{
		at:    func(alpha float64) complex128 { return complex(x.At(alpha, 0), y.At(alpha, 0)) },
		place: placeInS, fewest: 512, most: maxClosedSamples, cost: x.Cost + y.Cost,
	}
	coefficients, err := s.series(w)
	if err != nil {
		return nil, fmt.Errorf("the curve %w", err)
	}
	return fromSeries(w, coefficients, 0)
}

// Wall returns one period of the wall (x(s), y(s)), or of y(x) if x is nil. The channel's rough
// width says how small a bump to look for.
func Wall(w *curve.Workspace, x, y *formula.Formula, length, width float64) (*Shape, error) {
	s := sampler{
		at:     func(alpha float64) complex128 { return complex(0, y.At(alpha/(2*math.Pi)*length, 0)) },
		place:  func(alpha float64) string { return fmt.Sprintf("x = %.6g", alpha/(2*math.Pi)*length) },
		fewest: int(min(max(128*length/width, 4096), maxWallSamples)), most: maxWallSamples,
		cost: y.Cost, size: width, magnitude: length,
	}
	advance := length
	if x != nil {
		change := x.At(2*math.Pi, 0) - x.At(0, 0)
		if math.Abs(math.Abs(change)-length) > 1e-9*length {
			return nil, fmt.Errorf("the wall is not periodic: x advances by %.12g as s goes to 2*pi, but the length is %.12g", change, length)
		}
		advance = math.Copysign(length, change)
		s.at = func(alpha float64) complex128 {
			return complex(x.At(alpha, 0)-alpha/(2*math.Pi)*advance, y.At(alpha, 0))
		}
		s.place, s.cost = placeInS, x.Cost+y.Cost
	} else if y.Constant {
		s.fewest = fewestSamples
	}
	coefficients, err := s.series(w)
	if err != nil {
		return nil, fmt.Errorf("the wall %w", err)
	}
	return fromSeries(w, coefficients, advance)
}

// Cover samples f(x, y) on a closed curve. It returns the curve again, with as many samples as f needs.
func Cover(w *curve.Workspace, c curve.Curve, f *formula.Formula) (curve.Curve, []float64, error) {
	if f.Constant {
		return c, slices.Repeat([]float64{f.At(0, 0)}, len(c.Points)), nil
	}
	trace := w.Trace(c)
	point := func(alpha float64) (x, y float64) {
		p, _, _ := trace.At(alpha)
		return real(c.Origin + p), imag(c.Origin + p)
	}
	s := sampler{
		at: func(alpha float64) complex128 { return complex(f.At(point(alpha)), 0) },
		place: func(alpha float64) string {
			x, y := point(alpha)
			return fmt.Sprintf("(%.6g, %.6g)", x, y)
		},
		fewest: max(64, len(c.Points)), most: max(maxClosedSamples, len(c.Points)), cost: f.Cost,
	}
	// Far from (0, 0), rounding in x and y shows in f in proportion to its slope.
	probes, err := s.sample(fewestSamples, 0)
	if err != nil {
		return c, nil, err
	}
	bounds := spatial.Around(probes...)
	s.magnitude = real(bounds.Hi-bounds.Lo) * curve.Abs(c.Origin) / curve.Abs(c.Points[0]-c.Points[len(c.Points)/2])
	coefficients, err := s.series(w)
	if err != nil {
		return c, nil, err
	}
	n := max(samplesFor(coefficients), len(c.Points))
	c.Points = w.Resample(c.Points, n)
	return c, curve.Real(w.Samples(coefficients, n, 0)), nil
}
