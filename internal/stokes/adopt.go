package stokes

import (
	"cmp"
	"slices"

	"dropflow/internal/curve"
	"dropflow/internal/model"
	"dropflow/internal/stokes/layers"
	"dropflow/internal/stokes/solids"
	"dropflow/internal/teamwork"
)

// Adopt implements [model.Solver].
func (s *Solver) Adopt(drops []model.Drop, former [][]float64) []model.Drop {
	clock := teamwork.NewStopwatch(s.Comm)
	drops = slices.Clone(drops)
	changes := s.followDrops(drops, former)
	if s.Comm.Size() > 1 {
		drops, changes.solids = s.migrate(drops)
	}
	slices.SortFunc(drops, func(a, b model.Drop) int { return cmp.Compare(a.ID, b.ID) })
	if s.Problem.Numerics.Adapts() && len(s.Problem.Solids) > 0 {
		panels, _ := s.layDrops(nil, 0, drops)
		changes.solids = s.mesh.Refine(&s.Env, &s.nearby, s.owned, panels, s.followBreaks) || changes.solids
	}
	s.countAndPlan(drops, changes)
	s.Times.Neighbours += clock.Lap()
	return drops
}

// changes is what an adoption has done on some rank.
type changes struct {
	meshes bool // a drop has new points
	solids bool // a base panel has a new refinement or a new owner
	lost   bool // a drop has come without the past that the others have
}

// countAndPlan agrees on the changes and on the size of the problem, and plans the sum if that has changed much.
func (s *Solver) countAndPlan(drops []model.Drop, c changes) {
	var points, length, viscous float64
	for k := range drops {
		d := &drops[k]
		points += float64(order * d.Panels)
		for j, z := range d.Points {
			length += curve.Abs(z - d.Points[(j+1)%len(d.Points)])
		}
		viscous += count(d.ViscosityRatio != 1)
	}
	for _, p := range s.owned {
		points += float64(p.Nodes())
	}
	number, remeshed, recut, lost := float64(len(drops)), count(c.meshes), count(c.solids), count(c.lost)
	teamwork.SumEach(s.Comm, &points, &length, &viscous, &number, &remeshed, &recut, &lost)
	s.dropCount = int(number)
	s.system.HasDouble = s.system.HasSingle || viscous > 0
	s.fixedStale = s.fixedStale || recut > 0
	switch {
	case lost > 0:
		s.forget()
	case remeshed+recut > 0:
		s.history.stale = true
	}
	const drift = 1.3
	if planned := float64(s.planned); !s.system.IsPlanned() || points > drift*planned || planned > drift*points {
		s.planned, s.planError = int(points), s.system.Replan(layers.SumConfig(s.Problem, int(points), length+s.mesh.Length))
	}
}

func count(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}

// migrate balances the strips, sends each drop and base panel with its past to the rank whose strip it is
// in, and returns this rank's drops and whether the strips have moved.
func (s *Solver) migrate(drops []model.Drop) ([]model.Drop, bool) {
	const isDrop, isBase = 0, 1
	work := make([]float64, s.strips.bins())
	for k := range drops {
		work[s.strips.bin(s.Problem.IntoBox(drops[k].Origin))] += float64(order * drops[k].Panels)
	}
	for _, p := range s.owned {
		work[s.strips.bin(s.mesh.Bases[p.Base].Middle)] += float64(p.Nodes())
	}
	moved := s.strips.balance(s.Comm, work)

	outgoing := make([][]float64, s.Comm.Size())
	drops = slices.DeleteFunc(drops, func(d model.Drop) bool {
		r := s.strips.owner(s.Problem.IntoBox(d.Origin))
		if r != s.Comm.Rank() {
			outgoing[r] = s.history.drops[d.ID].pack(d.Pack(append(outgoing[r], isDrop)))
			delete(s.history.drops, d.ID)
		}
		return r != s.Comm.Rank()
	})
	s.owned = slices.DeleteFunc(s.owned, func(p solids.Refinement) bool {
		r := s.strips.owner(s.mesh.Bases[p.Base].Middle)
		if r != s.Comm.Rank() {
			outgoing[r] = s.history.bases[p.Base].pack(p.Pack(append(outgoing[r], isBase)))
			s.history.bases[p.Base] = track{}
		}
		return r != s.Comm.Rank()
	})
	for _, message := range s.Comm.Exchange(outgoing) {
		for len(message) > 0 {
			if message[0] == isDrop {
				var d model.Drop
				past := &track{}
				message = past.unpack(d.Unpack(message[1:]))
				drops, s.history.drops[d.ID] = append(drops, d), past
			} else {
				var p solids.Refinement
				message = p.Unpack(message[1:])
				message = s.history.bases[p.Base].unpack(message)
				s.owned = append(s.owned, p)
			}
		}
	}
	slices.SortFunc(s.owned, func(a, b solids.Refinement) int { return cmp.Compare(a.Base, b.Base) })
	return drops, moved
}
