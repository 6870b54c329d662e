// Package solids lays panels on the fixed solids and walls. Their base panels last for a run, and are
// refined by halving where a gap to another surface is thin.
package solids

import (
	"math"
	"sync"

	"dropflow/internal/accuracy"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/geometry/spatial"
	"dropflow/internal/model"
	"dropflow/internal/numerics/quadrature"
	"dropflow/internal/ranks/collectives"
	"dropflow/internal/stokes/boundary"
	"dropflow/internal/stokes/domain"
	"dropflow/parallel"
)

const order = quadrature.Order

// meshAllowance is the interpolation error allowed on solids, in units of time.tolerance.
const meshAllowance = 2

// Lengths in pitches: the longest perimeter of a grain, and the longest base panel. A wall or a larger solid must
// carry the flow of the grains beside it.
const longestGrain, longestBase = 7, 2

// Mesh is the base panels of the solids and walls, which are their coarsest. All ranks hold the same
// mesh. The rank that owns a base panel may refine it.
type Mesh struct {
	Solids []Solid
	Bases  []BasePanel
	Length float64 // of all base panels
	// WeightedLength is Σ η ds, which turns a force into a mean density.
	WeightedLength float64
	// Pitch is about how far apart the solids are, up to a part of the box. It sets the scale of the preconditioner.
	Pitch float64
	IsBed bool // there are many solids

	problem *model.Problem
	domain  domain.Domain
	rule    *quadrature.Rule
	served  []bool // by bin along a channel, whether the stretches in hand would do for base panels there
}

// Solid is a solid or wall as it is laid in the box.
type Solid struct {
	domain.Placement
	First, Count int            // its base panels
	Measures     curve.Measures // the area and centroid are meaningless for a wall
	IsGrain      bool           // it is closed, and not large against the pitch
	Eta          float64        // the η of its single layer, φ = −ηq (method.md, "The integral equation")

	trace   func() *curve.Interpolant
	stretch *curve.Interpolant // nil, or the part of a long wall that is near this rank
}

// At returns the solid's shape, from its origin, and two derivatives. A rank keeps the interpolants of only those solids that it has met.
func (s *Solid) At(alpha float64) (z, first, second complex128) {
	if s.stretch != nil && s.stretch.Covers(alpha, alpha) {
		return s.stretch.At(alpha)
	}
	return s.trace().At(alpha)
}

// BasePanel is a panel of a solid before refinement.
type BasePanel struct {
	Solid    int
	From, To float64    // in α
	Middle   complex128 // in the box
	Length   float64
	Shift    complex128 // the whole periods that bring its middle into the box
}

// NewMesh lays the base panels on a problem's solids.
func NewMesh(problem *model.Problem, d domain.Domain, rule *quadrature.Rule) *Mesh {
	var w curve.Workspace
	m := &Mesh{Solids: make([]Solid, len(problem.Solids)), problem: problem, domain: d, rule: rule}
	pitch, shorterSide := findPitch(problem), min(problem.Box[0], problem.Box[1])
	m.Pitch, m.IsBed = min(pitch, shorterSide/2), len(problem.ClosedSolids()) >= fewestInBed
	if m.IsBed {
		m.Pitch = min(pitch, shorterSide/4)
	}
	for k, solid := range problem.Solids {
		fine := solid.Curve
		fine.Points = w.Resample(fine.Points, 2*max(len(fine.Points), order))
		frame, s := w.Frame(fine), &m.Solids[k]
		*s = Solid{Placement: d.Place(k), Measures: frame.Measure(fine)}
		s.trace = tracer(solid.Curve)
		s.Eta = 1 / s.Measures.Radius()
		if solid.IsWall() || s.Eta < 8/d.Width() {
			s.Eta = 8 / d.Width()
		}
		s.IsGrain = !solid.IsWall() && s.Measures.Perimeter <= longestGrain*m.Pitch
		if m.IsBed && !s.IsGrain {
			depth := d.Width()
			if !solid.IsWall() {
				depth = 2 * s.Measures.Radius()
			}
			s.Eta = max(s.Eta, etaBesideBed(depth, pitch))
		}
		s.First = len(m.Bases)
		ends := m.divide(&w, k, frame)
		for i := range ends[1:] {
			m.addBase(BasePanel{Solid: k, From: ends[i], To: ends[i+1]}, 0)
		}
		s.Count = len(m.Bases) - s.First
	}
	return m
}

func tracer(shape curve.Curve) func() *curve.Interpolant {
	return sync.OnceValue(func() *curve.Interpolant { return new(curve.Workspace).Trace(shape) })
}

// NewSharedMesh returns on every rank the mesh that rank 0 lays. It is collective.
func NewSharedMesh(comm *parallel.Comm, problem *model.Problem, d domain.Domain, rule *quadrature.Rule) (*Mesh, error) {
	m, err := collectives.FromFirst(comm, func() (*Mesh, error) { return NewMesh(problem, d, rule), nil })
	if err != nil || comm.Size() == 1 {
		return m, err
	}
	m.problem, m.domain, m.rule = problem, d, rule
	for k := range m.Solids {
		m.Solids[k].trace = tracer(problem.Solids[k].Curve)
	}
	return m, nil
}

// divide returns the ends, in α, of panels of equal length on solid k.
func (m *Mesh) divide(w *curve.Workspace, k int, frame curve.Frame) []float64 {
	s, longest := &m.Solids[k], math.Inf(1)
	if m.problem.Numerics.Spacing > 0 {
		longest = order * m.problem.Numerics.Spacing
	}
	if m.problem.Numerics.Adapts() {
		longest = min(longest, m.domain.Width()/4, longestBase*m.Pitch)
	}
	count := max(int(math.Ceil(s.Measures.Perimeter/longest*(1-1e-9))), model.MinPoints/order)
	arclength := w.Interpolate(w.Antiderivative(curve.Complex(frame.Speed)))
	atZero, _, _ := arclength.At(0)
	atStart, _, _ := arclength.At(s.Start)
	fractions := make([]float64, count+1)
	for i := range fractions {
		fractions[i] = s.Start/(2*math.Pi) + real(atStart-atZero)/s.Measures.Perimeter + float64(i)/float64(count)
	}
	ends := w.Divide(frame.Speed, fractions)
	for i := range ends {
		ends[i] = s.Start + spatial.Wrapped(ends[i]-s.Start, 2*math.Pi)
	}
	ends[0], ends[count] = s.Start, s.Start+2*math.Pi
	return ends
}

// addBase adds a base panel, or its halves if the tolerance sets the mesh and its shape is not resolved.
func (m *Mesh) addBase(s BasePanel, depth int) {
	const deepest = 12
	var p boundary.Panel
	m.trace(&p, &s, s.From, s.To)
	if m.problem.Numerics.Adapts() && depth < deepest && !resolved(m.rule, &p, accuracy.Of(m.problem).Interpolation(meshAllowance)) {
		first, second := s, s
		first.To, second.From = (s.From+s.To)/2, (s.From+s.To)/2
		m.addBase(first, depth+1)
		m.addBase(second, depth+1)
		return
	}
	s.Length, s.Middle = p.Length, m.problem.IntoBox(p.Points[order/2]+m.problem.Corner)
	s.Shift = m.problem.NearestVector(s.Middle - p.Points[order/2])
	m.Bases = append(m.Bases, s)
	m.Length += s.Length
	m.WeightedLength += s.Length * m.Solids[s.Solid].Eta
}

// resolved reports whether a panel can carry a density that varies like the square of its tangent,
// as that of a smooth flow past it does.
func resolved(rule *quadrature.Rule, p *boundary.Panel, allowed float64) bool {
	var squares quadrature.Vectors
	for j, t := range p.Tangents {
		squares[j] = t * t
	}
	return rule.Tail(&squares) < 10*allowed // the first omitted coefficient is several times smaller
}

// trace lays the panel between two values of α on a base panel.
func (m *Mesh) trace(p *boundary.Panel, s *BasePanel, from, to float64) {
	solid := &m.Solids[s.Solid]
	*p = boundary.Panel{Body: model.SolidBody(s.Solid), Width: to - from,
		SingleCoeff: -solid.Eta, DoubleCoeff: 2, ZeroModeOffset: -solid.Centre - s.Shift}
	for j, node := range m.rule.Nodes {
		z, first, second := solid.At(from + p.Width*(1+node)/2)
		p.SetNode(j, m.problem.Snapped(solid.Origin+z)+s.Shift, first, second, p.Width/2)
	}
	for end, alpha := range [...]float64{from, to} {
		z, _, _ := solid.At(alpha)
		p.Ends[end] = m.problem.Snapped(solid.Origin+z) + s.Shift
	}
	p.Finish(m.rule)
}

// Along returns how far base panel k is along the box's longer side.
func (m *Mesh) Along(k int) float64 {
	if m.problem.Box[1] > m.problem.Box[0] {
		return imag(m.Bases[k].Middle)
	}
	return real(m.Bases[k].Middle)
}

// Cover appends panels that join the base panels first to end, of one solid, as far as that leaves the shape resolved to
// the allowed error and none longer than given. They lie at the solid's Origin, and may be outside the box.
func (m *Mesh) Cover(panels []boundary.Panel, first, end int, allowed, longest float64) []boundary.Panel {
	var p boundary.Panel
	span := BasePanel{Solid: m.Bases[first].Solid, From: m.Bases[first].From, To: m.Bases[end-1].To}
	m.trace(&p, &span, span.From, span.To)
	solid := &m.Solids[span.Solid]
	if count := end - first; count > 1 && (p.Length > longest || 2*count > solid.Count || !resolved(m.rule, &p, allowed)) {
		return m.Cover(m.Cover(panels, first, first+count/2, allowed, longest), first+count/2, end, allowed, longest)
	}
	p.From, p.To = float64(first-solid.First), float64((end-solid.First)%solid.Count)
	return append(panels, p)
}

// Lay sets p to the panel between two fractions of base panel k.
func (m *Mesh) Lay(p *boundary.Panel, k int, lo, hi float64) {
	s := &m.Bases[k]
	m.trace(p, s, s.From+lo*(s.To-s.From), s.From+hi*(s.To-s.From))
	solid := &m.Solids[s.Solid]
	p.From, p.To = float64(k-solid.First)+lo, math.Mod(float64(k-solid.First)+hi, float64(solid.Count))
}

// BaseOf returns the base panel that a solid's panel is part of, and the fractions that it lies between.
func (m *Mesh) BaseOf(p *boundary.Panel) (k int, lo, hi float64) {
	solid, _ := p.Body.Solid()
	whole, lo := math.Modf(p.From)
	if _, hi = math.Modf(p.To); hi == 0 {
		hi = 1
	}
	return m.Solids[solid].First + int(whole), lo, hi
}

// Offset returns where a node of a solid's panel is, from that solid's Origin.
func (m *Mesh) Offset(p *boundary.Panel, j int) complex128 {
	k, _, _ := m.BaseOf(p)
	return p.Points[j] - m.Bases[k].Shift - m.Solids[m.Bases[k].Solid].Origin
}

// Velocity returns the velocity of a solid's surface at a node of its panel.
func (m *Mesh) Velocity(p *boundary.Panel, j int) complex128 {
	k, _ := p.Body.Solid()
	solid := &m.problem.Solids[k]
	return solid.VelocityAt(m.Offset(p, j))
}
