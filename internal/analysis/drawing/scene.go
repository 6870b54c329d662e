// Package drawing paints drops, solids, maps of the flow, streamlines and charts.
package drawing

import (
	"cmp"
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"dropflow/internal/analysis/measure"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/geometry/spatial"
	"dropflow/internal/model"
	"dropflow/internal/numerics/quadrature"
	"dropflow/internal/output/snapshotfile"
	"dropflow/parallel"
)

// A Scene is the geometry at one time. Curves need not lie in the box: their images are drawn.
type Scene struct {
	Path string // of the snapshot, if it is from one
	Time float64
	spatial.Lattice
	ShearRate float64 // by which each row of images moves faster than the one below
	Bodies    []Body
	Groups    []string
	Solids    [][]complex128
	Walls     [][]complex128 // in a channel, one period of the bottom wall and of the top wall

	// Of a scene that follows a body: the point of the run's plane that is drawn at (0, 0), and its velocity.
	Origin, FrameVelocity complex128
	followed              *measure.ID
	window                *region // what is shown in place of the box
}

// A Body is a drop or a particle, whose outline is sampled evenly in a smooth parameter.
type Body struct {
	measure.Body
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
func (s *Scene) Follow(id measure.ID) {
	k := slices.IndexFunc(s.Bodies, func(b Body) bool { return b.ID == id })
	if k < 0 { // the snapshot has been replaced since the body was found in it
		return
	}
	b := s.Bodies[k]
	const radii, reaches = 4, 1.5 // the half-width of the window is the larger of these
	half := max(radii*b.Radius(), reaches*curve.Largest(curve.Shifted(b.Outline, -b.Centroid)))
	s.Origin, s.FrameVelocity, s.followed = b.Centroid, b.Velocity, &id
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

// periods returns those in x and in y, or 0 where the scene does not repeat.
func (s *Scene) periods() (x, y float64) {
	if s.Walls == nil {
		y = imag(s.Vector(0, 1))
	}
	return real(s.Vector(1, 0)), y
}

// boxesIn returns about how many periods of the scene a view covers.
func (s *Scene) boxesIn(view region) float64 {
	if x, _ := s.periods(); x == 0 {
		return 1
	}
	return math.Ceil(view.x.length()/s.Box[0]) * math.Ceil(view.y.length()/s.Box[1])
}

// images returns the shifts by whole periods that bring some of a curve into view.
func (s *Scene) images(points []complex128, view region) (shifts []complex128) {
	bounds := boundsOf(points)
	length, height := s.periods()
	for _, y := range bounds.y.shiftsInto(view.y, height) {
		slide := real(s.Vector(0, y/s.Box[1]))
		for _, x := range (interval{bounds.x.lo + slide, bounds.x.hi + slide}).shiftsInto(view.x, length) {
			shifts = append(shifts, complex(x+slide, y))
		}
	}
	return shifts
}

// SaveStart draws the beginning of a job, whose curves may have too few points to be joined by lines.
func SaveStart(path string, problem *model.Problem, drops []model.Drop) error {
	const pointsOnEach, pointsOnAllDrops = 256, 1 << 20
	s := &Scene{Lattice: problem.LatticeOf(parallel.Single(), drops, problem.FirstStrain()), Groups: problem.Groups}
	var w curve.Workspace
	for _, drop := range drops {
		body := measure.Body{ID: measure.IDOf(model.DropBody(drop.ID)), Group: problem.Material(&drop).Group,
			Area: w.Frame(drop.Curve).Measure(drop.Curve).Area, Outline: drop.Positions()}
		n := max(len(drop.Points), min(pointsOnEach, pointsOnAllDrops/len(drops)))
		s.Bodies = append(s.Bodies, Body{body, drop.Concentration}.resampled(&w, n))
	}
	for _, solid := range problem.Solids {
		solid.Points = w.Resample(solid.Points, max(4*len(solid.Points), pointsOnEach))
		s.addSolid(solid.Positions(), solid.IsWall())
	}
	return SavePicture(path, []*Scene{s}, Look{})
}

// ReadScene returns the scene of a snapshot.
func ReadScene(f *snapshotfile.File) (*Scene, error) {
	all, err1 := measure.ReadOutlined(f)
	concentrations, err2 := snapshotfile.AtPoints[float64](f, snapshotfile.ConcentrationPath)
	solids, err3 := snapshotfile.SolidNodes[complex128](f)
	if err := cmp.Or(err1, err2, err3); err != nil {
		return nil, err
	}
	s := &Scene{Path: f.Path, Time: f.Time, Lattice: f.Lattice(), ShearRate: f.Summary.State().Flow.Gradient[0][1],
		Groups: f.Groups, Bodies: make([]Body, len(all))}
	for k, body := range all {
		s.Bodies[k].Body = body
	}
	for k, concentration := range concentrations { // the drops come first
		s.Bodies[k].Concentration = concentration
	}
	rule := quadrature.NewRule()
	bottom, top := model.WallsAmong(len(solids))
	for k, nodes := range solids {
		s.addSolid(alongPanels(rule, nodes), f.Channel && (k == bottom || k == top))
	}
	return s, nil
}

// largestTurn is the angle between the sides of a solid's polygon. They then stay within 5e-5 radii of it.
const largestTurn = 0.02

// alongPanels returns a fine polygon for a solid, from its panels of Gauss–Legendre nodes. Those are
// enough for the solver when they are still far too few to be joined by straight lines.
func alongPanels(rule *quadrature.Rule, nodes []complex128) (polygon []complex128) {
	for panel := range slices.Chunk(nodes, model.PanelNodes) {
		turn := 0.0
		for j := 2; j < len(panel); j++ {
			turn += math.Abs(cmplx.Phase((panel[j] - panel[j-1]) * cmplx.Conj(panel[j-1]-panel[j-2])))
		}
		sides := model.PanelNodes + int(turn/largestTurn)
		for i := range sides {
			var z complex128
			for j, weight := range rule.Lagrange(2*float64(i)/float64(sides) - 1) {
				z += curve.Scale(weight, panel[j]-panel[0])
			}
			polygon = append(polygon, panel[0]+z)
		}
	}
	return polygon
}

func (s *Scene) addSolid(polygon []complex128, isWall bool) {
	if isWall {
		s.Walls = append(s.Walls, polygon)
	} else {
		s.Solids = append(s.Solids, polygon)
	}
}
