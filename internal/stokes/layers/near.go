package layers

import (
	"math"

	"dropflow/internal/model"
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/numerics/quadrature"
	"dropflow/internal/stokes/boundary"
)

// correction is what one source panel adds to the plain sum at one node of a target panel.
type correction struct {
	quadrature.Row
	node, source int32
}

// nearField holds the corrections between panels that are too near for the plain rule (method.md, "Quadrature").
type nearField struct {
	boundary.Neighbourhood
	corrections [][]correction      // by target panel
	crossings   []boundary.Crossing // by target panel
}

// pairing says which pairs of panels a near field is for.
type pairing int

const (
	fixedPairs  pairing = iota // neither is of a drop, so they outlast a step
	movingPairs                // at least one is
)

// find prepares the neighbourhood of the panels, which are both sources and targets.
func (f *nearField) find(e *boundary.Env, panels []boundary.Panel, reach quadrature.Reach) {
	f.Gather(e, panels, func(p *boundary.Panel) float64 { return reach.Margin(&p.Panel) }, e.ExtentOf(panels, boundary.NoMargin))
}

// build computes the corrections that act on the unknowns. The drops' single layer acts only once, on
// the known force, so its corrections are added to known and not kept.
func (f *nearField) build(e *boundary.Env, pairs pairing, reach quadrature.Reach, force, known []complex128) {
	f.corrections, f.crossings = buffer.Resized(f.corrections, len(f.Own)), buffer.Resized(f.crossings, len(f.Own))
	e.Team.Each(len(f.Own), func(_, t int) {
		target := &f.Own[t]
		f.corrections[t], f.crossings[t] = f.corrections[t][:0], boundary.Crossing{}
		f.Tree.Each(target.Bounds, func(s int, shift complex128) {
			source := f.Panel(s)
			if (source.Body.IsDrop() || target.Body.IsDrop()) != (pairs == movingPairs) {
				return
			}
			switch offset, ratio, onCurve := source.Place(target, shift); {
			case !onCurve:
				f.addOffCurve(e.Rule, t, s, shift, reach, force, known)
			case !source.Body.IsDrop():
				f.addOnCurve(e.Rule, t, s, offset, ratio)
			}
		})
	})
}

// addOnCurve corrects the Stokeslet's logarithm, by product integration, on a solid's panel or its neighbour.
func (f *nearField) addOnCurve(rule *quadrature.Rule, t, s int, offset, ratio float64) {
	source := f.Panel(s)
	for i, node := range rule.Nodes {
		c := correction{node: int32(i), source: int32(s)}
		switch at := offset + ratio*node; {
		case offset == 0:
			c.Row = rule.OwnRow(&source.Panel, i, source.SingleCoeff)
		case math.Abs(at) < quadrature.LogReach:
			c.Row = rule.NeighbourRow(&source.Panel, at, source.SingleCoeff)
		default:
			continue
		}
		f.corrections[t] = append(f.corrections[t], c)
	}
}

// addOffCurve corrects both kernels, by the plain rule's error for a pole at each target's preimage.
func (f *nearField) addOffCurve(rule *quadrature.Rule, t, s int, shift complex128, reach quadrature.Reach, force, known []complex128) {
	target, source := &f.Own[t], f.Panel(s)
	var pole quadrature.Pole
	var sides sides
	for i, z := range &target.Points {
		z -= shift
		if !f.Reaches[s].Holds(z) {
			continue
		}
		node, _ := source.NearestNode(z)
		preimage, near := rule.Preimage(&source.Panel, z, node, reach)
		if !near {
			continue
		}
		if sides.add(preimage) && !target.Body.IsFluxPath() {
			f.crossings[t] = boundary.Crossing{Found: true, Bodies: [2]model.Body{target.Body, source.Body}, At: target.Points[i]}
		}
		rule.SetPole(&pole, &source.Panel, z, preimage)
		c := correction{node: int32(i), source: int32(s)}
		if source.Body.IsDrop() {
			rule.AddSingleLayer(&c.Row, &pole, &source.Panel, 1)
			known[t*order+i] += c.Apply(f.Values(force, s))
			c.Row = quadrature.Row{}
		} else {
			rule.AddSingleLayer(&c.Row, &pole, &source.Panel, source.SingleCoeff)
		}
		if source.DoubleCoeff != 0 {
			pole.AddDoubleLayer(&c.Row, source.DoubleCoeff)
			f.corrections[t] = append(f.corrections[t], c)
		}
	}
}

// sides notes on which sides of a source panel the nodes of one target panel lie.
type sides struct{ left, right bool }

// add notes a node by its preimage, and reports whether the target now crosses the source.
func (s *sides) add(t complex128) bool {
	if math.Abs(real(t)) > 1.05 || math.Abs(imag(t)) > 0.5 {
		return false
	}
	s.left, s.right = s.left || imag(t) >= 0, s.right || imag(t) <= 0
	return s.left && s.right
}

// apply adds the corrections at target panel t for the unknowns x.
func (f *nearField) apply(dst *quadrature.Vectors, t int, x []complex128) {
	if t >= len(f.corrections) {
		return
	}
	for k := range f.corrections[t] {
		c := &f.corrections[t][k]
		dst[c.node] += c.Apply(f.Values(x, int(c.source)))
	}
}

// firstCrossing returns a crossing that build came upon, if there is one.
func (f *nearField) firstCrossing() boundary.Crossing {
	for _, c := range f.crossings {
		if c.Found {
			return c
		}
	}
	return boundary.Crossing{}
}
