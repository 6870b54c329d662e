package layers

import (
	"math"
	"math/cmplx"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/geometry/spatial"
	"dropflow/internal/numerics/quadrature"
	"dropflow/internal/stokes/boundary"
)

const (
	// A film feels the rounding of its nodes if its amplification passes roundingMatters, and as far out as that is above filmEdge of the largest.
	roundingMatters, filmEdge = 1e4, 1e-4
	// filmSpan is the distance within which a film feels the rounding of any node, in units of the longest panel in a film.
	filmSpan = 8
)

// unrounding makes up for the rounding of the nodes in thin films. That moves each node off its curve, and the stresslet
// divides the shift by the square of a tiny distance. Integrating the tangent gives the nodes' true places to the
// rounding of a panel's length, not of the box's. The layers on a film's panels are then formed twice, from the true
// places and from the rounded ones, and the difference is added (method.md, "Thin gaps").
type unrounding struct {
	isCurrent, isNeeded bool
	span                float64
	targets             []int // this rank's panels in films
	nearby              boundary.Neighbourhood
	residues, densities boundary.Halo // a residue is a node's true place less its rounded one
}

// findFilms chooses the panels, and finds the residues. It is collective.
func (l *Potentials) findFilms() {
	const leastAmplification = 30
	u := &l.unrounding
	amplification := func(k int) float64 { return max(l.fixed.amplification(k), l.moving.amplification(k)) }
	largest, longest := []float64{0}, []float64{0}
	for k := range l.Panels {
		largest[0] = max(largest[0], amplification(k))
	}
	l.Comm.Max(largest)
	u.targets, u.isCurrent, u.isNeeded = u.targets[:0], true, largest[0] > roundingMatters
	if !u.isNeeded {
		return
	}
	extent := spatial.Empty()
	for k := range l.Panels {
		if amplification(k) > max(filmEdge*largest[0], leastAmplification) {
			u.targets, extent = append(u.targets, k), extent.Joined(l.Panels[k].Bounds, l.Lattice)
			longest[0] = max(longest[0], l.Panels[k].Length)
		}
	}
	l.Comm.Max(longest)
	u.span = min(filmSpan*longest[0], l.Lattice.LongerSide()/4)
	u.nearby.Gather(l.Env, l.Panels, boundary.NoMargin, extent.Widened(u.span))
	u.residues.Begin(l.Env, &u.nearby, l.residues())
	l.Comm.Wait()
}

// amplification returns that of the thinnest film beside panel k.
func (f *nearField) amplification(k int) float64 {
	if k >= len(f.films) {
		return 0
	}
	return f.films[k].Amplification
}

// residues returns those of all this rank's nodes. It takes a whole drop at a time, or the pieces of a solid's base panel.
func (l *Potentials) residues() []complex128 {
	residues := make([]complex128, order*len(l.Panels))
	for first, k := 0, 0; k < len(l.Panels); k++ {
		switch p := &l.Panels[k]; {
		case p.Body.IsFluxPath():
			first = k + 1
		case p.Body.IsDrop() && p.To == 0, !p.Body.IsDrop() && p.To == math.Floor(p.To):
			setResidues(l.Rule, residues[first*order:], l.Panels[first:k+1])
			first = k + 1
		}
	}
	return residues
}

// setResidues integrates the tangent along adjoining panels. The little by which that misses the far end is made up
// on the longest panels, which are furthest from a film.
func setResidues(rule *quadrature.Rule, residues []complex128, panels []boundary.Panel) {
	ends := [2]complex128{panels[0].Ends[0], panels[len(panels)-1].Ends[1]}
	// The place reached is kept as an offset from the nearest node, which is small and so keeps its digits.
	from, offset, shares := ends[0], complex(0, 0), 0.0
	share := func(k int) float64 { return math.Pow(panels[k].Length, 4) }
	for k := range panels {
		p := &panels[k]
		var slopes quadrature.Vectors
		for j, t := range &p.Tangents {
			slopes[j] = curve.Scale(p.Speed[j], t)
		}
		partial, whole := rule.Antiderivative(&slopes)
		from, offset = p.Points[0], offset+(from-p.Points[0])
		for j, z := range &p.Points {
			residues[k*order+j] = offset + partial[j] - (z - from)
		}
		offset, shares = offset+whole, shares+share(k)
	}
	miss, along := ends[1]-from-offset, 0.0
	for k := range panels {
		for j, t := range &rule.Nodes {
			residues[k*order+j] += curve.Scale((along+share(k)*(1+t)/2)/shares, miss)
		}
		along += share(k)
	}
}

// addUnrounding adds to dst what the double layer of the unknowns x lacks in the films. It is collective.
func (l *Potentials) addUnrounding(dst, x []complex128) {
	u := &l.unrounding
	if !u.isCurrent {
		l.findFilms()
	}
	if !u.isNeeded {
		return
	}
	u.densities.Begin(l.Env, &u.nearby, x)
	l.Comm.Wait()
	l.Team.Each(len(u.targets), func(_, k int) {
		t := u.targets[k]
		u.nearby.Tree.Each(l.Panels[t].Bounds.Widened(u.span), func(s int, shift complex128) {
			target, source := &l.Panels[t], u.nearby.Panel(s)
			origin := source.Points[order/2]
			trueTarget, trueSource := u.unrounded(l.Rule, t, shift, origin), u.unrounded(l.Rule, s, 0, origin)
			for i := range order {
				density := u.densities.Values(s)
				dst[t*order+i] += l.layersOf(&trueSource, density, &trueTarget, i, 0) - l.layersOf(source, density, target, i, shift)
			}
		})
	})
}

// unrounded returns panel k of the neighbourhood, moved back by a shift, with its nodes' true places counted from an origin near it.
func (u *unrounding) unrounded(rule *quadrature.Rule, k int, shift, origin complex128) boundary.Panel {
	p := *u.nearby.Panel(k)
	for j, residue := range u.residues.Values(k) {
		p.Points[j] = p.Points[j] - shift - origin + residue
	}
	rule.Fit(&p.Panel)
	return p
}

// layersOf returns those of one source panel, in unbounded flow, at node i of a target that is moved back by the shift.
func (l *Potentials) layersOf(source *boundary.Panel, density *quadrature.Vectors, target *boundary.Panel, i int, shift complex128) (u complex128) {
	row, _ := source.CorrectionRow(l.Rule, l.reach, target, i, shift)
	source.AddPlainRow(&row, l.Rule, target.Points[i]-shift, 1)
	for j, q := range density {
		u += curve.Scale(row.Direct[j], q) + row.Conjugate[j]*cmplx.Conj(q)
	}
	return u
}
