package evolve

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"dropflow/internal/evolve/fault"
	"dropflow/internal/evolve/integrator"
	"dropflow/internal/evolve/mesh"
	"dropflow/internal/evolve/topology"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/ranks"
	"dropflow/internal/ranks/collectives"
)

// An operation is a cut or a join that one rank has tried. All ranks hear of it.
type operation struct {
	parents  [2]int // the second is −1 for a cut
	at       complex128
	children int // 0 if it could not be made

	newborn []model.Drop // on the rank that made them
}

func (o *operation) code(c *ranks.Codec) {
	ranks.Whole(c, &o.parents[0], &o.parents[1], &o.children)
	c.Complex(&o.at)
}

// A surgery is the events that end one step. They are made in rounds, in each of which a drop takes part once at most.
type surgery struct {
	*Stepper
	state    model.State
	declined map[[2]int]bool // by parents
}

// changeTopology makes the breakups and coalescences that are due in a solved and checked state, unless they can all wait for the aftermath
// of the last ones to end. Only a multistep method has an aftermath. It checks the state again if there are any events, and returns its gravest fault.
func (s *Stepper) changeTopology(solve integrator.Solve, state *model.State, multistep bool) (fault.Fault, error) {
	s.watchFilms(state, state.LastStep)
	if state.Aftermath > 0 && !s.isUrgent(state) {
		return fault.Fault{}, nil
	}
	u := surgery{Stepper: s, declined: map[[2]int]bool{}}
	u.state = *state
	for u.adopt(u.join()) || u.adopt(u.cut()) {
		s.watchFilms(&u.state, 0)
	}
	if len(u.state.Events) == 0 {
		return fault.Fault{}, nil
	}
	if multistep {
		u.state.Aftermath = topology.Aftermath
		clear(u.state.Stresses[:])
	}
	s.repartition(&u.state)
	err := solveFor(solve, &u.state)
	var crossing *model.CrossingError
	if errors.As(err, &crossing) { // the next step will try again
		s.warnOfSurgery(state.Time, u.state.Events[0].Kind(), crossing.At)
		return fault.Fault{}, nil
	}
	if err != nil {
		return fault.Fault{}, err
	}
	*state = u.state
	return s.check(state, fault.Fault{}), nil
}

// isUrgent reports whether a film or a neck is at the end of its band. It is collective.
func (s *Stepper) isUrgent(state *model.State) bool {
	return collectives.Any(s.Comm, s.hasUrgentNeck) ||
		slices.ContainsFunc(state.Films, func(f model.Film) bool { return topology.IsUrgent(s.Problem.Coalescence, f, state.Time) })
}

// watchFilms finds the films that are nearly thin enough to break, after a step of length dt. It shortens the next step to land on the first that will.
func (s *Stepper) watchFilms(state *model.State, dt float64) {
	rule := s.Problem.Coalescence
	if rule == nil || state.Flow.MinGap > topology.Watched(rule, state.Aftermath) && len(state.Events) == 0 {
		state.Films = nil
		return
	}
	films, next := topology.Films(rule, s.pairs(state, 1.5*topology.Watched(rule, state.Aftermath)), state.Films, state.Time, dt, state.Aftermath > 1)
	state.Films, state.StepSize = films, min(state.StepSize, next-state.Time)
}

// dueTouches returns those of the state's films that are due.
func (s *Stepper) dueTouches(state *model.State) []topology.Touch {
	isDue := map[[2]int]bool{}
	for _, film := range state.Films {
		if topology.IsDue(s.Problem.Coalescence, film, state.Time) {
			isDue[film.Drops] = true
		}
	}
	if len(isDue) == 0 {
		return nil
	}
	// A bridge needs to know of its film far beyond the thin part.
	return slices.DeleteFunc(s.pairs(state, math.Inf(1)), func(t topology.Touch) bool { return !isDue[[2]int{t.Drop, t.Other}] })
}

// pairs returns the touches of all ranks' drops that are watched, from their gaps within a distance.
func (s *Stepper) pairs(state *model.State, within float64) []topology.Touch {
	gaps, touches := s.solver.Gaps(state.Configuration(), within), make([][]topology.Touch, len(model.DropsAmong(state.Drops)))
	s.Team.Each(len(touches), func(w *curve.Workspace, k int) {
		touches[k] = topology.Touches(w, &state.Drops[k], gaps[k], topology.Watched(s.Problem.Coalescence, state.Aftermath))
	})
	return topology.Pairs(s.Problem, ranks.Share(s.Comm, slices.Concat(touches...), (*topology.Touch).Code))
}

// join brings the two drops of each film that is due to one rank, and joins them there. A drop's first film prevails.
func (s *surgery) join() []operation {
	state, rankOf := &s.state, map[int]int{}
	var own []topology.Touch
	for _, t := range s.dueTouches(state) {
		_, first := rankOf[t.Drop]
		_, second := rankOf[t.Other]
		if first || second || s.declined[[2]int{t.Drop, t.Other}] {
			continue
		}
		rank := state.Strips.Owner(t.At)
		rankOf[t.Drop], rankOf[t.Other] = rank, rank
		if rank == s.Comm.Rank() {
			own = append(own, t)
		}
	}
	if len(rankOf) == 0 {
		return nil
	}
	busy := slices.DeleteFunc(slices.Clone(state.Drops), func(d model.Drop) bool { _, found := rankOf[d.ID]; return !found })
	busy = ranks.Migrate(s.Comm, busy, func(d *model.Drop) int { return rankOf[d.ID] }, (*model.Drop).Code)
	find := func(id int) *model.Drop {
		return &busy[slices.IndexFunc(busy, func(d model.Drop) bool { return d.ID == id })]
	}
	operations := make([]operation, len(own))
	s.Team.Each(len(own), func(w *curve.Workspace, k int) {
		t := own[k]
		children := topology.Join(w, s.Problem, s.Problem.Strained(state.Strain), find(t.Drop), find(t.Other), t)
		operations[k] = operation{[2]int{t.Drop, t.Other}, t.At, len(children), children}
	})
	return operations
}

// cut cuts each drop at its thinnest neck that is due and has room for that.
func (s *surgery) cut() []operation {
	state := &s.state
	if s.Problem.Breakup == nil || state.MinNeck > s.Problem.Breakup.Neck {
		return nil
	}
	due := make([][]topology.Neck, len(model.DropsAmong(state.Drops)))
	s.Team.Each(len(due), func(w *curve.Workspace, k int) {
		for _, neck := range topology.Necks(w, &state.Drops[k], w.Frame(state.Drops[k].Curve)) {
			if neck.Width > s.Problem.Breakup.Neck || s.declined[[2]int{state.Drops[k].ID, -1}] {
				break
			}
			if neck, ok := neck.Cuttable(s.Problem.Breakup); ok && neck.Width <= s.Problem.Breakup.Neck {
				due[k] = append(due[k], neck)
			}
		}
	})
	if !collectives.Any(s.Comm, len(slices.Concat(due...)) > 0) {
		return nil
	}
	gaps, operations := s.solver.Gaps(state.Configuration(), math.Inf(1)), make([]operation, len(due))
	s.Team.Each(len(due), func(w *curve.Workspace, k int) {
		for _, neck := range due[k] {
			children := neck.Cut(w, s.Problem, gaps[k])
			operations[k] = operation{[2]int{state.Drops[k].ID, -1}, neck.At, len(children), children}
			if children != nil {
				break
			}
		}
	})
	return slices.DeleteFunc(operations, func(o operation) bool { return o.parents[1] == 0 })
}

// adopt replaces the parents of this rank's operations, and of the others', by their children. Those are numbered in the order of
// their parents, which does not depend on the ranks. It reports whether any was tried.
func (s *surgery) adopt(own []operation) bool {
	if !collectives.Any(s.Comm, len(own) > 0) {
		return false
	}
	state, all := &s.state, ranks.Share(s.Comm, own, (*operation).code)
	slices.SortFunc(all, func(a, b operation) int { return cmp.Compare(a.parents[0], b.parents[0]) })
	var events []model.Event
	firstChild, ended := map[int]int{}, map[int]bool{}
	for _, o := range all {
		event := model.Event{Parents: slices.DeleteFunc(slices.Clone(o.parents[:]), func(id int) bool { return id < 0 }), At: o.at}
		if o.children == 0 {
			s.declined[o.parents] = true
			s.warnOfSurgery(state.Time, event.Kind(), o.at)
			continue
		}
		firstChild[event.Parents[0]] = state.NextID
		for range o.children {
			event.Children, state.NextID = append(event.Children, state.NextID), state.NextID+1
		}
		for _, id := range event.Parents {
			ended[id] = true
		}
		events = append(events, event)
	}
	if len(events) == 0 {
		return true
	}
	state.Drops = slices.DeleteFunc(slices.Clone(state.Drops), func(d model.Drop) bool { return ended[d.ID] })
	for _, o := range own {
		for k, child := range o.newborn {
			child.ID = firstChild[o.parents[0]] + k
			state.Drops = append(state.Drops, child)
		}
	}
	slices.SortFunc(state.Drops, model.ByID)
	state.Events, state.Films = slices.Concat(state.Events, events), topology.Inherited(state.Films, events)
	s.meshNewborn(state, events[0].Children[0])
	return true
}

// meshNewborn gives the drops from an ID on the points that their shapes and gaps need.
func (s *Stepper) meshNewborn(state *model.State, firstID int) {
	rule := func(w *curve.Workspace, problem *model.Problem, v mesh.Survey) ([]float64, fault.Fault) {
		if v.ID < firstID || v.ID >= state.NextID { // those between are the newborn drops
			return nil, fault.Fault{}
		}
		return mesh.Newborn(w, problem, v)
	}
	for range mesh.MaxPasses / 4 {
		// The first step's own check reports a drop that needs too many points.
		if changed, _ := s.remesh(state, state.Drops, 0, rule, true); !collectives.Any(s.Comm, changed) {
			break
		}
	}
}

// warnOfSurgery says, once, that an event is due but has been put off.
func (s *Stepper) warnOfSurgery(time float64, kind string, at complex128) {
	const patience = 50 // tries; most find room within a few steps
	if s.putOff++; s.putOff == patience {
		s.warn(fmt.Sprintf("at t = %.6g a %s near (%.6g, %.6g) is overdue: the new surface has no room there for its shape or its surfactant; "+
			"it is tried again after each step", time, kind, real(at), imag(at)))
	}
}
