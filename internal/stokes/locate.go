package stokes

import (
	"math"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/geometry/spatial"
	"dropflow/internal/model"
	"dropflow/internal/numerics/quadrature"
	"dropflow/internal/stokes/boundary"
	"dropflow/internal/stokes/domain"
)

// The sum cancels badly next to a node. Nearer to a curve than standOff panel lengths, a point's values are
// extrapolated from stencilSize points along the normal, that far apart (method.md, "The field off the curves").
const (
	standOff    = 4e-3
	stencilSize = 7
)

// site is where a point is, and which of the evaluated targets give its values.
type site struct {
	inside       model.Body
	inBulk       bool
	fromCentroid complex128 // from the centroid of the drop that it is in
	// Next to a curve, the stencil is at foot + k·stride for k = 1, 2, ... and the point at k = height.
	// Elsewhere stride is zero, and foot is the point itself.
	foot, stride complex128
	height       float64
}

// surfaces finds the point of any curve that is nearest to a given one.
type surfaces struct {
	*boundary.Env
	domain domain.Domain
	panels []boundary.Panel
	tree   spatial.Tree
}

func (s *Solver) sourcePanels() (first int, panels []boundary.Panel) {
	for first < len(s.system.Panels) && s.system.Panels[first].Body.IsFluxPath() {
		first++
	}
	return first, s.system.Panels[first:]
}

// nearest returns that point, moved to the period of z, its panel's image and its distance.
func (c *surfaces) nearest(z complex128) (foot quadrature.Foot, on boundary.Face, least float64) {
	least = math.Inf(1)
	c.tree.Nearest(z, func(k int, shift complex128) float64 {
		p := &c.panels[k]
		if node, squared := p.NearestNode(z - shift); math.Sqrt(squared) < least+p.Length/16 {
			f := c.Rule.Foot(&p.Panel, z-shift, node)
			f.Point += shift
			if curve.Abs(f.Point-z) < least {
				foot, on, least = f, boundary.Face{Panel: p, Shift: shift}, curve.Abs(f.Point-z)
			}
		}
		return least
	})
	return foot, on, least
}

// locate finds which body each point is in. A point on a curve counts as in the bulk.
func (s *Solver) locate(points []complex128) []site {
	c := surfaces{Env: &s.Env, domain: s.domain}
	_, c.panels = s.sourcePanels()
	bounds := make([]spatial.Rect, len(c.panels))
	for k := range bounds {
		bounds[k] = c.panels[k].Bounds
	}
	c.tree.Build(bounds, s.Lattice)
	sites := make([]site, len(points))
	s.EachRun(len(points), func(i int) {
		z := s.Lattice.IntoBox(points[i])
		wall, beyond := s.domain.Beyond(points[i])
		switch {
		case beyond:
			sites[i].inside = wall
		case len(c.panels) == 0:
			sites[i] = site{inBulk: true, foot: z}
		default:
			sites[i] = c.site(z, 2e-15*(s.Lattice.HalfPerimeter()+curve.Abs(points[i])))
		}
	})
	return sites
}

func (c *surfaces) site(z complex128, rounding float64) site {
	foot, on, distance := c.nearest(z)
	normal := curve.Normal(foot.Tangent)
	at := site{inBulk: curve.Dot(z-foot.Point, normal) > -rounding, foot: z}
	if !at.inBulk {
		at.inside, at.fromCentroid, normal = c.domain.Behind(on.Body, on.Shift), z-on.Shift+on.ZeroModeOffset, -normal
	}
	for step := standOff * on.Length; step > distance && step > rounding; step /= 2 {
		// In a thin film the stencil is shortened until it stands clear of the other side.
		if _, _, clearance := c.nearest(foot.Point + curve.Scale(stencilSize*step, normal)); clearance > 0.9*stencilSize*step {
			at.foot, at.stride, at.height = foot.Point, curve.Scale(step, normal), distance/step
			break
		}
	}
	return at
}
