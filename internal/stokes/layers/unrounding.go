package layers

import (
	"math"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/numerics/quadrature"
	"dropflow/internal/stokes/boundary"
)

const (
	// A film feels the rounding of its nodes if its amplification passes roundingMatters, and as far out as that is above filmEdge.
	roundingMatters, filmEdge = 1e4, 3
	// filmSpan is the distance within which a film's panels are paired, in units of the longest of them.
	filmSpan = 3
)

// unrounding makes up for the rounding of the nodes in thin films. That moves each node off its curve, and the stresslet
// divides the shift by the square of a tiny distance. Integrating the tangent gives the nodes' true places to the
// rounding of a panel's length, not of the box's. The double layer among a film's panels is then formed twice, on the true
// places and on the rounded ones, and the difference is added (method.md, "Thin gaps").
type unrounding struct {
	isCurrent, isNeeded bool
	span                float64
	own                 []int // this rank's panels in films
	nearby              boundary.Neighbourhood
	residues, densities boundary.Halo // on those panels. A residue is a node's true place less its rounded one.
	values              []complex128
}

// findFilms chooses the panels, and finds their residues. It is collective.
func (l *Potentials) findFilms() {
	u := &l.unrounding
	u.own, u.isCurrent = u.own[:0], true
	var panels []boundary.Panel
	largest := []float64{0, 0} // of the amplification, and of a panel's length
	for k := range l.Panels {
		amplification := max(l.fixed.amplification(k), l.moving.amplification(k))
		if amplification > filmEdge {
			u.own, panels = append(u.own, k), append(panels, l.Panels[k])
			largest[0], largest[1] = max(largest[0], amplification), max(largest[1], l.Panels[k].Length)
		}
	}
	l.Comm.Max(largest)
	u.isNeeded, u.span = largest[0] > roundingMatters, filmSpan*largest[1]
	if !u.isNeeded {
		return
	}
	all, residues := l.residues(), make([]complex128, order*len(panels))
	for i, k := range u.own {
		*boundary.On(residues, i) = *boundary.On(all, k)
	}
	u.nearby.Gather(l.Env, panels, boundary.NoMargin, l.ExtentOf(panels, boundary.NoMargin).Widened(u.span))
	u.residues.Begin(l.Env, &u.nearby, residues)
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

// setResidues integrates the tangent along adjoining panels. The little by which that misses the far end is spread evenly.
func setResidues(rule *quadrature.Rule, residues []complex128, panels []boundary.Panel) {
	ends := [2]complex128{panels[0].Ends[0], panels[len(panels)-1].Ends[1]}
	// The place reached is kept as an offset from the nearest node, which is small and so keeps its digits.
	from, offset, length := ends[0], complex(0, 0), 0.0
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
		offset, length = offset+whole, length+p.Length
	}
	miss, along := ends[1]-from-offset, 0.0
	for k := range panels {
		for j, t := range &rule.Nodes {
			residues[k*order+j] += curve.Scale((along+panels[k].Length*(1+t)/2)/length, miss)
		}
		along += panels[k].Length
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
	u.values = buffer.Resized(u.values, order*len(u.own))
	for i, k := range u.own {
		*boundary.On(u.values, i) = *boundary.On(x, k)
	}
	u.densities.Begin(l.Env, &u.nearby, u.values)
	l.Comm.Wait()
	l.Team.Each(len(u.own), func(_, t int) {
		u.nearby.Tree.Each(u.nearby.Own[t].Bounds.Widened(u.span), func(s int, shift complex128) {
			u.addPair(l.Rule, l.reach, boundary.On(dst, u.own[t]), t, s, shift)
		})
	})
}

// addPair adds the difference for one source panel at one target panel.
func (u *unrounding) addPair(rule *quadrature.Rule, reach quadrature.Reach, dst *quadrature.Vectors, t, s int, shift complex128) {
	target, rounded := &u.nearby.Own[t], u.nearby.Panel(s)
	origin, exact := rounded.Points[order/2], *rounded
	for j, residue := range u.residues.Values(s) {
		exact.Points[j] = exact.Points[j] - origin + residue
	}
	rule.Fit(&exact.Panel)
	_, _, onCurve := rounded.Place(target, shift)
	for i, residue := range u.residues.Values(t) {
		z, density := target.Points[i]-shift, u.densities.Values(s)
		dst[i] += doubleLayer(rule, reach, &exact, z-origin+residue, density, onCurve) - doubleLayer(rule, reach, rounded, z, density, onCurve)
	}
}

// doubleLayer returns that of one panel at z in unbounded flow, without the limit at a node of its own.
func doubleLayer(rule *quadrature.Rule, reach quadrature.Reach, p *boundary.Panel, z complex128, density *quadrature.Vectors, onCurve bool) (u complex128) {
	for j, y := range &p.Points {
		r := z - y
		if squared := curve.Dot(r, r); squared > 0 {
			u -= curve.Scale(rule.Weights[j]*p.Speed[j]*curve.Dot(r, p.Normal(j))*curve.Dot(r, density[j])/(squared*squared), r)
		}
	}
	u = curve.Scale(p.DoubleCoeff/math.Pi, u)
	if onCurve {
		return u
	}
	node, _ := p.NearestNode(z)
	preimage, near := rule.Preimage(&p.Panel, z, node, reach)
	if !near {
		return u
	}
	var pole quadrature.Pole
	rule.SetPole(&pole, &p.Panel, z, preimage)
	correction := pole.Double(p.DoubleCoeff)
	return u + rule.ApplyDouble(&correction, density)
}
