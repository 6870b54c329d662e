package layers

import (
	"math"

	"dropflow/internal/accuracy"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/numerics/quadrature"
	"dropflow/internal/stokes/boundary"
)

// correction is what one source panel adds to the plain sum at one node of a target panel.
type correction[Layer quadrature.Single | quadrature.Double] struct {
	node     int16
	isSlight bool // a sum of the lowest accuracy can do without it
	source   int32
	layer    Layer
}

type (
	single = correction[quadrature.Single]
	double = correction[quadrature.Double]
)

// runLength is the number of target panels whose corrections are stored together, so that they are read in order.
const runLength = 16

// corrections are those at a run of target panels.
type corrections struct {
	singles []single // of the unknowns on solids
	doubles []double // of the unknowns
	forces  []single // of the drops' force
	// starts says where each panel's begin in those lists, and where the last one's end.
	starts [runLength + 1]struct{ single, double, force int }
}

// nearField holds the corrections between panels that are too near for the plain rule (method.md, "Quadrature").
type nearField struct {
	boundary.Neighbourhood
	corrections     []corrections      // by run
	speeds          []quadrature.Reals // by source panel, so that applying the corrections does not read the panels
	unknowns, force boundary.Halo
	roughReach      quadrature.Reach    // of the lowest accuracy
	crossings       []boundary.Crossing // by target panel
	films           []boundary.Film     // by target panel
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

// build computes the corrections.
func (f *nearField) build(e *boundary.Env, pairs pairing, reach quadrature.Reach) {
	f.speeds, f.roughReach = buffer.Resized(f.speeds, len(f.Reaches)), quadrature.NewReach(Lowest.tolerance())
	e.EachRun(len(f.speeds), func(s int) { f.speeds[s] = f.Panel(s).Speed })
	runs := (len(f.Own) + runLength - 1) / runLength
	f.corrections, f.crossings = buffer.Resized(f.corrections, runs), buffer.Resized(f.crossings, len(f.Own))
	f.films = buffer.Resized(f.films, len(f.Own))
	clear(f.crossings)
	clear(f.films)
	e.Team.Each(runs, func(_, run int) {
		c := &f.corrections[run]
		*c = corrections{singles: c.singles[:0], doubles: c.doubles[:0], forces: c.forces[:0]}
		for k := range min(runLength, len(f.Own)-run*runLength) {
			t := run*runLength + k
			f.addTarget(e, t, pairs, reach)
			end := &c.starts[k+1]
			end.single, end.double, end.force = len(c.singles), len(c.doubles), len(c.forces)
		}
	})
}

// addTarget appends the corrections at target panel t to those of its run.
func (f *nearField) addTarget(e *boundary.Env, t int, pairs pairing, reach quadrature.Reach) {
	target := &f.Own[t]
	f.Tree.Each(target.Bounds, func(s int, shift complex128) {
		source := f.Panel(s)
		if (source.Body.IsDrop() || target.Body.IsDrop()) != (pairs == movingPairs) {
			return
		}
		switch offset, ratio, onCurve := source.Place(target, shift); {
		case !onCurve:
			f.addOffCurve(e, t, s, shift, reach)
		case !source.Body.IsDrop():
			f.addOnCurve(e.Rule, t, s, offset, ratio)
		}
	})
}

// addOnCurve corrects the Stokeslet's logarithm, by product integration, on a solid's panel or its neighbour.
func (f *nearField) addOnCurve(rule *quadrature.Rule, t, s int, offset, ratio float64) {
	source, run := f.Panel(s), &f.corrections[t/runLength]
	for i, node := range rule.Nodes {
		c := single{node: int16(i), source: int32(s)}
		switch at := offset + ratio*node; {
		case offset == 0:
			c.layer = rule.OwnRow(&source.Panel, i, source.SingleCoeff)
		case math.Abs(at) < quadrature.LogReach:
			c.layer = rule.NeighbourRow(&source.Panel, at, source.SingleCoeff)
		default:
			continue
		}
		run.singles = append(run.singles, c)
	}
}

// addOffCurve corrects both kernels, by the plain rule's error for a pole at each target's preimage.
func (f *nearField) addOffCurve(e *boundary.Env, t, s int, shift complex128, reach quadrature.Reach) {
	rule, target, source, c := e.Rule, &f.Own[t], f.Panel(s), &f.corrections[t/runLength]
	gap, narrowest := model.Gap{Width: math.Inf(1), Body: source.Body, ViscosityRatio: source.ViscosityRatio()}, 0
	var pole quadrature.Pole
	var sides sides
	margin := real(source.Bounds.Lo - f.Reaches[s].Lo)
	farthest := margin*margin + source.Length*source.Length/256 // squared; no point of a panel is further than Length/16 from a node
	for i, z := range &target.Points {
		z -= shift
		if !f.Reaches[s].Holds(z) {
			continue
		}
		node, squared := source.NearestNode(z)
		if squared > farthest {
			continue
		}
		preimage, near := rule.Preimage(&source.Panel, z, node, reach)
		if !near {
			continue
		}
		if sides.add(preimage) && !target.Body.IsFluxPath() {
			f.crossings[t] = boundary.Crossing{Found: true, Bodies: [2]model.Body{target.Body, source.Body}, At: target.Points[i]}
		}
		if width := math.Abs(imag(preimage)) * source.Speed[node]; width < gap.Width && math.Abs(real(preimage)) <= 1 && curve.Dot(target.Tangents[i], source.Tangents[node]) < 0 {
			gap.Width, gap.Curvature, narrowest = width, source.Curvature[node], i
		}
		slight := !f.roughReach.Holds(preimage)
		rule.SetPole(&pole, &source.Panel, z, preimage)
		if source.Body.IsDrop() {
			c.forces = append(c.forces, single{int16(i), slight, int32(s), pole.Single(&source.Panel, 1)})
		} else {
			c.singles = append(c.singles, single{int16(i), slight, int32(s), pole.Single(&source.Panel, source.SingleCoeff)})
		}
		if source.DoubleCoeff != 0 {
			c.doubles = append(c.doubles, double{int16(i), slight, int32(s), pole.Double(source.DoubleCoeff)})
		}
	}
	if !target.Body.IsFluxPath() && !math.IsInf(gap.Width, 1) {
		f.noteFilm(e.Problem, t, gap, target.Curvature[narrowest])
	}
}

// noteFilm adds a gap to what is known of the films at target panel t.
func (f *nearField) noteFilm(problem *model.Problem, t int, gap model.Gap, curvature float64) {
	target, film := &f.Own[t], &f.films[t]
	film.Thinness = max(film.Thinness, 1/gap.Width)
	if a := accuracy.Amplification(problem, gap, curvature, target.ViscosityRatio()); a >= film.Amplification {
		rigid := gap
		rigid.ViscosityRatio = math.Inf(1)
		film.Amplification, film.Across = a, gap.Body
		film.Rigid = max(film.Rigid, accuracy.Amplification(problem, rigid, curvature, math.Inf(1)))
	}
	if target.Body.IsDrop() {
		film.Pressed = max(film.Pressed, accuracy.ContactAmplification(problem, gap.Width))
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

// apply adds the corrections at target panel t, for the values in the halos. A rough sum leaves out the slight ones.
func (f *nearField) apply(rule *quadrature.Rule, dst *quadrature.Vectors, t int, withForce, rough bool) {
	if t >= len(f.Own) {
		return
	}
	run := &f.corrections[t/runLength]
	from, to := run.starts[t%runLength], run.starts[t%runLength+1]
	f.addSingles(rule, dst, run.singles[from.single:to.single], &f.unknowns, rough)
	if withForce {
		f.addSingles(rule, dst, run.forces[from.force:to.force], &f.force, rough)
	}
	for k := from.double; k < to.double; k++ {
		if c := &run.doubles[k]; !rough || !c.isSlight {
			dst[c.node] += rule.ApplyDouble(&c.layer, f.unknowns.Values(int(c.source)))
		}
	}
}

func (f *nearField) addSingles(rule *quadrature.Rule, dst *quadrature.Vectors, singles []single, values *boundary.Halo, rough bool) {
	for k := range singles {
		if c := &singles[k]; !rough || !c.isSlight {
			dst[c.node] += rule.ApplySingle(&c.layer, &f.speeds[c.source], values.Values(int(c.source)))
		}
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
