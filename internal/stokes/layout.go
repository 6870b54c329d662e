package stokes

import (
	"math"

	"dropflow/internal/curve"
	"dropflow/internal/model"
	"dropflow/internal/quadrature"
)

// meshAllowance is the interpolation error allowed on solids, in units of the resolution.
const meshAllowance = 2

// layout is the coarsest panels of the solids and walls, which are called spans. All ranks hold
// the same; a span's owner may cut it finer.
type layout struct {
	solids  []laidSolid
	spans   []span
	channel *channel // nil in a box
	length  float64  // of all spans
	// weightedLength is Σ η ds, which turns a force into a mean density.
	weightedLength float64
}

type laidSolid struct {
	trace        *curve.Interpolant
	origin       complex128 // from the box's corner
	start        float64    // the α at which its first span starts
	first, count int        // its spans
	eta          float64
	measures     curve.Measures // the area and centroid are meaningless for a wall
}

type span struct {
	solid    int
	from, to float64    // in α
	shift    complex128 // the whole periods that bring its middle into the box
	middle   complex128 // in the box
	length   float64
}

func newLayout(problem *model.Problem, rule *quadrature.Rule) *layout {
	var w curve.Workspace
	l := &layout{solids: make([]laidSolid, len(problem.Solids))}
	frames := make([]curve.Frame, len(problem.Solids))
	for k, solid := range problem.Solids {
		fine := solid.Curve
		fine.Points = w.Resample(fine.Points, 2*max(len(fine.Points), order))
		frames[k] = w.Frame(fine)
		s := laidSolid{trace: w.Trace(solid.Curve), origin: intoBox(problem, solid.Origin), measures: frames[k].Measure(fine)}
		s.eta = 1 / s.measures.Radius()
		if solid.IsWall() {
			s.origin = complex(real(s.origin), imag(solid.Origin-problem.Corner))
		}
		l.solids[k] = s
	}
	if problem.IsChannel() {
		l.channel = newChannel(problem, &w, l.solids[len(l.solids)-2:])
	}
	for k := range l.solids {
		s := &l.solids[k]
		if l.channel != nil && (problem.Solids[k].IsWall() || s.eta < 8/l.channel.width) {
			s.eta = 8 / l.channel.width
		}
		s.first = len(l.spans)
		ends := l.divide(problem, &w, k, frames[k])
		for i := range ends[1:] {
			l.addSpan(problem, rule, span{solid: k, from: ends[i], to: ends[i+1]}, 0)
		}
		s.count = len(l.spans) - s.first
	}
	return l
}

// divide returns the ends, in α, of panels of equal length on solid k.
func (l *layout) divide(problem *model.Problem, w *curve.Workspace, k int, frame curve.Frame) []float64 {
	s, longest := &l.solids[k], math.Inf(1)
	if problem.Numerics.Spacing > 0 {
		longest = order * problem.Numerics.Spacing
	}
	if l.channel != nil && problem.Numerics.Adapts() {
		longest = min(longest, l.channel.width/4)
	}
	count := max(int(math.Ceil(s.measures.Perimeter/longest*(1-1e-9))), model.MinPoints/order)
	arclength := w.Interpolate(w.Antiderivative(curve.Complex(frame.Speed)))
	atZero, _, _ := arclength.At(0)
	atStart, _, _ := arclength.At(s.start)
	fractions := make([]float64, count+1)
	for i := range fractions {
		fractions[i] = s.start/(2*math.Pi) + real(atStart-atZero)/s.measures.Perimeter + float64(i)/float64(count)
	}
	ends := w.Divide(frame.Speed, fractions)
	for i := range ends {
		ends[i] = s.start + wrapped(ends[i]-s.start, 2*math.Pi)
	}
	ends[0], ends[count] = s.start, s.start+2*math.Pi
	return ends
}

// addSpan adds a span, or its halves if the tolerance sets the mesh and its shape is not resolved.
func (l *layout) addSpan(problem *model.Problem, rule *quadrature.Rule, s span, depth int) {
	const deepest = 12
	var p panel
	l.trace(&p, rule, &s, s.from, s.to)
	if problem.Numerics.Adapts() && depth < deepest && !resolved(rule, &p, problem.Numerics.AllowedError(meshAllowance)) {
		first, second := s, s
		first.to, second.from = (s.from+s.to)/2, (s.from+s.to)/2
		l.addSpan(problem, rule, first, depth+1)
		l.addSpan(problem, rule, second, depth+1)
		return
	}
	s.length, s.middle = p.Length, intoBox(problem, p.Points[order/2]+problem.Corner)
	s.shift = s.middle - p.Points[order/2]
	s.shift = complex(problem.Box[0]*math.Round(real(s.shift)/problem.Box[0]), problem.Box[1]*math.Round(imag(s.shift)/problem.Box[1]))
	l.spans = append(l.spans, s)
	l.length += s.length
	l.weightedLength += s.length * l.solids[s.solid].eta
}

// resolved reports whether a panel can carry a density that varies like the square of its tangent,
// as that of a smooth flow past it does.
func resolved(rule *quadrature.Rule, p *panel, allowed float64) bool {
	var squares vectors
	for j, t := range p.Tangents {
		squares[j] = t * t
	}
	return rule.Tail(&squares) < 10*allowed // the first omitted coefficient is several times smaller
}

// trace lays the panel between two values of α on a span.
func (l *layout) trace(p *panel, rule *quadrature.Rule, s *span, from, to float64) {
	solid := &l.solids[s.solid]
	*p = panel{body: model.SolidBody(s.solid), width: to - from, single: -solid.eta, double: 2, lever: -solid.origin - s.shift}
	if l.channel != nil && s.solid >= len(l.solids)-2 {
		p.lever = -l.channel.centre - s.shift
	}
	for j, node := range rule.Nodes {
		z, first, second := solid.trace.At(from + p.width*(1+node)/2)
		p.SetNode(j, solid.origin+s.shift+z, first, second, p.width/2)
	}
	p.finish(rule)
}

// cut lays the panel between two fractions of span k.
func (l *layout) cut(p *panel, rule *quadrature.Rule, k int, lo, hi float64) {
	s := &l.spans[k]
	l.trace(p, rule, s, s.from+lo*(s.to-s.from), s.from+hi*(s.to-s.from))
	solid := &l.solids[s.solid]
	p.from, p.to = float64(k-solid.first)+lo, math.Mod(float64(k-solid.first)+hi, float64(solid.count))
}

// spanOf returns the span that a solid's panel was cut from, and the fractions that it lies between.
func (l *layout) spanOf(p *panel) (k int, lo, hi float64) {
	solid, _ := p.body.Solid()
	whole, lo := math.Modf(p.from)
	if _, hi = math.Modf(p.to); hi == 0 {
		hi = 1
	}
	return l.solids[solid].first + int(whole), lo, hi
}

// offset returns where a node of a solid's panel is, from that solid's Origin.
func (l *layout) offset(p *panel, j int) complex128 {
	k, _, _ := l.spanOf(p)
	return p.Points[j] - l.spans[k].shift - l.solids[l.spans[k].solid].origin
}
