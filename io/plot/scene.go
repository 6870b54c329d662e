package plot

import (
	"math"

	"dropflow/internal/curve"
	"dropflow/internal/model"
)

// A scene is the geometry at one time. Curves need not lie in the box: their images are drawn.
type scene struct {
	Path   string // of the snapshot, if it is from one
	Time   float64
	Corner complex128 // the box's lower left corner
	Box    [2]float64
	Drops  []surface
	Solids [][]complex128
	Walls  [][]complex128 // in a channel, one period of the bottom wall and of the top wall
}

// A surface is a closed curve, sampled evenly in a smooth parameter.
type surface struct {
	Position      []complex128
	Concentration []float64 // nil if it is clean
}

// A look is the choices for a picture of scenes. The zero value shows the whole box.
type look struct {
	view     region
	velocity func(snapshot string, points []complex128) ([]complex128, error)
}

// Start draws the beginning of a job.
func Start(path string, problem *model.Problem, drops []model.Drop) error {
	s := &scene{Corner: problem.Corner, Box: problem.Box}
	for _, drop := range drops {
		s.Drops = append(s.Drops, surface{drop.Positions(), drop.Concentration})
	}
	var w curve.Workspace
	for _, solid := range problem.Solids {
		solid.Points = w.Resample(solid.Points, max(4*len(solid.Points), 256))
		if solid.IsWall() {
			s.Walls = append(s.Walls, solid.Positions())
		} else {
			s.Solids = append(s.Solids, solid.Positions())
		}
	}
	return savePicture(path, []*scene{s}, look{})
}

func (s *scene) view(o look) region {
	if o.view != (region{}) {
		return o.view
	}
	x, y := real(s.Corner), imag(s.Corner)
	return region{interval{x, x + s.Box[0]}, interval{y, y + s.Box[1]}}
}

// concentrations returns the range that holds the given one and the scene's own.
func (s *scene) concentrations(span interval) interval {
	for _, drop := range s.Drops {
		span = span.including(drop.Concentration...)
	}
	return span
}

// images returns the shifts by whole periods that bring some of a curve into view.
func (s *scene) images(points []complex128, view region) (shifts []complex128) {
	bounds := boundsOf(points)
	for _, x := range bounds.x.shiftsInto(view.x, s.Box[0]) {
		rows := []float64{0}
		if s.Walls == nil {
			rows = bounds.y.shiftsInto(view.y, s.Box[1])
		}
		for _, y := range rows {
			shifts = append(shifts, complex(x, y))
		}
	}
	return shifts
}

type interval struct{ lo, hi float64 }

func emptyInterval() interval { return interval{math.Inf(1), math.Inf(-1)} }

func (i interval) empty() bool { return i.lo > i.hi }

func (i interval) length() float64 { return i.hi - i.lo }

func (i interval) at(fraction float64) float64 { return i.lo + fraction*i.length() }

func (i interval) fraction(v float64) float64 { return (v - i.lo) / i.length() }

func (i interval) including(values ...float64) interval {
	for _, v := range values {
		i = interval{min(i.lo, v), max(i.hi, v)}
	}
	return i
}

// widened gives some length to an interval that has none but rounding error.
func (i interval) widened() interval {
	size := max(math.Abs(i.lo), math.Abs(i.hi))
	switch {
	case size == 0:
		return interval{-1, 1}
	case i.length() < 1e-6*size:
		return interval{i.lo - size/20, i.hi + size/20}
	}
	return i
}

func (i interval) shiftsInto(view interval, period float64) (shifts []float64) {
	first := math.Ceil((view.lo - i.hi) / period)
	for k := 0.0; k <= math.Floor((view.hi-i.lo)/period)-first; k++ {
		shifts = append(shifts, (first+k)*period)
	}
	return shifts
}

type region struct{ x, y interval }

func boundsOf(points []complex128) region {
	r := region{emptyInterval(), emptyInterval()}
	for _, z := range points {
		r = region{r.x.including(real(z)), r.y.including(imag(z))}
	}
	return r
}
