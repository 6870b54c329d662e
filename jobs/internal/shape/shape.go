// Package shape turns the circles, formulas and points of a job into smooth sampled curves.
package shape

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"dropflow/internal/geometry/curve"
)

// fewestSamples is what a circle or a flat wall gets.
const fewestSamples = 16

// Shape is a curve about a body's centre, with the body on its left. Bodies may share one.
type Shape struct {
	curve.Curve         // Origin is the mean of the samples, and is added to the body's centre
	Area        float64 // 0 for a wall
	Perimeter   float64
	Reach       float64 // no point of a closed curve is farther from Origin, nor of a wall in y
	Round       bool    // a circle of radius Reach
	Remark      string  // ends a message about a clash, if the curve may not be what was meant
}

// Radius returns the radius of the circle of the same area.
func (s *Shape) Radius() float64 { return math.Sqrt(s.Area / math.Pi) }

// Circle returns the circle of the given radius about 0. It has no samples until [Shape.Place].
func Circle(radius float64) *Shape {
	return &Shape{Area: math.Pi * radius * radius, Perimeter: 2 * math.Pi * radius, Reach: radius, Round: true}
}

// Ellipse returns the ellipse of the given semi-axes, turned anticlockwise by angle.
func Ellipse(a, b, angle float64) *Shape {
	if a == b {
		return Circle(a)
	}
	flatness := (a - b) * (a - b) / ((a + b) * (a + b))
	return &Shape{
		Curve: curve.Curve{Points: ellipsePoints(a, b, angle)}, Area: math.Pi * a * b, Reach: max(a, b),
		Perimeter: math.Pi * (a + b) * (1 + 3*flatness/(10+math.Sqrt(4-3*flatness))), // Ramanujan's, for estimates
	}
}

func ellipsePoints(a, b, angle float64) []complex128 {
	points, turn := make([]complex128, fewestSamples), cmplx.Rect(1, angle)
	for j := range points {
		sin, cos := math.Sincos(2 * math.Pi * float64(j) / fewestSamples)
		points[j] = turn * complex(a*cos, b*sin)
	}
	return points
}

// Place returns the curve of a body with this shape.
func (s *Shape) Place(center complex128) curve.Curve {
	c := s.Curve
	c.Origin += center
	if s.Round {
		c.Points = ellipsePoints(s.Reach, s.Reach, 0)
	}
	return c
}

// Reversed returns the same curve run the other way. A wall still covers the same period.
func (s *Shape) Reversed() *Shape {
	r := *s
	r.Points = slices.Clone(s.Points)
	slices.Reverse(r.Points[1:])
	r.Origin, r.Advance = s.Origin+complex(s.Advance, 0), -s.Advance
	return &r
}

// fromSeries returns the shape with the given periodic part: a closed curve anticlockwise, or a
// wall towards +x.
func fromSeries(w *curve.Workspace, coefficients []complex128, advance float64) (*Shape, error) {
	s := &Shape{Curve: curve.Curve{Origin: coefficients[0], Advance: advance}}
	coefficients[0] = 0
	s.Points = w.Samples(coefficients, samplesFor(coefficients), 0)
	return s.measured(w, coefficients)
}

// Sampled returns the shape of a closed curve, about the centre (0, 0).
func Sampled(w *curve.Workspace, c curve.Curve) (*Shape, error) {
	return (&Shape{Curve: c}).measured(w, w.Coefficients(c.Points))
}

// measured completes a shape that has only its Curve, whose periodic part has the given series.
func (s *Shape) measured(w *curve.Workspace, coefficients []complex128) (*Shape, error) {
	n, advance := 4*len(s.Points), s.Advance
	points, step := w.Samples(coefficients, n, 0), 2*math.Pi/float64(n)
	fastest := 0.0
	for j, slope := range w.Samples(coefficients, n, 1) {
		speed := curve.Abs(slope + complex(advance/(2*math.Pi), 0))
		s.Perimeter += speed * step
		s.Area += curve.Cross(points[j], slope) * step / 2
		s.Reach, fastest = max(s.Reach, curve.Abs(points[j])), max(fastest, speed)
	}
	s.Reach += fastest * step
	switch {
	case advance != 0:
		s.Area = 0
	case !(math.Abs(s.Area) > 1e-9*s.Reach*s.Reach) || s.Reach < 1e-30:
		return nil, errors.New("the curve encloses no area: it is a point or a line, or it crosses itself")
	case s.Area < 0:
		s.Area = -s.Area
		s = s.Reversed()
	}
	if advance < 0 {
		s = s.Reversed()
	}
	return s, nil
}
