package boundary

import (
	"math"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/numerics/quadrature"
)

// Face is the periodic image of a panel that is near some target.
type Face struct {
	*Panel
	Shift complex128 // the whole periods from the panel to the image
}

// Facing appends the panels, other than the target itself, that may come within a distance of it.
func (n *Neighbourhood) Facing(faces []Face, target *Panel, distance float64) []Face {
	n.Tree.Each(target.Bounds.Widened(distance), func(k int, shift complex128) {
		if p := n.Panel(k); p.Body != target.Body || opposed(p, target) {
			faces = append(faces, Face{p, shift})
		}
	})
	return faces
}

// opposed reports whether some part of a may face some part of b across the bulk. It rules out
// all pairs on a convex body.
func opposed(a, b *Panel) bool {
	for _, j := range [...]int{0, order / 3, 2 * order / 3, order - 1} {
		for _, i := range [...]int{0, order / 3, 2 * order / 3, order - 1} {
			if curve.Dot(a.Tangents[i], b.Tangents[j]) < 0 {
				return true
			}
		}
	}
	return false
}

// NearestFace returns the gap from the point z of a body, with the given tangent, to the nearest face
// within a distance, and that face's panel, or nil.
func NearestFace(rule *quadrature.Rule, faces []Face, body model.Body, z, tangent complex128, within float64) (model.Gap, *Panel) {
	s := newSearch(rule, body, tangent, within)
	for _, f := range faces {
		if f.Bounds.Widened(s.within).Holds(z - f.Shift) {
			s.try(f.Panel, z-f.Shift)
		}
	}
	return s.gap, s.nearest
}

// A point is always close to the adjoining parts of its own body. So on that body a foot counts only if it lies
// ahead of the point and the way to it is normal to the surface there. These are the least cosines.
const ownAhead, ownBack = 0.5, 0.99

// search is for the nearest face to a point of a body.
type search struct {
	rule    *quadrature.Rule
	body    model.Body
	normal  complex128
	within  float64 // falls as faces are found
	gap     model.Gap
	nearest *Panel
	visits  int // to arcs
}

func newSearch(rule *quadrature.Rule, body model.Body, tangent complex128, within float64) search {
	return search{rule: rule, body: body, normal: curve.Normal(tangent), within: within, gap: model.Gap{Width: math.Inf(1)}}
}

// try takes a panel if it faces the point z, and is the nearest so far.
func (s *search) try(p *Panel, z complex128) {
	node, squared := p.NearestNode(z)
	slack := p.Length / 16 // no point of a panel is further from a node
	if math.Sqrt(squared) > s.within+slack || curve.Dot(p.Points[node]-z, s.normal) < -slack {
		return
	}
	foot := s.rule.Foot(&p.Panel, z, node)
	way := foot.Point - z
	width, ahead, back := curve.Abs(way), curve.Dot(way, s.normal), -curve.Dot(way, curve.Normal(foot.Tangent))
	if width < s.within && ahead > 0 && back > 0 && (p.Body != s.body || ahead > ownAhead*width && back > ownBack*width) {
		s.gap, s.nearest, s.within = model.Gap{Width: width, Curvature: foot.Curvature, Body: p.Body}, p, width
	}
}
