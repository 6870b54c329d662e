package stokes

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/accuracy"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/ranks"
	"dropflow/internal/ranks/collectives"
	"dropflow/internal/stokes/boundary"
	"dropflow/internal/stokes/layers"
)

// assemble lays the panels of a configuration, and finds the drops' force.
func (s *Solver) assemble(ctx context.Context, c model.Configuration) error {
	q, clock := s.system, collectives.NewStopwatch(s.Comm)
	s.place(c)
	q.Panels, q.drops = s.layDrops(q.Panels, q.FixedCount, c.Drops)
	if err := s.AgreeOnFault(ctx, s.runaway(c.Drops)); err != nil {
		return err
	}
	s.Times.Quadrature += clock.Lap()
	refined := false
	if (c.Accuracy != model.OfStage || !q.IsPlanned()) && s.Problem.Numerics.Adapts() && len(s.Problem.Solids) > 0 {
		refined = s.mesh.Refine(&s.Env, &s.nearby, s.owned, q.Panels[q.FixedCount:], s.check)
	}
	s.Times.Neighbours += clock.Lap()
	if err := s.countAndPlan(refined); err != nil {
		return err
	}
	if err := s.prepare(ctx); err != nil {
		return err
	}
	s.setSolids()
	q.setDriveScale()
	q.SetPoints()
	clock.Lap()
	s.findForces(c)
	s.Times.Quadrature += clock.Lap()
	return nil
}

// place takes up the strips and the lattice of a configuration. It is collective.
func (s *Solver) place(c model.Configuration) {
	s.followStrips(c.Strips)
	if !s.latticeIsGiven {
		s.Lattice = s.Problem.LatticeOf(s.Comm, c.Drops, c.Strain)
	}
}

// followStrips gives each base panel to the rank whose strip it is in.
func (s *Solver) followStrips(strips ranks.Strips) {
	if !strips.Equal(s.strips) {
		s.strips, s.solidsChanged = strips, true
		s.owned = s.mesh.Migrate(s.Comm, s.owned, s.owner)
		s.mesh.HoldStretches(s.Comm, s.owned)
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
func (s *Solver) countAndPlan(refined bool) error {
	var points, length, viscous, veryViscous float64
	for _, d := range s.system.drops {
		points, length, viscous = points+float64(order*(d.end-d.first)), length+d.perimeter, viscous+oneIf(d.lambda != 1)
		veryViscous += oneIf(accuracy.IsVeryViscous(d.lambda))
	}
	for _, r := range s.owned {
		points += float64(r.Nodes())
	}
	number, changed := float64(len(s.system.drops)), oneIf(refined)
	collectives.SumEach(s.Comm, &points, &length, &viscous, &veryViscous, &number, &changed)
	s.dropCount, s.solidsChanged = int(number), s.solidsChanged || changed > 0
	s.mayCreep = veryViscous > 0
	s.system.HasDouble = s.system.HasSingle || viscous > 0
	const drift = 1.3
	if planned := float64(s.planned); s.system.IsPlanned() && points <= drift*planned && planned <= drift*points {
		return nil
	}
	s.planned = int(points)
	config := layers.SumConfig(s.Problem, s.planned, length+s.mesh.Length)
	config.Tolerance = s.system.tolerance()
	return s.system.Replan(config)
}

func oneIf(condition bool) float64 {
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

// findForces sets the drops' force, and the pressure that is taken out of it.
func (s *Solver) findForces(c model.Configuration) {
	q := s.system
	s.force, s.tensions = buffer.Resized(s.force, len(q.Points)), buffer.Resized(s.tensions, len(q.Points))
	s.external, s.pressures = buffer.Resized(s.external, len(q.Points)), buffer.Resized(s.pressures, len(q.drops))
	clear(s.force[:q.FixedCount*order])
	s.Team.Each(len(q.drops), func(_, k int) { q.bodyForce(&q.drops[k], s.external, c.Drops[k].BodyForce) })
	if s.contact != nil {
		s.contactStress = s.contact.AddForces(q.Panels, q.FixedCount, s.external, c.Responses != nil)
	}
	s.viscous = s.newViscousSurfaces(c)
	s.Curves.EachTemporarily(len(q.drops), func(w *curve.Workspace, k int) {
		s.setSurfaceForce(w, k, &c.Drops[k])
		q.drops[k].interior.bear(s, k, &c.Drops[k])
	})
}

// runaway returns, as a crossing with itself, a drop that an unstable step has blown up beyond the box.
func (s *Solver) runaway(drops []model.Drop) boundary.Crossing {
	for k, d := range s.system.drops {
		for i := d.first; i < d.end; i++ {
			p := &s.system.Panels[i]
			bends := math.Abs(floats.Sum(p.Curvature[:]))
			if !(p.Length < 4*s.Lattice.LongerSide() && bends < math.Inf(1)) {
				return boundary.Crossing{Found: true, Bodies: [2]model.Body{p.Body, p.Body}, At: drops[k].Origin - s.Lattice.Corner}
			}
		}
	}
	return boundary.Crossing{}
}
