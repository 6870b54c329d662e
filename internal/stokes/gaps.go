package stokes

import (
	"math"
	"slices"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/geometry/spatial"
	"dropflow/internal/model"
	"dropflow/internal/ranks/collectives"
	"dropflow/internal/stokes/boundary"
	"dropflow/parallel"
)

// Gaps implements [model.Solver].
func (s *Solver) Gaps(c model.Configuration, within float64) [][]model.Gap {
	drops, clock := c.Drops, collectives.NewStopwatch(s.Comm)
	s.place(c)
	panels, first, placed := s.laid(drops)
	ranges, extent := make([]float64, len(drops)), spatial.Empty()
	for k, d := range placed {
		ranges[k] = min(d.radius/2, within)
		extent = extent.Joined(s.ExtentOf(panels[d.first:d.end], boundary.NoMargin).Widened(ranges[k]), s.Lattice)
	}
	s.nearby.GatherBoth(&s.Env, s.mesh.LayBases(s.Team, s.owned), panels[first:], boundary.NoMargin, extent)
	s.arcs.Build(&s.Env, &s.nearby)
	gaps := make([][]model.Gap, len(drops))
	s.Curves.EachTemporarily(len(drops), func(w *curve.Workspace, k int) {
		runs := make([]boundary.Run, 0, 32)
		var p *boundary.Panel
		d := &drops[k]
		gaps[k] = make([]model.Gap, len(d.Points))
		for j, slope := range w.Derivative(d.Points) {
			if next := &panels[placed[k].first+j*d.Panels()/len(d.Points)]; next != p {
				p, runs = next, s.arcs.Near(runs[:0], next, ranges[k])
			}
			if gaps[k][j].Width = math.Inf(1); len(runs) == 0 {
				continue
			}
			z, tangent := placed[k].origin+d.Points[j], curve.Scale(1/curve.Abs(slope), slope)
			// A gap is seldom wider than the last by more than the way from there, and a short search is much quicker.
			if j > 0 && gaps[k][j-1].Width < ranges[k] {
				likely := min(gaps[k][j-1].Width+curve.Abs(d.Points[j]-d.Points[j-1]), ranges[k])
				if gaps[k][j] = s.arcs.Gap(s.Rule, runs, p.Body, z, tangent, likely); gaps[k][j].Width < likely || likely == ranges[k] {
					continue
				}
			}
			gaps[k][j] = s.arcs.Gap(s.Rule, runs, p.Body, z, tangent, ranges[k])
		}
	})
	s.Times.Neighbours += clock.Lap()
	return gaps
}

// LeastGap returns the width of the narrowest gap between any two surfaces of a problem and its drops, or +Inf. It works in this process alone.
func LeastGap(problem *model.Problem, drops []model.Drop, team *parallel.Team) (float64, error) {
	s, err := New(problem, Machine{Comm: parallel.Single(), Team: team})
	if err != nil {
		return 0, err
	}
	s.place(model.Configuration{Strain: problem.FirstStrain(), Drops: drops, Strips: s.strips})
	bases := s.mesh.LayBases(team, s.owned)
	s.system.Panels, _ = s.layDrops(bases, len(bases), drops)
	s.planned = order * len(s.system.Panels)
	return s.narrowestGap(s.system.Panels, s.planned > 0), nil
}

// laid returns some panels, of which those from first on are the drops', and where each drop's are. Mostly the last solve has laid them.
func (s *Solver) laid(drops []model.Drop) (panels []boundary.Panel, first int, placed []dropPanels) {
	q := s.system
	isLaid := func(d model.Drop, p dropPanels) bool {
		return &d.Points[0] == p.points && s.Lattice.IntoBox(d.Origin) == p.origin && d.Panels() == p.end-p.first && model.DropBody(d.ID) == q.Panels[p.first].Body
	}
	if slices.EqualFunc(drops, q.drops, isLaid) {
		return q.Panels, q.FixedCount, q.drops
	}
	panels, placed = s.layDrops(nil, 0, drops)
	return panels, 0, placed
}

// narrowestAtDrops returns the width of the thinnest film beside a drop, or +Inf. Contact has mostly found where that is.
func (s *Solver) narrowestAtDrops() float64 {
	if s.contact != nil {
		if panels, found := s.contact.Narrowest(); found {
			return s.narrowestGap(panels, true)
		}
	}
	return s.narrowestGap(s.system.Panels[s.system.FixedCount:], s.dropCount > 0)
}

// narrowestGap returns the width of the thinnest film on some panels, or +Inf. Unless some rank
// has any, it does not look. It looks twice as far each time until it finds one, starting from a little beyond the last.
func (s *Solver) narrowestGap(targets []boundary.Panel, hasAny bool) float64 {
	q, least := s.system, []float64{math.Inf(-1)}
	within := 1.2 * s.lastGap
	if !(within > 0 && within < math.Inf(1)) {
		within = math.Sqrt(s.Lattice.Box[0]*s.Lattice.Box[1]/float64(max(s.planned, 1))) / 2
	}
	for ; hasAny && math.IsInf(least[0], 0) && within < 2*s.Lattice.LongerSide(); within *= 2 {
		s.nearby.Gather(&s.Env, q.Panels, boundary.NoMargin, s.ExtentOf(targets, boundary.NoMargin).Widened(within))
		s.arcs.Build(&s.Env, &s.nearby)
		widths := make([]float64, len(targets))
		s.EachPanel(len(targets), func(k int) { widths[k] = s.narrowestOn(&targets[k], within) })
		for _, width := range widths {
			least[0] = max(least[0], -width)
		}
		s.Comm.Max(least)
	}
	s.lastGap = -least[0]
	return s.lastGap
}

// narrowestOn returns the least gap on a panel, if that is within a distance.
func (s *Solver) narrowestOn(p *boundary.Panel, within float64) float64 {
	var buffer [16]boundary.Run
	runs := s.arcs.Near(buffer[:0], p, within)
	width := func(t, within float64) float64 {
		z, first, _ := p.At(t)
		gap := s.arcs.Gap(s.Rule, runs, p.Body, z, curve.Scale(1/curve.Abs(first), first), within)
		return gap.Width
	}
	best, least := 0.0, math.Inf(1)
	for j := 0; j < order && len(runs) > 0; j++ {
		// No gap changes faster than the way along the panel, so a wide one rules out the next few nodes.
		if spare := s.arcs.Clearance(runs, p.Points[j]) - min(least, within); spare > 0 {
			for from := p.Points[j]; j+1 < order && curve.Abs(p.Points[j+1]-from) < spare; {
				j++
			}
			continue
		}
		if gap := s.arcs.Gap(s.Rule, runs, p.Body, p.Points[j], p.Tangents[j], min(least, within)); gap.Width < least {
			best, least = s.Rule.Nodes[j], gap.Width
		}
	}
	// Two steps of parabolic interpolation, the second much narrower, find the minimum between the nodes.
	for _, h := range [...]float64{0.05, 0.002} {
		if math.IsInf(least, 1) {
			break
		}
		centre := min(max(best, h-1), 1-h)
		before, at, after := width(centre-h, 4*within), width(centre, 4*within), width(centre+h, 4*within)
		if bend := before - 2*at + after; bend > 0 && bend < math.Inf(1) {
			t := min(max(centre+h*(before-after)/(2*bend), -1), 1)
			if w := width(t, 4*within); w < least {
				best, least = t, w
			}
		}
	}
	return least
}
