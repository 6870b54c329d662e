package topology

import (
	"math"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/geometry/spatial"
	"dropflow/internal/model"
)

// Join returns the drop that a bridge makes of two, or nil if it cannot be made. The touch is that of the first drop
// with the second, and the new drop lies where the first one does.
func Join(w *curve.Workspace, problem *model.Problem, lattice spatial.Lattice, first, second *model.Drop, touch Touch) []model.Drop {
	both := sides{newOutline(w, first, w.Frame(first.Curve)), newOutline(w, second, w.Frame(second.Curve))}
	start := both.a.at(touch.alpha)
	// The film may lie beside any image of the second drop.
	far := start.point + curve.Scale(touch.Width, curve.Normal(start.tangent))
	nearest, least := 0, math.Inf(1)
	for j, z := range second.Points {
		way := (second.Origin - first.Origin) + (z - far)
		shift := -lattice.NearestVector(way)
		if distance := curve.Abs(way + shift); distance < least {
			nearest, least, both.b.offset = j, distance, second.Origin-first.Origin+shift
		}
	}
	film := both.squared(chord{start, both.b.foot(start.point, both.b.at(both.b.alphaOf(nearest)))})
	radius := min(both.a.frame.Measure(first.Curve).Radius(), both.b.frame.Measure(second.Curve).Radius())
	// A bridge must be wider than a neck that would be cut. A short one takes less surface away from the surfactant.
	shortest := 0.0
	if problem.Breakup != nil {
		shortest = 0.6 * problem.Breakup.Neck
	}
	longest := max(min(radius/4, touch.reach/2), shortest)
	for _, limit := range [...]float64{longest, longest / 4, longest / 16} {
		if child := both.bridged(w, problem, film, shortest, max(limit, shortest)); child != nil {
			return child
		}
	}
	return nil
}

// bridged fills a film to each side of a chord, between the two distances, and as far as it is thinner than a few thresholds.
// Where it is wider its ends are blunter, and cost fewer points and steps.
func (s sides) bridged(w *curve.Workspace, problem *model.Problem, film chord, shortest, longest float64) []model.Drop {
	const strides, widest = 64, 4
	arrived := func(c chord) bool {
		return c.width() >= widest*problem.Coalescence.Gap && curve.Abs(c.middle()-film.middle()) >= shortest
	}
	ahead, behind := s.walk(film, longest/strides, strides, arrived), s.walk(film, -longest/strides, strides, arrived)
	span := curve.Abs(ahead.middle() - behind.middle())
	if span <= 1.8*shortest {
		return nil
	}
	whole := splice(w, problem, newArc(w, s.a, ahead.a, behind), newArc(w, s.b, behind.b, chord{ahead.b, ahead.a}))
	if whole == nil {
		return nil
	}
	// The area of the bridge is given back by widening the two ends of the film.
	areas := [2]float64{s.a.frame.Measure(s.a.Curve).Area, s.b.frame.Measure(s.b.Curve).Area}
	by := func(z, _ complex128) float64 {
		return gaussian(z, ahead.middle(), max(span/3, 2*ahead.width())) + gaussian(z, behind.middle(), max(span/3, 2*behind.width()))
	}
	points, factor := whole.swollen(w, by, areas[0]+areas[1])
	children := []model.Drop{whole.child(problem, s.a.Drop, points)}
	if areas[1] > (1+1e-6)*areas[0] {
		children[0].Material = s.b.Material // so the larger parent gives it its group
	}
	children[0].AreaCorrection = max(s.a.AreaCorrection, s.b.AreaCorrection)
	if !(math.Abs(factor) < max(ahead.width(), behind.width())) {
		return nil
	}
	return bequeath(w, problem, children, s.a, s.b)
}
