package boundary

import (
	"math"
	"math/cmplx"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/geometry/spatial"
	"dropflow/internal/model"
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/numerics/quadrature"
)

// Arcs finds gaps in a time that grows only as the logarithm of the panels within range. Each run of adjoining
// panels is halved again and again, and a search passes over the arcs that are too far or turned the wrong way.
type Arcs struct {
	arcs   []arc
	runs   []wholeRun
	bounds []spatial.Rect
	tree   spatial.Tree // of the runs
}

// arc is one panel, or two arcs.
type arc struct {
	panel  *Panel // its first
	halves [2]int // both 0 for one panel
	// It is within thickness of the chord between its ends, and its normals are within the angle spread of axis.
	ends              [2]complex128
	thickness, spread float64
	axis, turn        complex128 // turn is exp(i·spread)
}

// A wholeRun is the panels from first to end. Its arcs, one fewer than twice as many, start with the whole.
type wholeRun struct {
	first, end, arc int
	// cannotFold is set for a drop of a few panels that is nearly convex. Those are so curved that their normals rule nothing out.
	cannotFold bool
}

// Run is the periodic image of an arc.
type Run struct {
	arc   int
	shift complex128
}

// Build takes the panels of a neighbourhood, which must stay as it is while the arcs are in use.
func (a *Arcs) Build(e *Env, n *Neighbourhood) {
	a.runs, a.bounds = a.runs[:0], a.bounds[:0]
	const fewPanels = 32
	arcs := 0
	for first, end := 0, 0; first < len(n.Reaches); first = end {
		bounds, concavity := n.Reaches[first], n.Panel(first).Concavity
		for end++; end < len(n.Reaches) && adjoins(n.Panel(end-1), n.Panel(end)); end++ {
			bounds, concavity = bounds.Union(n.Reaches[end]), concavity+n.Panel(end).Concavity
		}
		if !n.Panel(first).Body.IsFluxPath() {
			cannotFold := n.Panel(first).Body.IsDrop() && end-first <= fewPanels && concavity < leastFold
			a.runs, a.bounds, arcs = append(a.runs, wholeRun{first, end, arcs, cannotFold}), append(a.bounds, bounds), arcs+2*(end-first)-1
		}
	}
	a.arcs = buffer.Resized(a.arcs, arcs)
	e.Team.Each(len(a.runs), func(_, k int) { a.set(a.runs[k].arc, n, a.runs[k].first, a.runs[k].end) })
	a.tree.Build(a.bounds, e.Lattice)
}

func adjoins(p, next *Panel) bool {
	return p.Body == next.Body && curve.Abs(next.Points[0]-p.Points[order-1]) < (p.Length+next.Length)/20
}

// set makes arc k that of the panels first to end, and puts its parts after it.
func (a *Arcs) set(k int, n *Neighbourhood, first, end int) {
	c := &a.arcs[k]
	if end-first == 1 {
		*c = arcOf(n.Panel(first))
		return
	}
	middle := (first + end) / 2
	*c = arc{panel: n.Panel(first), halves: [2]int{k + 1, k + 2*(middle-first)}}
	a.set(c.halves[0], n, first, middle)
	a.set(c.halves[1], n, middle, end)
	before, after := &a.arcs[c.halves[0]], &a.arcs[c.halves[1]]
	c.ends = [2]complex128{before.ends[0], after.ends[1]}
	c.thickness = max(before.thickness+c.fromChord(before.ends[1]), after.thickness+c.fromChord(after.ends[0]))
	half := cmplx.Phase(after.axis*cmplx.Conj(before.axis)) / 2
	c.axis, c.spread = before.axis*cmplx.Rect(1, half), max(before.spread, after.spread)+math.Abs(half)
	c.turn = cmplx.Rect(1, c.spread)
}

func arcOf(p *Panel) arc {
	const between = 1.1 // allows for the extremes between and beyond the nodes
	c := arc{panel: p, axis: p.Normal(order / 2)}
	c.ends[0], _, _ = p.At(-1)
	c.ends[1], _, _ = p.At(1)
	cosine := 1.0
	for j, z := range &p.Points {
		c.thickness, cosine = max(c.thickness, between*c.fromChord(z)), min(cosine, curve.Dot(c.axis, p.Normal(j)))
	}
	c.spread = between * math.Acos(max(cosine, -1))
	c.turn = cmplx.Rect(1, c.spread)
	return c
}

// size returns the radius of a circle, about the middle of the chord, that holds the arc.
func (c *arc) size() float64 { return curve.Abs(c.ends[1]-c.ends[0])/2 + c.thickness }

// mayOppose reports whether the arc may face another of its own body. Their normals must then be this far apart.
func (c *arc) mayOppose(other *arc) bool {
	const leastAngle = math.Pi - 1.19 // less the angles of ownAhead and ownBack
	angle := leastAngle - c.spread - other.spread
	return angle <= 0 || curve.Dot(c.axis, other.axis) <= math.Cos(angle)
}

func (c *arc) fromChord(z complex128) float64 {
	chord, offset := c.ends[1]-c.ends[0], z-c.ends[0]
	switch along, squared := curve.Dot(offset, chord), curve.Dot(chord, chord); {
	case along >= squared:
		offset -= chord
	case along > 0:
		offset -= curve.Scale(along/squared, chord)
	}
	return math.Sqrt(curve.Dot(offset, offset))
}

// mayFace reports whether the way from z to some point of the arc may be within the angles, given as exp(i·angle),
// of the normal at z and of the reversed normal at that point.
func (c *arc) mayFace(z, normal, ahead, back complex128) bool {
	chord, way := c.ends[1]-c.ends[0], curve.Scale(0.5, c.ends[0]+c.ends[1])-z
	radius, squared := math.Sqrt(curve.Dot(chord, chord))/2+c.thickness, curve.Dot(way, way)
	if squared <= radius*radius {
		return true
	}
	// The arc's circle is seen under twice this angle. Its length is that of the way.
	seen := complex(math.Sqrt(squared-radius*radius), radius)
	if curve.Dot(way, normal) < real(ahead*seen) {
		return false
	}
	back *= seen * c.turn
	return c.spread > math.Pi/2 || imag(back) < 0 || -curve.Dot(way, c.axis) >= real(back)
}

// Near appends the arcs that may face a panel within a distance. Each is a panel, or no longer than the distance.
func (a *Arcs) Near(runs []Run, target *Panel, distance float64) []Run {
	var own arc
	a.tree.Each(target.Bounds.Widened(distance), func(k int, shift complex128) {
		run := &a.runs[k]
		if first := a.arcs[run.arc].panel; shift == 0 && run.cannotFold && first.Body == target.Body {
			return
		}
		if own.panel == nil {
			own = arcOf(target)
		}
		runs = a.narrow(runs, Run{run.arc, shift}, &own, distance)
	})
	// The nearest come first, since a gap to one of them rules out most of the others.
	away := func(r Run) float64 { return a.arcs[r.arc].distance(target.Points[order/2] - r.shift) }
	for i := 1; i < len(runs); i++ {
		if away(runs[i]) < away(runs[0]) {
			runs[0], runs[i] = runs[i], runs[0]
		}
	}
	return runs
}

func (a *Arcs) narrow(runs []Run, r Run, target *arc, distance float64) []Run {
	c, middle := &a.arcs[r.arc], curve.Scale(0.5, target.ends[0]+target.ends[1])
	switch {
	case c.distance(middle-r.shift) >= distance+target.size(), c.panel.Body == target.panel.Body && !c.mayOppose(target):
		return runs
	case c.halves[1] == 0 || c.size() <= distance/2:
		return append(runs, r)
	}
	return a.narrow(a.narrow(runs, Run{c.halves[0], r.shift}, target, distance), Run{c.halves[1], r.shift}, target, distance)
}

// Clearance returns a lower bound on the distance from z to some runs.
func (a *Arcs) Clearance(runs []Run, z complex128) float64 {
	least := math.Inf(1)
	for _, run := range runs {
		c := &a.arcs[run.arc]
		bound := c.distance(z - run.shift)
		if c.halves[1] == 0 && bound < least {
			_, squared := c.panel.NearestNode(z - run.shift)
			bound = max(bound, math.Sqrt(squared)-c.panel.Length/16) // no point of a panel is further from a node
		}
		least = min(least, bound)
	}
	return least
}

// Gap returns the gap from the point z of a body, with the given tangent, to the nearest face of some runs within a distance.
func (a *Arcs) Gap(rule *quadrature.Rule, runs []Run, body model.Body, z, tangent complex128, within float64) model.Gap {
	return a.search(rule, runs, body, z, tangent, within).gap
}

func (a *Arcs) search(rule *quadrature.Rule, runs []Run, body model.Body, z, tangent complex128, within float64) search {
	s := newSearch(rule, body, tangent, within)
	for _, run := range runs {
		a.descend(&s, run.arc, z-run.shift, a.arcs[run.arc].distance(z-run.shift))
	}
	return s
}

// distance returns a lower bound.
func (c *arc) distance(z complex128) float64 { return c.fromChord(z) - c.thickness }

func (a *Arcs) descend(s *search, k int, z complex128, distance float64) {
	s.visits++
	if distance >= s.within {
		return
	}
	c, ahead, back := &a.arcs[k], 1i, 1i
	if c.panel.Body == s.body {
		ahead, back = complex(ownAhead, math.Sqrt(1-ownAhead*ownAhead)), complex(ownBack, math.Sqrt(1-ownBack*ownBack))
	}
	if !c.mayFace(z, s.normal, ahead, back) {
		return
	}
	if c.halves[1] == 0 {
		s.try(c.panel, z)
		return
	}
	distances, nearer := [2]float64{a.arcs[c.halves[0]].distance(z), a.arcs[c.halves[1]].distance(z)}, 0
	if distances[1] < distances[0] {
		nearer = 1
	}
	a.descend(s, c.halves[nearer], z, distances[nearer])
	a.descend(s, c.halves[1-nearer], z, distances[1-nearer])
}
