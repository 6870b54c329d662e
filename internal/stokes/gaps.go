package stokes

import (
	"math"

	"dropflow/internal/curve"
	"dropflow/internal/model"
	"dropflow/internal/quadrature"
	"dropflow/internal/spatial"
	"dropflow/internal/teamwork"
)

// face is the periodic image of a panel that is near some target.
type face struct {
	*panel
	shift complex128
}

// facing appends the panels, other than the target itself, that may come within a distance of it.
func (n *neighbourhood) facing(faces []face, target *panel, distance float64) []face {
	n.tree.Each(target.bounds.Widened(distance), func(k int, shift complex128) {
		if p := n.panel(k); p.body != target.body || opposed(p, target) {
			faces = append(faces, face{p, shift})
		}
	})
	return faces
}

// opposed reports whether some part of a may face some part of b across the bulk. It rules out
// all pairs on a convex body.
func opposed(a, b *panel) bool {
	for _, j := range [...]int{0, order / 3, 2 * order / 3, order - 1} {
		for _, i := range [...]int{0, order / 3, 2 * order / 3, order - 1} {
			if curve.Dot(a.Tangents[i], b.Tangents[j]) < 0 {
				return true
			}
		}
	}
	return false
}

// nearestFace returns the gap from the point z of a body, with the given tangent, to the nearest face
// within a distance, and that face's panel, or nil.
func nearestFace(rule *quadrature.Rule, faces []face, body model.Body, z, tangent complex128, within float64) (model.Gap, *panel) {
	gap, normal := model.Gap{Width: math.Inf(1)}, curve.Normal(tangent)
	var nearest *panel
	for _, f := range faces {
		at := z - f.shift
		if !f.bounds.Widened(within).Holds(at) {
			continue
		}
		node, squared := f.NearestNode(at)
		slack := f.Length / 16 // no point of a panel is further from a node
		if math.Sqrt(squared) > within+slack || curve.Dot(f.Points[node]-at, normal) < -slack {
			continue
		}
		foot := rule.Foot(&f.Panel, at, node)
		way := foot.Point - at
		width, ahead, back := curve.Abs(way), curve.Dot(way, normal), -curve.Dot(way, curve.Normal(foot.Tangent))
		// On its own body a point has neighbours everywhere; only a true foot across the bulk counts.
		if width < within && ahead > 0 && back > 0 && (f.body != body || ahead > width/2 && back > 0.99*width) {
			gap, nearest, within = model.Gap{Width: width, Curvature: foot.Curvature, Body: f.body}, f.panel, width
		}
	}
	return gap, nearest
}

// Gaps implements [model.Solver].
func (s *Solver) Gaps(drops []model.Drop) [][]model.Gap {
	clock := teamwork.NewStopwatch(s.Comm)
	panels := make([]panel, len(s.pieces))
	s.Team.Each(len(panels), func(_, k int) { s.layout.cut(&panels[k], s.rule, s.pieces[k].span, 0, 1) })
	panels, placed := s.layDrops(panels, len(panels), drops)
	ranges, extent := make([]float64, len(drops)), spatial.Empty()
	for k, d := range placed {
		ranges[k] = d.radius / 2
		extent = extent.Joined(s.extentOf(panels[d.first:d.end], noMargin).Widened(ranges[k]), s.problem.Box)
	}
	s.nearby.gather(&s.environment, panels, noMargin, extent)
	gaps := make([][]model.Gap, len(drops))
	s.eachDrop(len(drops), func(w *curve.Workspace, k int) {
		var faces []face
		var p *panel
		d := &drops[k]
		gaps[k] = make([]model.Gap, len(d.Points))
		for j, slope := range w.Derivative(d.Points) {
			if next := &panels[placed[k].first+j*d.Panels/len(d.Points)]; next != p {
				p, faces = next, s.nearby.facing(faces[:0], next, ranges[k])
			}
			gaps[k][j], _ = nearestFace(s.rule, faces, p.body, placed[k].origin+d.Points[j], curve.Scale(1/curve.Abs(slope), slope), ranges[k])
		}
	})
	s.times.Neighbours += clock.Lap()
	return gaps
}

// narrowestGap returns the width of the thinnest film on any drop of the last solve, or +Inf. It looks
// twice as far each time until it finds one, starting from a little beyond the last.
func (s *Solver) narrowestGap() float64 {
	q, box := s.system, s.problem.Box
	drops, least := q.panels[q.fixedCount:], []float64{math.Inf(-1)}
	within := 1.2 * s.lastGap
	if !(within > 0 && within < math.Inf(1)) {
		within = math.Sqrt(box[0]*box[1]/float64(max(s.planned, 1))) / 2
	}
	for ; s.dropCount > 0 && math.IsInf(least[0], 0) && within < 2*max(box[0], box[1]); within *= 2 {
		s.nearby.gather(&s.environment, q.panels, noMargin, s.extentOf(drops, noMargin).Widened(within))
		widths := make([]float64, len(drops))
		s.Team.Each(len(drops), func(_, k int) { widths[k] = s.narrowestOn(&drops[k], within) })
		for _, width := range widths {
			least[0] = max(least[0], -width)
		}
		s.Comm.Max(least)
	}
	s.lastGap = -least[0]
	return s.lastGap
}

// narrowestOn returns the least gap on a panel, if that is within a distance.
func (s *Solver) narrowestOn(p *panel, within float64) float64 {
	var buffer [16]face
	faces := s.nearby.facing(buffer[:0], p, within)
	width := func(t, within float64) float64 {
		z, first, _ := p.At(t)
		gap, _ := nearestFace(s.rule, faces, p.body, z, curve.Scale(1/curve.Abs(first), first), within)
		return gap.Width
	}
	best, least := 0.0, math.Inf(1)
	for j := 0; j < order && len(faces) > 0; j++ {
		if gap, _ := nearestFace(s.rule, faces, p.body, p.Points[j], p.Tangents[j], min(least, within)); gap.Width < least {
			best, least = s.rule.Nodes[j], gap.Width
		}
	}
	// Two parabolas, the second much narrower, take the minimum from the nodes to rounding.
	for _, h := range [...]float64{0.05, 0.002} {
		if math.IsInf(least, 1) {
			break
		}
		centre := min(max(best, h-1), 1-h)
		before, at, after := width(centre-h, 4*within), width(centre, 4*within), width(centre+h, 4*within)
		if bend := before - 2*at + after; bend > 0 && bend < math.Inf(1) {
			t := min(max(centre+h*(before-after)/(2*bend), -1), 1)
			if w := width(t, 4*within); w < least {
				best, least = t, w
			}
		}
	}
	return least
}
