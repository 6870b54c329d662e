package geometry

import (
	"cmp"
	"math"
	"slices"

	"dropflow/internal/geometry/curve"
	"dropflow/jobs/internal/shape"
)

// Body is a shape at a place.
type Body struct {
	Center complex128
	Shape  *shape.Shape
}

// Origin returns the point that the body's samples are measured from.
func (b Body) Origin() complex128 { return b.Center + b.Shape.Origin }

// tolerance is the gap below which a body is taken to touch: a ten-billionth of its size, or what
// rounding leaves of its coordinates.
func (b Body) tolerance() float64 {
	return 1e-10*b.Shape.Radius() + 0x1p-48*(curve.Abs(b.Origin())+b.Shape.Reach+math.Abs(b.Shape.Advance))
}

// Scene is closed bodies in a periodic box or between two walls.
type Scene struct {
	Periods [2]float64 // the second is 0 in a channel, and both are in the unbounded plane
	Skew    float64    // how far in x each row of boxes lies from the one below
	Bodies  []Body
	Walls   []Body // none, or the bottom and the top

	workspace curve.Workspace
	contours  map[*shape.Shape]*Contour
	index     *Index
}

// Contour returns a shape's tree of arcs. Only so many are kept, in case every drop has its own.
func (s *Scene) Contour(of *shape.Shape) *Contour {
	const mostKept = 8192
	contour := s.contours[of]
	if contour == nil {
		if s.contours == nil || len(s.contours) == mostKept {
			s.contours = map[*shape.Shape]*Contour{}
		}
		contour = NewContour(&s.workspace, of.Place(0))
		s.contours[of] = contour
	}
	return contour
}

// Forget frees a shape's tree of arcs.
func (s *Scene) Forget(of *shape.Shape) { delete(s.contours, of) }

// Nearest returns the foot of a point on a body or a wall.
func (s *Scene) Nearest(b Body, point complex128) Foot {
	offset := point - b.Origin()
	if !b.Shape.Round {
		return s.Contour(b.Shape).Nearest(offset)
	}
	if distance := curve.Abs(offset); distance > 0 {
		return Foot{distance - b.Shape.Reach, curve.Scale(1/distance, offset)}
	}
	return Foot{-b.Shape.Reach, 1}
}

// Near calls visit with each image of a closed body that may be within reach of a point.
func (s *Scene) Near(point complex128, reach float64, visit func(image Body)) {
	if s.index == nil {
		largest := 0.0
		for _, b := range s.Bodies {
			largest = max(largest, b.Shape.Reach)
		}
		s.index = s.NewIndex(len(s.Bodies), largest)
		for i, b := range s.Bodies {
			s.index.Add(i, b.Origin(), b.Shape.Reach)
		}
	}
	s.index.Near(point, reach, func(i int, shift complex128) { visit(Body{s.Bodies[i].Center + shift, s.Bodies[i].Shape}) })
}

// NearestOfAll returns the foot of a point on the bodies and walls, or a Distance of reach if they
// are all farther.
func (s *Scene) NearestOfAll(point complex128, reach float64) Foot {
	nearest := Foot{Distance: reach}
	try := func(b Body) {
		if foot := s.Nearest(b, point); foot.Distance < nearest.Distance {
			nearest = foot
		}
	}
	s.Near(point, reach, try)
	for _, wall := range s.Walls {
		// The bulk is above a wall that runs towards −x.
		if height := imag(point-wall.Origin()) * -math.Copysign(1, wall.Shape.Advance); height-wall.Shape.Reach < nearest.Distance {
			try(wall)
		}
	}
	return nearest
}

// Clash is two bodies that touch or overlap. Walls are numbered after the closed bodies.
type Clash struct {
	First, Second int
	At            complex128
	Image         bool // it is a periodic image of Second
	Within        bool // one lies wholly within the other, or beyond a wall
}

// Clashes yields, largest body first, each pair that clashes, a body and its own image included.
func (s *Scene) Clashes(yield func(Clash) bool) {
	order := make([]int, len(s.Bodies))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(s.Bodies[j].Shape.Reach, s.Bodies[i].Shape.Reach) })
	var index *Index
	for _, i := range order {
		b := s.Bodies[i]
		if index == nil {
			index = s.NewIndex(len(order), b.Shape.Reach)
		}
		index.Add(i, b.Origin(), b.Shape.Reach)
		var clashes []Clash
		test := func(j int, other Body, shift complex128) {
			if i == j && shift == 0 || slices.ContainsFunc(clashes, func(c Clash) bool { return c.Second == j }) {
				return
			}
			if clash, found := s.Clash(b, Body{other.Center + shift, other.Shape}); found {
				clash.First, clash.Second, clash.Image = i, j, shift != 0
				clashes = append(clashes, clash)
			}
		}
		index.Near(b.Origin(), b.Shape.Reach+4*b.tolerance(), func(j int, shift complex128) { test(j, s.Bodies[j], shift) })
		for k, wall := range s.Walls {
			test(len(s.Bodies)+k, wall, 0)
		}
		for _, clash := range clashes {
			if !yield(clash) {
				return
			}
		}
	}
}

// Clash tests two bodies as they lie. Only b, or both, may be a wall.
func (s *Scene) Clash(a, b Body) (clash Clash, found bool) {
	tolerance := min(a.tolerance(), b.tolerance()) + 0x1p-48*(curve.Abs(a.Origin())+curve.Abs(b.Origin())+b.Shape.Reach)
	if b.Shape.Round && !a.Shape.Round {
		a, b = b, a
	}
	if a.Shape.Advance == 0 {
		foot := s.Nearest(b, a.Origin())
		if foot.Distance > a.Shape.Reach+tolerance {
			return Clash{}, false
		}
		if a.Shape.Round {
			at := a.Origin() - curve.Scale(min(max(foot.Distance, 0), a.Shape.Reach), foot.Normal)
			return Clash{At: at, Within: foot.Distance < -a.Shape.Reach}, true
		}
	}
	if at, found := s.Contour(a.Shape).comesWithin(s.Contour(b.Shape), b.Origin()-a.Origin(), tolerance, tolerance); found {
		return Clash{At: a.Origin() + at}, true
	}
	at, within := s.nested(a, b)
	return Clash{At: at, Within: within}, within
}

// nested reports whether one of two bodies that are not round, and do not touch, lies within the other, and where.
func (s *Scene) nested(a, b Body) (at complex128, within bool) {
	for _, pair := range [2][2]Body{{a, b}, {b, a}} {
		if point := pair[0].Origin() + pair[0].Shape.Points[0]; s.Nearest(pair[1], point).Distance < 0 {
			return point, true
		}
	}
	return 0, false
}

// Clears reports whether two bodies are at least a gap apart. It may deny that of bodies whose gap is
// wider by less than 2e-4 of the radius of a. Only b may be a wall.
func (s *Scene) Clears(a, b Body, gap float64) bool {
	switch {
	case a.Shape.Round:
		return s.Nearest(b, a.Origin()).Distance >= a.Shape.Reach+gap
	case b.Shape.Round:
		return s.Nearest(a, b.Origin()).Distance >= b.Shape.Reach+gap
	}
	_, near := s.Contour(a.Shape).comesWithin(s.Contour(b.Shape), b.Origin()-a.Origin(), gap, 1e-4*a.Shape.Radius())
	if near {
		return false
	}
	_, within := s.nested(a, b)
	return !within
}

// Flaw returns what is wrong with a body's own curve, and where; or "".
func (s *Scene) Flaw(b Body) (flaw string, at complex128) {
	if b.Shape.Round {
		return "", 0
	}
	contour := s.Contour(b.Shape)
	if contour.hasCusp {
		return "has a cusp, or its parameter stands still,", b.Origin() + contour.cusp
	}
	if at, found := contour.TouchesItself(Body{-b.Shape.Origin, b.Shape}.tolerance()); found {
		return "crosses itself", b.Origin() + at
	}
	return "", 0
}
