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

// Facing appends the panels, other than the target itself, that may come within a distance of it.
func (n *Neighbourhood) Facing(faces []Face, target *Panel, distance float64) []Face {
	n.Tree.Each(target.Bounds.Widened(distance), func(k int, shift complex128) {
		if p := n.Panel(k); p.Body != target.Body || opposed(p, target) {
			faces = append(faces, Face{p, shift, k})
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
	gap, normal := model.Gap{Width: math.Inf(1)}, curve.Normal(tangent)
	var nearest *Panel
	var buffer [8]candidate
	for _, c := range candidates(buffer[:0], faces, z, normal, within) {
		f := &faces[c.face]
		if !f.MayBeWithin(within, c.squared) {
			continue
		}
		at := z - f.Shift
		foot := rule.Foot(&f.Panel.Panel, at, c.node)
		way := foot.Point - at
		width, ahead, back := curve.Abs(way), curve.Dot(way, normal), -curve.Dot(way, curve.Normal(foot.Tangent))
		// A point is always close to the adjoining parts of its own body. So on that body a foot counts
		// only if it lies ahead of the point and the way to it is normal to the surface there.
		if width < within && ahead > 0 && back > 0 && (f.Body != body || ahead > width/2 && back > 0.99*width) {
			gap, nearest, within = model.Gap{Width: width, Curvature: foot.Curvature, Body: f.Body}, f.Panel, width
		}
	}
	return gap, nearest
}

// A candidate is a face with its node nearest to some point, and that node's squared distance.
type candidate struct {
	face, node int
	squared    float64
}

// candidates lists the faces that may lie ahead of z within a distance. The nearest come first, since the
// foot on one of them rules out most of the others.
func candidates(list []candidate, faces []Face, z, normal complex128, within float64) []candidate {
	for k := range faces {
		f := &faces[k]
		at := z - f.Shift
		if !f.Bounds.Widened(within).Holds(at) {
			continue
		}
		node, squared := f.NearestNode(at)
		slack := f.Length / 16 // no point of a panel is further from a node
		if !f.MayBeWithin(within, squared) || curve.Dot(f.Points[node]-at, normal) < -slack {
			continue
		}
		list = append(list, candidate{k, node, squared})
		for i := len(list) - 1; i > 0 && squared < list[i-1].squared; i-- {
			list[i], list[i-1] = list[i-1], list[i]
		}
	}
	return list
}
