package boundary

import (
	"math"
	"math/cmplx"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/geometry/spatial"
	"dropflow/internal/model"
	"dropflow/internal/numerics/quadrature"
)

// Arcs finds gaps in a time that grows only as the logarithm of the panels within range. Each run of adjoining
// panels is halved again and again, and a search passes over the arcs that are too far or turned the wrong way.
type Arcs struct {
	arcs   []arc
	runs   []int // the arcs that are whole runs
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

// Run is the periodic image of a run of panels.
type Run struct {
	arc   int
	shift complex128
}

// Build takes the panels of a neighbourhood, which must stay as it is while the arcs are in use.
func (a *Arcs) Build(n *Neighbourhood, lattice spatial.Lattice) {
	a.arcs, a.runs, a.bounds = a.arcs[:0], a.runs[:0], a.bounds[:0]
	for first, end := 0, 0; first < len(n.Reaches); first = end {
		bounds := n.Panel(first).Bounds
		for end++; end < len(n.Reaches) && adjoins(n.Panel(end-1), n.Panel(end)); end++ {
			bounds = bounds.Union(n.Panel(end).Bounds)
		}
		if !n.Panel(first).Body.IsFluxPath() {
			a.runs, a.bounds = append(a.runs, a.add(n, first, end)), append(a.bounds, bounds)
		}
	}
	a.tree.Build(a.bounds, lattice)
}

func adjoins(p, next *Panel) bool {
	return p.Body == next.Body && curve.Abs(next.Points[0]-p.Points[order-1]) < (p.Length+next.Length)/20
}

// add adds the arc of panels first to end after its parts, and returns its number.
func (a *Arcs) add(n *Neighbourhood, first, end int) int {
	c := arc{panel: n.Panel(first)}
	if p := c.panel; end-first == 1 {
		const between = 1.1 // allows for the extremes between and beyond the nodes
		c.ends[0], _, _ = p.At(-1)
		c.ends[1], _, _ = p.At(1)
		c.axis = p.Normal(order / 2)
		cosine := 1.0
		for j, z := range &p.Points {
			c.thickness, cosine = max(c.thickness, between*c.fromChord(z)), min(cosine, curve.Dot(c.axis, p.Normal(j)))
		}
		c.spread = between * math.Acos(max(cosine, -1))
	} else {
		c.halves = [2]int{a.add(n, first, (first+end)/2), a.add(n, (first+end)/2, end)}
		before, after := &a.arcs[c.halves[0]], &a.arcs[c.halves[1]]
		c.ends = [2]complex128{before.ends[0], after.ends[1]}
		c.thickness = max(before.thickness+c.fromChord(before.ends[1]), after.thickness+c.fromChord(after.ends[0]))
		half := cmplx.Phase(after.axis*cmplx.Conj(before.axis)) / 2
		c.axis, c.spread = before.axis*cmplx.Rect(1, half), max(before.spread, after.spread)+math.Abs(half)
	}
	c.turn = cmplx.Rect(1, c.spread)
	a.arcs = append(a.arcs, c)
	return len(a.arcs) - 1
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

// Near appends the runs that may come within a distance of a panel.
func (a *Arcs) Near(runs []Run, target *Panel, distance float64) []Run {
	a.tree.Each(target.Bounds.Widened(distance), func(k int, shift complex128) { runs = append(runs, Run{a.runs[k], shift}) })
	return runs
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
