package stokes

import (
	"math"
	"slices"
	"sort"

	"dropflow/internal/model"
)

// piece is a span that this rank owns, cut into panels by halving.
type piece struct {
	span int
	cuts []float64 // ascending from 0 to 1; replaced, never changed in place
	past track
}

func (p *piece) nodes() int { return order * (len(p.cuts) - 1) }

func (p *piece) pack(message []float64) []float64 {
	return p.past.pack(append(append(message, float64(p.span), float64(len(p.cuts))), p.cuts...))
}

func (p *piece) unpack(message []float64) []float64 {
	end := 2 + int(message[1])
	p.span, p.cuts = int(message[0]), slices.Clone(message[2:end])
	return p.past.unpack(message[end:])
}

// layPieces appends the pieces' panels.
func (e *environment) layPieces(panels []panel, pieces []piece) []panel {
	for _, p := range pieces {
		for i := range p.cuts[1:] {
			panels = append(panels, panel{})
			e.layout.cut(&panels[len(panels)-1], e.rule, p.span, p.cuts[i], p.cuts[i+1])
		}
	}
	return panels
}

// fixedPanels returns this rank's observers followed by the pieces' panels. It is collective.
func (s *Solver) fixedPanels(pieces []piece) []panel {
	l := s.layout
	if l.channel == nil {
		return s.layPieces(nil, pieces)
	}
	// The observers start as short as the panels that meet where each wall's period starts.
	finest := []float64{0, 0}
	for _, p := range pieces {
		span, last := &l.spans[p.span], len(p.cuts)-1
		wall, solid := span.solid-len(l.solids)+2, &l.solids[span.solid]
		if wall >= 0 && (p.span == solid.first || p.span == solid.first+solid.count-1) {
			finest[wall] = max(finest[wall], 1/(span.length*min(p.cuts[1], 1-p.cuts[last-1])))
		}
	}
	s.Comm.Max(finest)
	mine := func(z complex128) bool { return s.strips.owner(z) == s.Comm.Rank() }
	observers := l.channel.observers(s.rule, 1/finest[1], 1/finest[0], mine)
	for k := range observers {
		p := &observers[k]
		shift := complex(wrapped(real(p.Points[0]), s.problem.Box[0])-real(p.Points[0]), 0)
		for j := range p.Points {
			p.Points[j] += shift
		}
		p.finish(s.rule)
	}
	return s.layPieces(observers, pieces)
}

const (
	// shortestCut keeps the fractions of a span exact.
	shortestCut = 0x1p-20
	// joinShare is how short, beside what is allowed, a panel must be for its halves to be joined again.
	joinShare = 0.7
	// filmAllowance is the error allowed beside a drop, in units of the resolution. A drop yields, so its
	// film is far less singular than one between solids.
	filmAllowance = 100
)

// refine cuts the pieces as finely as the gaps to each other and to the drops' panels need, and reports
// whether any has changed on this rank. It is collective.
func (s *Solver) refine(pieces []piece, drops []panel) bool {
	spans := make([]panel, len(pieces), len(pieces)+len(drops))
	s.Team.Each(len(pieces), func(_, k int) { s.layout.cut(&spans[k], s.rule, pieces[k].span, 0, 1) })
	s.nearby.gather(&s.environment, append(spans, drops...), noMargin, s.extentOf(spans, func(p *panel) float64 { return p.Length }))
	changed := make([]bool, len(pieces))
	s.Team.Each(len(pieces), func(_, k int) {
		p := &pieces[k]
		if cuts := s.halve([]float64{0}, p, &spans[k], 0, 1); !slices.Equal(cuts, p.cuts) {
			p.recut(&s.environment, cuts)
			changed[k] = true
		}
	})
	return slices.Contains(changed, true)
}

// halve appends the upper ends of the panels that the part of a piece between lo and hi needs.
func (s *Solver) halve(cuts []float64, p *piece, whole *panel, lo, hi float64) []float64 {
	middle, longest := (lo+hi)/2, s.longestPanel(whole)
	if _, wasCut := slices.BinarySearch(p.cuts, middle); wasCut {
		longest *= joinShare
	}
	if whole.Length <= longest || hi-lo <= shortestCut {
		return append(cuts, hi)
	}
	var half panel
	s.layout.cut(&half, s.rule, p.span, lo, middle)
	cuts = s.halve(cuts, p, &half, lo, middle)
	s.layout.cut(&half, s.rule, p.span, middle, hi)
	return s.halve(cuts, p, &half, middle, hi)
}

// longestPanel returns how long a solid's panel may be where p is. A drop's own detail shows through
// a film, fading with its thickness.
func (s *Solver) longestPanel(p *panel) float64 {
	numerics, longest := s.problem.Numerics, math.Inf(1)
	faces := s.nearby.facing(nil, p, p.Length)
	for j := 0; j < order && len(faces) > 0; j++ {
		gap, source := nearestFace(s.rule, faces, p.body, p.Points[j], p.Tangents[j], p.Length)
		if source == nil {
			continue
		}
		if !source.isDrop() {
			longest = min(longest, order*gap.Spacing(p.Curvature[j], numerics.AllowedError(meshAllowance)))
			continue
		}
		longest = min(longest, order*gap.Spacing(p.Curvature[j], numerics.AllowedError(filmAllowance)), 1.5*source.Length+3*gap.Width)
		if c := s.problem.Contact; c != nil && gap.Width < c.Range {
			longest = min(longest, model.PanelNodes*c.Range)
		}
	}
	return longest
}

// recut gives a piece new cuts, and carries its past over to them.
func (p *piece) recut(e *environment, cuts []float64) {
	old := p.cuts
	p.cuts = cuts
	p.past.resample(e.rule, p.nodes(), func(i int) (int, float64) {
		lo, hi := cuts[i/order], cuts[i/order+1]
		at := lo + (hi-lo)*(1+e.rule.Nodes[i%order])/2
		k := sort.SearchFloat64s(old, at) - 1
		return k, 2*(at-old[k])/(old[k+1]-old[k]) - 1
	})
}
