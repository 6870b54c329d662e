package stokes

import (
	"math"

	"dropflow/internal/buffer"
	"dropflow/internal/model"
	"dropflow/internal/quadrature"
)

// correction is what one source panel adds to the plain sum at one node of a target panel.
type correction struct {
	quadrature.Row
	node, source int32
}

// crossing is a place where two curves cross.
type crossing struct {
	found  bool
	bodies [2]model.Body
	at     complex128
}

// nearField holds the corrections between panels that are too near for the plain rule.
type nearField struct {
	neighbourhood
	corrections [][]correction // by target panel
	crossings   []crossing     // by target panel
}

// pairing says which pairs of panels a near field is for.
type pairing int

const (
	fixedPairs  pairing = iota // neither is of a drop, so they outlast a step
	movingPairs                // at least one is
)

// find prepares the neighbourhood of the panels, which are both sources and targets.
func (f *nearField) find(e *environment, panels []panel, reach quadrature.Reach) {
	f.gather(e, panels, func(p *panel) float64 { return reach.Margin(&p.Panel) }, e.extentOf(panels, noMargin))
}

// build computes the corrections that act on the unknowns. The drops' single layer acts only once, on
// the known force, so its corrections are added to known and not kept.
func (f *nearField) build(e *environment, pairs pairing, reach quadrature.Reach, force, known []complex128) {
	f.corrections, f.crossings = buffer.Resized(f.corrections, len(f.own)), buffer.Resized(f.crossings, len(f.own))
	e.Team.Each(len(f.own), func(_, t int) {
		target := &f.own[t]
		f.corrections[t], f.crossings[t] = f.corrections[t][:0], crossing{}
		f.tree.Each(target.bounds, func(s int, shift complex128) {
			source := f.panel(s)
			if (source.isDrop() || target.isDrop()) != (pairs == movingPairs) {
				return
			}
			switch offset, ratio, onCurve := source.place(target, shift); {
			case !onCurve:
				f.addOffCurve(e.rule, t, s, shift, reach, force, known)
			case !source.isDrop():
				f.addOnCurve(e.rule, t, s, offset, ratio)
			}
		})
	})
}

func (f *nearField) addOnCurve(rule *quadrature.Rule, t, s int, offset, ratio float64) {
	source := f.panel(s)
	for i, node := range rule.Nodes {
		c := correction{node: int32(i), source: int32(s)}
		switch at := offset + ratio*node; {
		case offset == 0:
			c.Row = rule.OwnRow(&source.Panel, i, source.single)
		case math.Abs(at) < quadrature.LogReach:
			c.Row = rule.NeighbourRow(&source.Panel, at, source.single)
		default:
			continue
		}
		f.corrections[t] = append(f.corrections[t], c)
	}
}

func (f *nearField) addOffCurve(rule *quadrature.Rule, t, s int, shift complex128, reach quadrature.Reach, force, known []complex128) {
	target, source := &f.own[t], f.panel(s)
	var pole quadrature.Pole
	var sides sides
	for i, z := range &target.Points {
		if z -= shift; !f.reaches[s].Holds(z) {
			continue
		}
		node, _ := source.NearestNode(z)
		preimage, near := rule.Preimage(&source.Panel, z, node, reach)
		if !near {
			continue
		}
		if sides.add(preimage) && target.body != observer {
			f.crossings[t] = crossing{true, [2]model.Body{target.body, source.body}, target.Points[i]}
		}
		rule.SetPole(&pole, &source.Panel, z, preimage)
		c := correction{node: int32(i), source: int32(s)}
		if source.isDrop() {
			rule.AddSingleLayer(&c.Row, &pole, &source.Panel, 1)
			known[t*order+i] += c.Apply(f.values(force, s))
			c.Row = quadrature.Row{}
		} else {
			rule.AddSingleLayer(&c.Row, &pole, &source.Panel, source.single)
		}
		if source.double != 0 {
			pole.AddDoubleLayer(&c.Row, source.double)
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
func (f *nearField) apply(dst *vectors, t int, x []complex128) {
	if t >= len(f.corrections) {
		return
	}
	for k := range f.corrections[t] {
		c := &f.corrections[t][k]
		dst[c.node] += c.Apply(f.values(x, int(c.source)))
	}
}

// firstCrossing returns a crossing that build came upon, if there is one.
func (f *nearField) firstCrossing() crossing {
	for _, c := range f.crossings {
		if c.found {
			return c
		}
	}
	return crossing{}
}
