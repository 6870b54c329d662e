package stokes

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/ranks"
	"dropflow/internal/ranks/collectives"
	"dropflow/internal/stokes/boundary"
	"dropflow/internal/stokes/contact"
	"dropflow/internal/stokes/layers"
)

// assemble lays the panels of a configuration, and finds the drops' force and the corrections between
// near panels. It leaves in s.b the corrections to the single layer of that force.
func (s *Solver) assemble(ctx context.Context, c model.Configuration) error {
	q, clock := s.system, collectives.NewStopwatch(s.Comm)
	q.time = c.Time
	s.followStrips(c.Strips)
	q.Panels, q.drops = s.layDrops(q.Panels, q.FixedCount, c.Drops)
	if err := s.AgreeOnFault(ctx, s.runaway(c.Drops)); err != nil {
		return err
	}
	s.Times.Quadrature += clock.Lap()
	refined := false
	if (!c.Stage || !q.IsPlanned()) && s.Problem.Numerics.Adapts() && len(s.Problem.Solids) > 0 {
		refined = s.mesh.Refine(&s.Env, &s.nearby, s.owned, q.Panels[q.FixedCount:])
	}
	s.Times.Neighbours += clock.Lap()
	if err := s.countAndPlan(c.Drops, refined); err != nil {
		return err
	}
	if err := s.prepare(ctx); err != nil {
		return err
	}
	s.setSolids()
	clock.Lap()
	s.b, s.force = buffer.Resized(s.b, q.size()), buffer.Resized(s.force, q.size()-1)
	clear(s.b)
	s.findForces(c.Drops)
	s.Times.Quadrature += clock.Lap()
	if err := s.AgreeOnFault(ctx, q.CorrectMoving(s.force, s.b)); err != nil {
		return err
	}
	q.SetPoints()
	return nil
}

// followStrips gives each base panel to the rank whose strip it is in.
func (s *Solver) followStrips(strips ranks.Strips) {
	if !strips.Equal(s.strips) {
		s.strips, s.solidsChanged = strips, true
		s.owned = s.mesh.Migrate(s.Comm, s.owned, s.owner)
	}
}

// owner returns the rank whose strip holds a position, counted from the box's corner.
func (s *Solver) owner(z complex128) int { return s.strips.Owner(z + s.Problem.Corner) }

func (s *Solver) owns(z complex128) bool { return s.owner(z) == s.Comm.Rank() }

// SolidLoads implements [model.Solver].
func (s *Solver) SolidLoads() []ranks.Load {
	loads := make([]ranks.Load, len(s.owned))
	for k, r := range s.owned {
		loads[k] = ranks.Load{At: s.mesh.Bases[r.Base].Middle + s.Problem.Corner, Work: float64(r.Nodes())}
	}
	return loads
}

// countAndPlan agrees on the size of the problem and on whether any rank has refined its solids.
// It plans the sum if the size has changed much.
func (s *Solver) countAndPlan(drops []model.Drop, refined bool) error {
	var points, length, viscous, remembering, lastSolves float64
	for k, d := range s.system.drops {
		points, length, viscous = points+float64(order*(d.end-d.first)), length+d.perimeter, viscous+count(d.lambda != 1)
		if times := drops[k].Fields[model.PastSolutions].Times; len(times) > 0 {
			remembering, lastSolves = remembering+1, lastSolves+times[0]
		}
	}
	for _, r := range s.owned {
		points += float64(r.Nodes())
	}
	number, changed := float64(len(drops)), count(refined)
	collectives.SumEach(s.Comm, &points, &length, &viscous, &number, &changed, &remembering, &lastSolves)
	s.dropCount, s.solidsChanged = int(number), s.solidsChanged || changed > 0
	s.system.HasDouble = s.system.HasSingle || viscous > 0
	if remembering > 0 {
		s.rewind(lastSolves / remembering)
	}
	const drift = 1.3
	if planned := float64(s.planned); s.system.IsPlanned() && points <= drift*planned && planned <= drift*points {
		return nil
	}
	s.planned = int(points)
	return s.system.Replan(layers.SumConfig(s.Problem, s.planned, length+s.mesh.Length))
}

func count(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}

// setSolids puts the solids' panels into the system, ahead of the drops', if they have changed on any rank.
func (s *Solver) setSolids() {
	if !s.solidsChanged {
		return
	}
	q, before := s.system, s.system.FixedCount
	q.SetFixed(s.mesh.Panels(s.Comm, s.owned, s.owns))
	for k := range q.drops {
		q.drops[k].first += q.FixedCount - before
		q.drops[k].end += q.FixedCount - before
	}
	s.solidsChanged = false
}

// findForces sets the drops' force, and adds its corrections on their own curves to b.
func (s *Solver) findForces(drops []model.Drop) {
	q := s.system
	clear(s.force)
	s.pressures = buffer.Resized(s.pressures, len(drops))
	s.Curves.Each(len(drops), func(w *curve.Workspace, k int) {
		d := q.drops[k]
		s.surfaceForce(w, d.nodes(s.force), &drops[k], q.Panels[d.first:d.end])
	})
	if s.Problem.Contact != nil {
		s.contactStress = contact.AddForces(&s.Env, &s.nearby, q.Panels, q.FixedCount, s.force)
	}
	s.Curves.Each(len(drops), func(_ *curve.Workspace, k int) {
		d := q.drops[k]
		s.pressures[k] = -s.removePressure(d.nodes(s.force), q.Panels[d.first:d.end], d.perimeter)
		s.addOnCurve(d.nodes(s.b), d.nodes(s.force), q.Panels[d.first:d.end])
	})
}

// runaway returns, as a crossing with itself, a drop that an unstable step has blown up beyond the box.
func (s *Solver) runaway(drops []model.Drop) boundary.Crossing {
	for k, d := range s.system.drops {
		for i := d.first; i < d.end; i++ {
			p := &s.system.Panels[i]
			bends := floats.Norm(p.Curvature[:], 1)
			if !(p.Length < 4*s.Problem.LongerSide() && bends < math.Inf(1)) {
				return boundary.Crossing{Found: true, Bodies: [2]model.Body{p.Body, p.Body}, At: drops[k].Origin - s.Problem.Corner}
			}
		}
	}
	return boundary.Crossing{}
}
