package stokes

import (
	"math"

	"dropflow/internal/curve"
	"dropflow/internal/model"
	"dropflow/internal/quadrature"
	"dropflow/internal/spatial"
)

// The sum cancels badly next to a node. Nearer to a curve than standOff panel lengths, a point takes
// its values from a ladder of so many rungs along the normal, that far apart.
const (
	standOff = 4e-3
	rungs    = 7
)

// site is where a point is, and which of the evaluated targets give its values.
type site struct {
	inside model.Body
	inBulk bool
	lever  complex128 // from the centroid of the drop that it is in
	// A point next to a curve is height rungs from the foot of its ladder; otherwise rung is zero.
	foot, rung complex128
	height     float64
}

// surfaces finds the point of any curve that is nearest to a given one.
type surfaces struct {
	*environment
	panels []panel
	tree   spatial.Tree
}

func (s *Solver) sourcePanels() (first int, panels []panel) {
	for first < len(s.system.panels) && s.system.panels[first].body == observer {
		first++
	}
	return first, s.system.panels[first:]
}

// nearest returns that point, moved to the period of z, its panel's image and its distance.
func (c *surfaces) nearest(z complex128) (foot quadrature.Foot, on face, least float64) {
	least = math.Inf(1)
	c.tree.Nearest(z, func(k int, shift complex128) float64 {
		p := &c.panels[k]
		if node, squared := p.NearestNode(z - shift); math.Sqrt(squared) < least+p.Length/16 {
			f := c.rule.Foot(&p.Panel, z-shift, node)
			if f.Point += shift; curve.Abs(f.Point-z) < least {
				foot, on, least = f, face{p, shift}, curve.Abs(f.Point-z)
			}
		}
		return least
	})
	return foot, on, least
}

// locate finds which body each point is in. A point on a curve counts as in the bulk.
func (s *Solver) locate(points []complex128) []site {
	c, box := surfaces{environment: &s.environment}, s.problem.Box
	_, c.panels = s.sourcePanels()
	bounds := make([]spatial.Rect, len(c.panels))
	for k := range bounds {
		bounds[k] = c.panels[k].bounds
	}
	c.tree.Build(bounds, box)
	sites := make([]site, len(points))
	s.eachRun(len(points), func(i int) {
		z, height := intoBox(s.problem, points[i]), imag(points[i]-s.problem.Corner)
		switch bottom := len(s.problem.Solids) - 2; {
		case s.problem.IsChannel() && height < 0:
			sites[i].inside = model.SolidBody(bottom)
		case s.problem.IsChannel() && height >= box[1]:
			sites[i].inside = model.SolidBody(bottom + 1)
		case len(c.panels) == 0:
			sites[i] = site{inBulk: true, foot: z}
		default:
			sites[i] = c.site(z, 2e-15*(box[0]+box[1]+curve.Abs(points[i])))
		}
	})
	return sites
}

func (c *surfaces) site(z complex128, rounding float64) site {
	foot, on, distance := c.nearest(z)
	normal := curve.Normal(foot.Tangent)
	at := site{inBulk: curve.Dot(z-foot.Point, normal) > -rounding, foot: z}
	if !at.inBulk {
		at.inside, at.lever, normal = on.body, z-on.shift+on.lever, -normal
		if k, solid := on.body.Solid(); solid && c.problem.Solids[k].IsWall() && imag(on.shift) != 0 {
			at.inside = model.SolidBody(2*len(c.problem.Solids) - 3 - k) // the nearest face is across the slab
		}
	}
	for step := standOff * on.Length; step > distance && step > rounding; step /= 2 {
		// In a thin film the ladder is shortened until it stands clear of the other side.
		if _, _, clearance := c.nearest(foot.Point + curve.Scale(rungs*step, normal)); clearance > 0.9*rungs*step {
			at.foot, at.rung, at.height = foot.Point, curve.Scale(step, normal), distance/step
			break
		}
	}
	return at
}

// eachRun calls work for every index below n, giving the threads long runs of them.
func (e *environment) eachRun(n int, work func(i int)) {
	const run = 256
	e.Team.Each((n+run-1)/run, func(_, k int) {
		for i := k * run; i < min((k+1)*run, n); i++ {
			work(i)
		}
	})
}
