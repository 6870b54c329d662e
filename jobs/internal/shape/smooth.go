package shape

import (
	"fmt"
	"math"

	"dropflow/internal/geometry/curve"
)

// Smoothed returns the polygon of the rows of a points file, averaged along its length with a
// Gaussian that rounds a right angle to the given radius. A closed curve keeps its area. The warning is
// "" unless the points stop far from where they should join up.
func Smoothed(w *curve.Workspace, rows []complex128, length, radius float64) (s *Shape, warning string, err error) {
	o, err := newOutline(rows, length, true)
	if err != nil {
		return nil, "", err
	}
	lengths := o.chordLengths()
	perimeter := lengths[len(o.points)]
	if least := 16 * perimeter / maxWallSamples; radius < least {
		return nil, "", fmt.Errorf("smooth = %g is too small for a curve of length %.3g; the least is %.2g", radius, perimeter, least)
	}
	if o.advance == 0 && radius > perimeter/math.Pi {
		return nil, "", fmt.Errorf("smooth = %g is larger than the curve, whose length is %.3g", radius, perimeter)
	}
	n := powerOfTwo(min(max(int(16*perimeter/radius), 8*len(o.points), 4096), maxWallSamples))
	polygon := w.Coefficients(o.polygon(lengths, n))
	// A Gaussian of deviation σ gives a right angle the curvature 2/(σ√π).
	deviation := 2 * radius / math.SqrtPi
	if s, err = o.blurred(w, polygon, deviation/perimeter); err == nil && s.Perimeter <= 0.9*perimeter {
		// Noise has lengthened the polygon, and so narrowed the Gaussian.
		s, err = o.blurred(w, polygon, deviation/s.Perimeter)
	}
	return s, o.openEnd(), err
}

// polygon returns the periodic part of the polygon at n equal steps of its length.
func (o *outline) polygon(lengths []float64, n int) []complex128 {
	samples, side := make([]complex128, n), 0
	for j := range samples {
		fraction := float64(j) / float64(n)
		along := fraction * lengths[len(o.points)]
		for lengths[side+1] <= along {
			side++
		}
		direction := curve.Scale(1/o.chord(side), o.point(side+1)-o.point(side))
		samples[j] = o.point(side) + curve.Scale(along-lengths[side], direction) - complex(fraction*o.advance, 0)
	}
	return samples
}

// blurred convolves a series with a Gaussian whose deviation is the given part of the period.
func (o *outline) blurred(w *curve.Workspace, polygon []complex128, deviation float64) (*Shape, error) {
	coefficients := make([]complex128, len(polygon))
	before, after := 0.0, 0.0 // the area is π Σ k |c_k|²
	for j, c := range polygon {
		k := float64(curve.Wavenumber(j, len(polygon)))
		phase := 2 * math.Pi * k * deviation
		coefficients[j] = curve.Scale(math.Exp(-phase*phase/2), c)
		before, after = before+k*curve.Dot(c, c), after+k*curve.Dot(coefficients[j], coefficients[j])
	}
	for j := 1; j < len(coefficients) && o.advance == 0 && before*after > 0; j++ {
		coefficients[j] = curve.Scale(math.Sqrt(before/after), coefficients[j])
	}
	truncate(coefficients, epsilon*max(o.size, math.Abs(o.advance)))
	coefficients[0] += o.first
	return fromSeries(w, coefficients, o.advance)
}

// Tip returns the place where a curve from [Smoothed] turns back most sharply, and its radius of
// curvature there. Averaging leaves the parameter slowest at that place.
func (s *Shape) Tip(w *curve.Workspace) (at complex128, radius float64) {
	coefficients, n := w.Coefficients(s.Points), 4*len(s.Points)
	velocity, slowest := w.Samples(coefficients, n, 1), 0
	for j := range velocity {
		if curve.Abs(velocity[j]) < curve.Abs(velocity[slowest]) {
			slowest = j
		}
	}
	// A tip may be far narrower than the samples, so this is the vertex of the parabola through the nearest.
	acceleration := w.Samples(coefficients, n, 2)[slowest]
	speed := curve.Cross(velocity[slowest], acceleration) / curve.Abs(acceleration)
	return s.Origin + w.Samples(coefficients, n, 0)[slowest], speed * speed / curve.Abs(acceleration)
}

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
