package shape

import (
	"math"

	"dropflow/internal/geometry/curve"
)

// Rounded returns a smooth closed curve of the given area, close to the vertices of a polygon. These run
// anticlockwise at about equal steps, and resolve the curve. It has as many samples as there are vertices.
func Rounded(w *curve.Workspace, vertices []complex128, area float64) (*Shape, error) {
	coefficients := w.Coefficients(vertices)
	n, enclosed := len(coefficients), 0.0
	for j, c := range coefficients {
		// The shortest waves are mostly noise, which the solver would spend points on.
		k := float64(curve.Wavenumber(j, n))
		c = curve.Scale(math.Exp(-8*math.Pow(2*k/float64(n), 6)), c)
		coefficients[j] = c
		enclosed += math.Pi * k * curve.Dot(c, c)
	}
	s := &Shape{Curve: curve.Curve{Origin: coefficients[0]}}
	coefficients[0] = 0
	for j, c := range coefficients {
		coefficients[j] = curve.Scale(math.Sqrt(area/enclosed), c)
	}
	s.Points = w.Samples(coefficients, n, 0)
	return s.measured(w, coefficients)
}

// Oversampled returns the same closed curve on enough samples for a [curve.Interpolant] to give it to rounding.
func (s *Shape) Oversampled(w *curve.Workspace) *Shape {
	finer := *s
	finer.Points = w.Resample(s.Points, 2*len(s.Points))
	return &finer
}
