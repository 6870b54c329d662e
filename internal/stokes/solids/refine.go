package solids

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"dropflow/internal/accuracy"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/numerics/quadrature"
	"dropflow/internal/ranks"
	"dropflow/internal/stokes/boundary"
	"dropflow/parallel"
)

// Refinement is a base panel that this rank owns, and the refined panels that halving has made of it.
type Refinement struct {
	Base int
	// Breaks are the refined panels' ends, as fractions ascending from 0 to 1. The slice is replaced,
	// never changed in place.
	Breaks []float64
	Fields model.Fields // at the nodes of the refined panels
	// Density is the latest solution at those nodes, by which the panels are checked. It is empty before the first.
	Density []complex128
}

// Unrefined returns base panel k as a single panel.
func Unrefined(k int) Refinement { return Refinement{Base: k, Breaks: []float64{0, 1}} }

// Nodes returns the number of nodes on the refined panels.
func (r *Refinement) Nodes() int { return order * (len(r.Breaks) - 1) }

func (r *Refinement) code(c *ranks.Codec) {
	ranks.Whole(c, &r.Base)
	c.Floats(&r.Breaks)
	r.Fields.Code(c)
	c.Complexes(&r.Density)
}

// Migrate sends each base panel to the owner of its middle, and returns this rank's in order. It is collective.
func (m *Mesh) Migrate(comm *parallel.Comm, owned []Refinement, owner func(complex128) int) []Refinement {
	owned = ranks.Migrate(comm, owned, func(r *Refinement) int { return owner(m.Bases[r.Base].Middle) }, (*Refinement).code)
	slices.SortFunc(owned, func(a, b Refinement) int { return cmp.Compare(a.Base, b.Base) })
	return owned
}

// transferTo returns the interpolation from the refined panels to those between other breaks.
func (r *Refinement) transferTo(rule *quadrature.Rule, breaks []float64) quadrature.Transfer {
	return rule.NewTransfer(order*(len(breaks)-1), func(i int) (int, float64) {
		lo, hi := breaks[i/order], breaks[i/order+1]
		at := lo + (hi-lo)*(1+rule.Nodes[i%order])/2
		k := sort.SearchFloat64s(r.Breaks, at) - 1
		return k, 2*(at-r.Breaks[k])/(r.Breaks[k+1]-r.Breaks[k]) - 1
	})
}

// resolves reports whether one panel from lo to hi would carry the density with a Legendre tail that is allowed, or is noise.
func (r *Refinement) resolves(rule *quadrature.Rule, lo, hi, allowed float64) bool {
	if len(r.Density) == 0 {
		return true
	}
	values := r.Density
	if k, found := slices.BinarySearch(r.Breaks, lo); found && r.Breaks[k+1] == hi {
		values = values[k*order:][:order]
	} else {
		values = r.transferTo(rule, []float64{lo, hi}).Apply(values)
	}
	return rule.Tail((*quadrature.Vectors)(values)) <= max(allowed, noisyTail*curve.Largest(values))
}

// setBreaks gives the base panel new refined panels, and moves its fields onto them.
func (r *Refinement) setBreaks(rule *quadrature.Rule, breaks []float64) {
	transfer := r.transferTo(rule, breaks)
	r.Breaks = breaks
	if len(r.Density) > 0 {
		r.Density = transfer.Apply(r.Density)
	}
	for name, f := range r.Fields {
		r.Fields[name] = f.Mapped(transfer.Apply)
	}
}

// Panels returns the panels of the flux path that start at a point that is mine, followed by the
// refined panels of this rank. It is collective.
func (m *Mesh) Panels(comm *parallel.Comm, owned []Refinement, mine func(complex128) bool) []boundary.Panel {
	panels := m.domain.FluxPath(m.rule, m.endLengths(comm, owned), mine)
	for _, r := range owned {
		for i := range r.Breaks[1:] {
			panels = append(panels, boundary.Panel{})
			m.Lay(&panels[len(panels)-1], r.Base, r.Breaks[i], r.Breaks[i+1])
		}
	}
	return panels
}

// endLengths returns a function that gives, for a wall, the length of the shortest refined panel at
// the ends of its first and last base panels. The flux path meets the wall there. It is collective.
func (m *Mesh) endLengths(comm *parallel.Comm, owned []Refinement) func(solid int) float64 {
	closed := len(m.problem.ClosedSolids())
	inverse := make([]float64, len(m.Solids)-closed)
	for _, r := range owned {
		base, last := &m.Bases[r.Base], len(r.Breaks)-1
		wall, solid := base.Solid-closed, &m.Solids[base.Solid]
		if wall >= 0 && (r.Base == solid.First || r.Base == solid.First+solid.Count-1) {
			inverse[wall] = max(inverse[wall], 1/(base.Length*min(r.Breaks[1], 1-r.Breaks[last-1])))
		}
	}
	comm.Max(inverse)
	return func(solid int) float64 { return 1 / inverse[solid-closed] }
}

const (
	// shortestFraction keeps the fractions of a base panel exact.
	shortestFraction = 0x1p-20
	// joinShare is the fraction of the allowed length below which two halves are joined again.
	joinShare = 0.7
	// filmAllowance is the error allowed beside a drop, in units of time.tolerance. A drop yields, so its
	// film is far less singular than one between solids.
	filmAllowance = 100
	// noisyTail is the part of the density that rounding in a thin film may put into the tail. Panels finer than that only add noise.
	noisyTail = 1e-9
)

// Check says how the panels are held against the density.
type Check struct {
	Starting bool    // the error counts in full, and not only as it adds up over time
	Scale    float64 // that the density's error is measured against
	// Amplification is that of the thinnest film anywhere. Fluid that films close in feels an error anywhere round it.
	Amplification float64
}

// LayBases returns the base panels, unrefined.
func (m *Mesh) LayBases(team *parallel.Team, owned []Refinement) []boundary.Panel {
	bases := make([]boundary.Panel, len(owned))
	team.Each(len(owned), func(_, k int) { m.Lay(&bases[k], owned[k].Base, 0, 1) })
	return bases
}

// Refine halves this rank's base panels as often as the gaps to each other and to the drops' panels need, or the density,
// and reports whether any has changed. It searches with nearby, and is collective.
func (m *Mesh) Refine(e *boundary.Env, nearby *boundary.Neighbourhood, owned []Refinement, drops []boundary.Panel, check Check) bool {
	bases := m.LayBases(e.Team, owned)
	nearby.GatherBoth(e, bases, drops, boundary.NoMargin, e.ExtentOf(bases, func(p *boundary.Panel) float64 { return p.Length }))
	changed := make([]bool, len(owned))
	e.Team.Each(len(owned), func(_, k int) {
		p := &owned[k]
		if breaks := m.halve(nearby, check, []float64{0}, p, &bases[k], 0, 1); !slices.Equal(breaks, p.Breaks) {
			p.setBreaks(m.rule, breaks)
			changed[k] = true
		}
	})
	return slices.Contains(changed, true)
}

// halve appends the upper ends of the panels that the part of a base panel between lo and hi needs.
func (m *Mesh) halve(nearby *boundary.Neighbourhood, check Check, breaks []float64, p *Refinement, whole *boundary.Panel, lo, hi float64) []float64 {
	middle, longest := (lo+hi)/2, m.longestPanel(nearby, whole)
	_, wasHalved := slices.BinarySearch(p.Breaks, middle)
	if wasHalved {
		longest *= joinShare
	}
	staysHalved := check.Starting && wasHalved // so that the passes of the start come to an end
	allowed := check.Scale * max(accuracy.Of(m.problem).DensityTail(check.Amplification, check.Starting, wasHalved), noisyTail)
	if !staysHalved && whole.Length <= longest && p.resolves(m.rule, lo, hi, allowed) || hi-lo <= shortestFraction {
		return append(breaks, hi)
	}
	var half boundary.Panel
	m.Lay(&half, p.Base, lo, middle)
	breaks = m.halve(nearby, check, breaks, p, &half, lo, middle)
	m.Lay(&half, p.Base, middle, hi)
	return m.halve(nearby, check, breaks, p, &half, middle, hi)
}

// longestPanel returns how long a solid's panel may be where p is, or any such limit that p exceeds. Beside a drop it is also limited by
// the drop's own panels, since their detail is felt across a thin film.
func (m *Mesh) longestPanel(nearby *boundary.Neighbourhood, p *boundary.Panel) float64 {
	longest := math.Inf(1)
	faces := nearby.Facing(make([]boundary.Face, 0, 64), p, p.Length)
	for j := 0; j < order && len(faces) > 0 && longest >= p.Length; j++ {
		gap, source := boundary.NearestFace(m.rule, faces, p.Body, p.Points[j], p.Tangents[j], p.Length)
		if source == nil {
			continue
		}
		targets, amplification := accuracy.Of(m.problem), accuracy.Amplification(m.problem, gap, p.Curvature[j], math.Inf(1))
		if !source.Body.IsDrop() {
			longest = min(longest, order*targets.BetweenSolids(meshAllowance, amplification).Beside(gap, p.Curvature[j]))
			continue
		}
		longest = min(longest, order*targets.BesideDrop(filmAllowance, amplification).Beside(gap, p.Curvature[j]), 1.5*source.Length+3*gap.Width)
		if c := m.problem.Contact; c != nil && gap.Width < c.Range {
			longest = min(longest, model.PanelNodes*c.Range)
		}
	}
	return longest
}
