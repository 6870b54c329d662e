// Package drawing paints drops, solids, streamlines and charts.
package drawing

import (
	"errors"

	"dropflow/internal/geometry/curve"
)

// A Scene is the geometry at one time. Curves need not lie in the box: their images are drawn.
type Scene struct {
	Path      string // of the snapshot, if it is from one
	Time      float64
	Corner    complex128 // the box's lower left corner
	Box       [2]float64
	Skew      float64   // how far in x each row of boxes lies from the one below
	Unbounded bool      // nothing repeats, and the box is one round the drops
	Drops     []Surface // and rigid particles
	Solids    [][]complex128
	Walls     [][]complex128 // in a channel, one period of the bottom wall and of the top wall
}

// A Surface is a closed curve, sampled evenly in a smooth parameter.
type Surface struct {
	Position      []complex128
	Concentration []float64 // nil if it is clean
	Group         int       // counting from 1; 0 for none
	Rigid         bool
}

func (s Surface) resampled(w *curve.Workspace, n int) Surface {
	s.Position = w.Resample(s.Position, n)
	if s.Concentration != nil {
		s.Concentration = curve.Real(w.Resample(curve.Complex(s.Concentration), n))
	}
	return s
}

// A Look is the choices for a picture of scenes. The zero value shows the whole box.
type Look struct {
	View []float64 // x and y of the lower left corner, then of the upper right
	// Velocity, if not nil, gives streamlines. It is called once for each picture or frame, with
	// the Path of the scene that is drawn last, and returns NaN for points inside solids.
	Velocity func(path string, points []complex128) ([]complex128, error)
}

// ErrNoScene says that a picture or an animation was given no scene.
var ErrNoScene = errors.New("there is no whole snapshot to draw")

func (s *Scene) view(o Look) region {
	if v := o.View; len(v) > 0 {
		return region{interval{v[0], v[2]}, interval{v[1], v[3]}}
	}
	x, y := real(s.Corner), imag(s.Corner)
	return region{interval{x, x + s.Box[0]}, interval{y, y + s.Box[1]}}
}

// concentrations returns the range that holds the given one and the scene's own.
func (s *Scene) concentrations(span interval) interval {
	for _, drop := range s.Drops {
		span = span.including(drop.Concentration...)
	}
	return span
}

// images returns the shifts by whole periods that bring some of a curve into view.
func (s *Scene) images(points []complex128, view region) (shifts []complex128) {
	if s.Unbounded {
		return []complex128{0}
	}
	bounds, rows := boundsOf(points), []float64{0}
	if s.Walls == nil {
		rows = bounds.y.shiftsInto(view.y, s.Box[1])
	}
	for _, y := range rows {
		slide := s.Skew * y / s.Box[1]
		for _, x := range (interval{bounds.x.lo + slide, bounds.x.hi + slide}).shiftsInto(view.x, s.Box[0]) {
			shifts = append(shifts, complex(x+slide, y))
		}
	}
	return shifts
}
