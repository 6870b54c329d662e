// Package drawing paints drops, solids, maps of the flow, streamlines and charts.
package drawing

import (
	"errors"

	"dropflow/internal/analysis/bodies"
	"dropflow/internal/geometry/curve"
)

// A Scene is the geometry at one time. Curves need not lie in the box: their images are drawn.
type Scene struct {
	Path      string // of the snapshot, if it is from one
	Time      float64
	Corner    complex128 // the box's lower left corner
	Box       [2]float64
	Skew      float64 // how far in x each row of boxes lies from the one below
	ShearRate float64 // of a sheared box
	Unbounded bool    // nothing repeats, and the box is one round the drops
	Bodies    []Body
	Groups    []string
	Solids    [][]complex128
	Walls     [][]complex128 // in a channel, one period of the bottom wall and of the top wall

	// Of a scene that follows a body: the point of the run's plane that is drawn at (0, 0), and its velocity.
	Origin, FrameVelocity complex128
	followed              *bodies.ID
	window                *region // what is shown in place of the box
}

// A Body is a drop or a particle, whose outline is sampled evenly in a smooth parameter.
type Body struct {
	bodies.Body
	Concentration []float64 // nil if it is clean
}

func (b Body) resampled(w *curve.Workspace, n int) Body {
	b.Outline = w.Resample(b.Outline, n)
	if b.Concentration != nil {
		b.Concentration = curve.Real(w.Resample(curve.Complex(b.Concentration), n))
	}
	return b
}

// ErrNoScene says that a picture or an animation was given no scene.
var ErrNoScene = errors.New("there is no whole snapshot to draw")

// Follow puts a scene in the frame of one of its bodies, and shows the part round it. In a channel it moves only
// along x, so that the walls stay where they are.
func (s *Scene) Follow(b bodies.Body) {
	const radii, reaches = 4, 1.5 // the half-width of the window is the larger of these
	half := max(radii*b.Radius(), reaches*curve.Largest(curve.Shifted(b.Outline, -b.Centroid)))
	s.Origin, s.FrameVelocity, s.followed = b.Centroid, b.Velocity, &b.ID
	s.window = &region{interval{-half, half}, interval{-half, half}}
	if s.Walls != nil {
		s.Origin, s.FrameVelocity = complex(real(b.Centroid), 0), complex(real(b.Velocity), 0)
		half = max(half, 0.75*s.Box[1])
		s.window = &region{interval{-half, half}, interval{imag(s.Corner), imag(s.Corner) + s.Box[1]}}
	}
	for k := range s.Bodies {
		s.Bodies[k].Outline = curve.Shifted(s.Bodies[k].Outline, -s.Origin)
	}
	for _, polygons := range [][][]complex128{s.Solids, s.Walls} {
		for k := range polygons {
			polygons[k] = curve.Shifted(polygons[k], -s.Origin)
		}
	}
}

func (s *Scene) view(o Look) region {
	if v := o.View; len(v) > 0 {
		return region{interval{v[0], v[2]}, interval{v[1], v[3]}}
	}
	if s.window != nil {
		return *s.window
	}
	x, y := real(s.Corner), imag(s.Corner)
	return region{interval{x, x + s.Box[0]}, interval{y, y + s.Box[1]}}
}

// axisNames says where the coordinates count from.
func (s *Scene) axisNames() (x, y string) {
	switch {
	case s.followed == nil:
		return "x", "y"
	case s.Walls != nil:
		return "x − x" + Subscript("c"), "y"
	}
	return "x − x" + Subscript("c"), "y − y" + Subscript("c")
}

// images returns the shifts by whole periods that bring some of a curve into view.
func (s *Scene) images(points []complex128, view region) (shifts []complex128) {
	bounds, rows := boundsOf(points), []float64{0}
	if s.Unbounded {
		if bounds.x.overlaps(view.x) && bounds.y.overlaps(view.y) {
			return []complex128{0}
		}
		return nil
	}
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
