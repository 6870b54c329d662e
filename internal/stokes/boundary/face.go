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
	Index int        // of the panel, in its neighbourhood
}

// Film describes the thinnest gap beside a panel.
type Film struct {
	Amplification float64 // of errors; 0 if no surface is near
	Pressed       float64 // the amplification by the disjoining pressure
	Rigid         float64 // the amplification if the two bodies were rigid
	Across        model.Body
	Thinness      float64 // the inverse of the least width of any film; 0 if no surface is near
}

// Facing appends the panels, other than the target itself, that may come within a distance of it.
func (n *Neighbourhood) Facing(faces []Face, target *Panel, distance float64) []Face {
	n.Tree.Each(target.Bounds.Widened(distance), func(k int, shift complex128) {
		if p := n.Panel(k); p.Body != target.Body || mayFold(p, target, shift) {
			faces = append(faces, Face{p, shift, k})
		}
	})
	return faces
}

// leastFold is well below the right angle by which a curve must turn towards the bulk to face itself.
const leastFold = 1.0

// mayFold reports whether some part of a, moved by shift, may face some part of b across the bulk. They are of one body.
func mayFold(a, b *Panel, shift complex128) bool {
	if _, _, adjoin := a.Place(b, shift); adjoin && a.Concavity+b.Concavity < leastFold {
		return false
	}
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
	var buffer [32]candidate
	for _, c := range candidates(buffer[:0], faces, z, within) {
		f := &faces[c.face]
		s.tryFrom(f.Panel, z-f.Shift, c.node, c.squared)
	}
	return s.gap, s.nearest
}

// A point is always close to the adjoining parts of its own body. So on that body a foot counts only if it lies
// ahead of the point and the way to it is normal to the surface there. These are the least cosines.
const ownAhead, ownBack = 0.5, 0.99

// IsFold reports whether the way from a point of a body to a foot on that same body crosses a film. It takes the normals at both ends.
func IsFold(way, normal, footNormal complex128) bool {
	width := curve.Abs(way)
	return curve.Dot(way, normal) > ownAhead*width && -curve.Dot(way, footNormal) > ownBack*width
}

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
	s.tryFrom(p, z, node, squared)
}

// tryFrom does that, given the panel's node nearest to z and its squared distance.
func (s *search) tryFrom(p *Panel, z complex128, node int, squared float64) {
	slack := p.Length / 16 // no point of a panel is further from a node
	if !p.MayBeWithin(s.within, squared) || curve.Dot(p.Points[node]-z, s.normal) < -slack {
		return
	}
	foot := s.rule.Foot(&p.Panel, z, node)
	way := foot.Point - z
	width, ahead, back := curve.Abs(way), curve.Dot(way, s.normal), -curve.Dot(way, curve.Normal(foot.Tangent))
	if width < s.within && ahead > 0 && back > 0 && (p.Body != s.body || IsFold(way, s.normal, curve.Normal(foot.Tangent))) {
		s.gap, s.nearest, s.within = model.Gap{Width: width, Curvature: foot.Curvature, Body: p.Body, ViscosityRatio: p.ViscosityRatio()}, p, width
	}
}

// A candidate is a face with its node nearest to some point, and that node's squared distance.
type candidate struct {
	face, node int
	squared    float64
}

// candidates lists the faces that may lie within a distance of z. The nearest come first, since the
// foot on one of them rules out most of the others.
func candidates(list []candidate, faces []Face, z complex128, within float64) []candidate {
	for k := range faces {
		f := &faces[k]
		at := z - f.Shift
		if !f.Bounds.Widened(within).Holds(at) {
			continue
		}
		node, squared := f.NearestNode(at)
		if !f.MayBeWithin(within, squared) {
			continue
		}
		list = append(list, candidate{k, node, squared})
		for i := len(list) - 1; i > 0 && squared < list[i-1].squared; i-- {
			list[i], list[i-1] = list[i-1], list[i]
		}
	}
	return list
}
