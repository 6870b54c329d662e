package topology

import (
	"math"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

// Cuttable returns the neck as it would be cut, and whether it can be. A neck beside too small a bulb is left alone, since the bulb
// may yet take in the thread. But once it is under half the threshold, the cut moves along the thread until the fragment is large enough.
func (n Neck) Cuttable(rule *model.Breakup) (Neck, bool) {
	const mostStrides = 400
	o, least := n.outline, math.Pi*rule.Smallest*rule.Smallest
	whole, lobe := o.frame.Measure(o.Curve).Area, o.lobes()
	fits := func(c chord) bool { return lobe(c) >= least && whole-lobe(c) >= least }
	if fits(n.chord) || whole < 2*least || n.Width > rule.Neck/2 {
		return n, fits(n.chord)
	}
	stride := max(rule.Neck/2, least/n.Width/mostStrides)
	if lobe(n.chord) < least {
		stride = -stride
	}
	c := sides{o, o}.walk(n.chord, stride, mostStrides, func(c chord) bool { return fits(c) || c.width() > 2*rule.Neck })
	return Neck{Width: c.width(), At: o.Origin + c.middle(), Thinning: n.Thinning * c.width() / n.Width, chord: c, outline: o}, fits(c)
}

// lobes returns a function for the area between a chord and the curve from its first end to its second. It takes the curve as a polygon.
func (o *outline) lobes() func(chord) float64 {
	n := len(o.Points)
	swept := make([]float64, n+1)
	for j, z := range o.Points {
		// The second term is the sliver between the side and the curve.
		side := o.Points[(j+1)%n] - z
		swept[j+1] = swept[j] + curve.Cross(z, side)/2 + o.frame.Curvature[j]*math.Pow(curve.Abs(side), 3)/12
	}
	before := func(p place) int { return (int(math.Floor(p.alpha/o.alphaOf(1)))%n + n) % n }
	upTo := func(p place) float64 { return swept[before(p)] + curve.Cross(o.Points[before(p)], p.point)/2 }
	return func(c chord) float64 {
		area := upTo(c.b) - upTo(c.a) + curve.Cross(c.b.point, c.a.point)/2
		if before(c.b) < before(c.a) {
			area += swept[n]
		}
		return area
	}
}

// Cut returns the two drops that a cut at the neck makes, from left to right, or nil if there is no room for them.
// The gaps are those at the drop's points.
func (n Neck) Cut(w *curve.Workspace, problem *model.Problem, gaps []model.Gap) []model.Drop {
	const strides = 16
	o, both := n.outline, sides{n.outline, n.outline}
	// The tips start so far apart that they neither join again nor press hard on each other.
	setback := problem.Breakup.Neck / 2
	if problem.Coalescence != nil {
		setback = max(setback, problem.Coalescence.Gap)
	}
	if problem.Contact != nil {
		setback = max(setback, min(problem.Contact.Range/4, problem.Breakup.Neck))
	}
	arrived := func(c chord) bool { return curve.Abs(c.middle()-n.chord.middle()) > 0.999*setback }
	ahead, behind := both.walk(n.chord, setback/strides, 4*strides, arrived), both.walk(n.chord, -setback/strides, 4*strides, arrived)
	lobes := [2]*spliced{
		splice(w, problem, newArc(w, o, ahead.a, chord{ahead.b, ahead.a})),
		splice(w, problem, newArc(w, o, behind.b, behind)),
	}
	if lobes[0] == nil || lobes[1] == nil {
		return nil
	}
	whole := o.frame.Measure(o.Curve).Area
	areas := [2]float64{o.lobes()(n.chord)}
	areas[1] = whole - areas[0]
	var children []model.Drop
	for k, lobe := range lobes {
		points := lobe.refilled(w, areas[k], gaps)
		if points == nil {
			return nil
		}
		children = append(children, lobe.child(problem, o.Drop, points))
	}
	if leftward(children[0].Origin, children[1].Origin) > 0 {
		children[0], children[1] = children[1], children[0]
	}
	return bequeath(w, problem, children, o)
}

// refilled returns a lobe's points with the area that the cut took put back near its cap, or nil. The side with more room takes more, and
// the swelling is made longer until it leaves every gap half open.
func (s *spliced) refilled(w *curve.Workspace, area float64, gaps []model.Gap) []complex128 {
	a := &s.arcs[0]
	centre, width := a.cap.middle(), a.cap.width()
	across := curve.Scale(1/width, a.cap.b.point-a.cap.a.point)
	for _, length := range [...]float64{2.5 * width, 5 * width, 10 * width, 30 * width} {
		room := [2]float64{width, width} // on the first side and the second
		for j, z := range a.Points {
			side := 0
			if curve.Dot(curve.Normal(a.frame.Tangent[j]), across) > 0 {
				side = 1
			}
			if curve.Abs(z-centre) < 1.5*length {
				room[side] = min(room[side], gaps[j].Width)
			}
		}
		lean := curve.Scale((room[1]-room[0])/(room[1]+room[0]), across)
		by := func(z, normal complex128) float64 { return gaussian(z, centre, length) * (1 + curve.Dot(normal, lean)) }
		points, factor := s.swollen(w, by, area)
		fits := math.Abs(factor) < width
		for j, z := range a.Points {
			fits = fits && factor*by(z, curve.Normal(a.frame.Tangent[j])) < gaps[j].Width/2
		}
		if fits {
			return points
		}
	}
	return nil
}
