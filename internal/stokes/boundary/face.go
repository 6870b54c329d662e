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
	gap, normal := model.Gap{Width: math.Inf(1)}, curve.Normal(tangent)
	var nearest *Panel
	for _, f := range faces {
		at := z - f.Shift
		if !f.Bounds.Widened(within).Holds(at) {
			continue
		}
		node, squared := f.NearestNode(at)
		slack := f.Length / 16 // no point of a panel is further from a node
		if math.Sqrt(squared) > within+slack || curve.Dot(f.Points[node]-at, normal) < -slack {
			continue
		}
		foot := rule.Foot(&f.Panel.Panel, at, node)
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
