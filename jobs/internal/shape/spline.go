package shape

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/integrate/quad"

	"dropflow/internal/geometry/curve"
)

const (
	highestDegree = 11
	// padding is how many points are repeated beyond each end of the period. The ends' influence
	// falls by a factor of 0.66 a point at the highest degree.
	padding = 96
)

// spline is a periodic B-spline curve of odd degree, with a knot at each point that it passes through.
type spline struct {
	degree       int
	knots        []float64 // the first point's is knots[margin]
	coefficients []complex128
}

const margin = padding + highestDegree + 1

// newSpline interpolates the points at the parameters, which end with one more: that of the first
// point's image, advance away. It solves the banded collocation system, which needs no pivoting.
func newSpline(points []complex128, parameters []float64, advance float64, degree int) *spline {
	n, half := len(points), (degree+1)/2
	s := &spline{degree, make([]float64, n+2*margin), make([]complex128, n+2*margin)}
	for i := range s.knots {
		j := ((i-margin)%n + n) % n
		turns := float64((i - margin - j) / n)
		s.knots[i] = parameters[j] + turns*(parameters[n]-parameters[0])
		s.coefficients[i] = points[j] + complex(turns*advance, 0)
	}
	// Coefficient i multiplies the B-spline centred on knot i; rows[i][k] is at column i − half + 1 + k.
	first, last := margin-padding, margin+n+padding
	rows := make([][highestDegree + 1]float64, len(s.knots))
	for i := range rows {
		rows[i][half-1] = 1
		if i >= first && i < last {
			rows[i] = s.basis(i, s.knots[i], degree)
		}
	}
	for i := range last {
		for below := 1; below < half; below++ {
			factor := rows[i+below][half-1-below] / rows[i][half-1]
			for k := range half {
				rows[i+below][half-1-below+k] -= factor * rows[i][half-1+k]
			}
			s.coefficients[i+below] -= curve.Scale(factor, s.coefficients[i])
		}
	}
	for i := last - 1; i >= first; i-- {
		for k := 1; k < half; k++ {
			s.coefficients[i] -= curve.Scale(rows[i][half-1+k], s.coefficients[i+k])
		}
		s.coefficients[i] = curve.Scale(1/rows[i][half-1], s.coefficients[i])
	}
	return s
}

// basis returns the B-splines that are not zero between knots span and span + 1, by the Cox–de Boor recurrence.
func (s *spline) basis(span int, t float64, degree int) (values [highestDegree + 1]float64) {
	values[0] = 1
	for d := 1; d <= degree; d++ {
		carried := 0.0
		for k := range d {
			left, right := s.knots[span+1+k-d], s.knots[span+1+k]
			share := values[k] / (right - left)
			values[k], carried = carried+(right-t)*share, (t-left)*share
		}
		values[d] = carried
	}
	return values
}

// at returns the curve at a parameter within the period.
func (s *spline) at(t float64) (z complex128) {
	span := max(sort.SearchFloat64s(s.knots, t)-1, margin)
	values := s.basis(span, t, s.degree)
	for k, value := range values[:s.degree+1] {
		z += curve.Scale(value, s.coefficients[span-(s.degree-1)/2+k])
	}
	return z
}

// slope returns dz/dt between knots span and span + 1.
func (s *spline) slope(span int, t float64) (slope complex128) {
	values := s.basis(span, t, s.degree-1)
	for k, value := range values[:s.degree] {
		i, width := span-(s.degree-1)/2+k, s.knots[span+1+k]-s.knots[span+1+k-s.degree]
		slope += curve.Scale(value*float64(s.degree)/width, s.coefficients[i+1]-s.coefficients[i])
	}
	return slope
}

func (s *spline) count() int { return len(s.knots) - 2*margin }

// arclengths returns the length along the curve to each point, and to the end of the period.
func (s *spline) arclengths() []float64 {
	var nodes, weights [6]float64
	quad.Legendre{}.FixedLocations(nodes[:], weights[:], 0, 1)
	lengths := make([]float64, s.count()+1)
	for j := range s.count() {
		from, width, length := s.knots[margin+j], s.knots[margin+j+1]-s.knots[margin+j], 0.0
		for i, node := range nodes {
			length += width * weights[i] * curve.Abs(s.slope(margin+j, from+node*width))
		}
		lengths[j+1] = lengths[j] + length
	}
	return lengths
}

// distance returns the RMS distance between two splines on the same knots, halfway between the points.
func (s *spline) distance(other *spline) float64 {
	sum := 0.0
	for j := margin; j < margin+s.count(); j++ {
		middle := (s.knots[j] + s.knots[j+1]) / 2
		difference := s.at(middle) - other.at(middle)
		sum += curve.Dot(difference, difference) * (s.knots[j+1] - s.knots[j])
	}
	return math.Sqrt(sum / (s.knots[margin+s.count()] - s.knots[margin]))
}

// periodicPart returns n equispaced samples of the curve, less its advance.
func (s *spline) periodicPart(n int, advance float64) []complex128 {
	start, end := s.knots[margin], s.knots[margin+s.count()]
	samples := make([]complex128, n)
	for j := range samples {
		fraction := float64(j) / float64(n)
		samples[j] = s.at(start+fraction*(end-start)) - complex(fraction*advance, 0)
	}
	return samples
}
