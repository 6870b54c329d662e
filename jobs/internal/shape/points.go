package shape

import (
	"errors"
	"math"

	"dropflow/internal/geometry/curve"
)

// Through returns the smooth curve through the rows of a points file, as closely as their digits
// say. The length is a wall's period, and 0 for a closed curve. The doubt estimates how far the
// curve strays between the points, relative to its size; corners and noise make it large.
func Through(w *curve.Workspace, rows []complex128, length float64) (s *Shape, doubt float64, err error) {
	o, err := newOutline(rows, length, false)
	if err != nil {
		return nil, 0, err
	}
	// Rounding moves a point by 0.41 quanta in the mean square. Modes below that are noise, and
	// the solver would spend its points on them.
	noise := 0.6 * o.quantum
	coefficients, doubt := o.trigonometric(w)
	if doubt > noise {
		if fit, splineDoubt := o.thinned().bestSpline(noise); splineDoubt < doubt || o.isRagged() {
			doubt, noise = splineDoubt, max(noise, min(splineDoubt/10, 1e-6*o.size))
			coefficients = fit.series(w, o.advance, noise)
		}
	}
	truncate(coefficients, noise)
	if math.IsNaN(tail(coefficients, 0)) {
		return nil, 0, errors.New("no smooth curve passes through the points")
	}
	coefficients[0] += o.first
	s, err = fromSeries(w, coefficients, o.advance)
	return s, doubt / o.size, err
}

// trigonometric interpolates the points as if they were equispaced in some parameter, which is
// exact to rounding if they are. Its highest modes tell whether they are.
func (o *outline) trigonometric(w *curve.Workspace) (coefficients []complex128, doubt float64) {
	n := len(o.points)
	samples, unpaired := make([]complex128, n), complex(0, 0)
	for j, p := range o.points {
		samples[j] = p - complex(o.advance*float64(j)/float64(n), 0)
		unpaired += curve.Scale(float64(1-2*(j%2))*float64(1-n%2)/float64(2*n), samples[j])
	}
	coefficients = make([]complex128, 2*n+2)
	for j, c := range w.Coefficients(samples) {
		coefficients[(curve.Wavenumber(j, n)+len(coefficients))%len(coefficients)] = c
	}
	coefficients[n/2] += unpaired
	coefficients[(len(coefficients)-n/2)%len(coefficients)] += unpaired
	return coefficients, 2 * tail(coefficients, max(min(7*n/16, n/2-1), 2))
}

// isRagged reports whether the spacing jumps, as it does in no smooth parameter.
func (o *outline) isRagged() bool {
	for j := range o.points {
		if ratio := o.chord(j+1) / o.chord(j); ratio > 3 || ratio < 1.0/3 {
			return true
		}
	}
	return false
}

// bestSpline interpolates by arclength, and for a wall that does not turn back also by x.
func (o *outline) bestSpline(noise float64) (fit *spline, doubt float64) {
	var graph *spline
	graphDoubt := math.Inf(1)
	if distances := o.abscissas(); distances != nil {
		if graph, graphDoubt = o.raiseDegree(distances, false, noise); graphDoubt <= noise {
			return graph, graphDoubt
		}
	}
	if fit, doubt = o.raiseDegree(o.chordLengths(), true, noise); graphDoubt < doubt {
		return graph, graphDoubt
	}
	return fit, doubt
}

// raiseDegree fits splines of rising degree for as long as each is closer to the one before than
// that was to its own. With byArclength, each fit improves the parameters for the next.
func (o *outline) raiseDegree(parameters []float64, byArclength bool, noise float64) (best *spline, doubt float64) {
	best, doubt = newSpline(o.points, parameters, o.advance, 3), math.Inf(1)
	for degree := 5; degree <= highestDegree && doubt > noise; degree += 2 {
		lower := best
		for round := 0; byArclength && round < 3; round++ {
			parameters = lower.arclengths()
			lower = newSpline(o.points, parameters, o.advance, degree-2)
		}
		higher := newSpline(o.points, parameters, o.advance, degree)
		distance := higher.distance(lower)
		if distance > o.size/100 { // too rough for a high degree, which would overshoot
			return best, min(doubt, distance)
		}
		if !(distance < doubt) {
			break
		}
		best, doubt = higher, distance
	}
	return best, doubt
}

// series returns the spline's Fourier coefficients, up to those that fall below the noise.
func (s *spline) series(w *curve.Workspace, advance, noise float64) []complex128 {
	for n := powerOfTwo(max(2*s.count(), 256)); ; n *= 2 {
		coefficients := w.Coefficients(s.periodicPart(n, advance))
		if tail(coefficients, 3*n/8) < noise/2 || n >= min(max(64*s.count(), 8192), maxWallSamples/2) {
			return coefficients
		}
	}
}
