package measure

import "dropflow/internal/model"

// A Lineage says which drops came from which, by breakup and coalescence.
type Lineage struct{ parents, children map[ID][]int }

// NewLineage returns that of a run's events.
func NewLineage(events []model.Event) Lineage {
	l := Lineage{map[ID][]int{}, map[ID][]int{}}
	for _, event := range events {
		for _, parent := range event.Parents {
			l.children[ID{Drop, parent}] = event.Children
		}
		for _, child := range event.Children {
			l.parents[ID{Drop, child}] = event.Parents
		}
	}
	return l
}

// Find returns the body that stands for an ID among those of one time: that body itself or, for a drop that is gone,
// the larger child of each event since; or, for one yet to come, the larger parent of each event until then.
func (l Lineage) Find(id ID, all []Body) (Body, bool) {
	present := make(map[ID]*Body, len(all))
	for k := range all {
		present[all[k].ID] = &all[k]
	}
	for _, kin := range []map[ID][]int{l.children, l.parents} {
		search := kinSearch{kin, present, map[ID]branch{}}
		if found := search.from(id); found.heir != nil {
			return *found.heir, true
		}
	}
	return Body{}, false
}

// A kinSearch goes one way through the events, to the drops that are present.
type kinSearch struct {
	kin     map[ID][]int
	present map[ID]*Body
	known   map[ID]branch
}

// A branch is all that a drop leads to. Its area stays the same through later breakups, so the choice of an heir does too.
type branch struct {
	area float64
	heir *Body
}

func (s kinSearch) from(id ID) (whole branch) {
	if body := s.present[id]; body != nil {
		return branch{body.Area, body}
	}
	if known, seen := s.known[id]; seen {
		return known
	}
	s.known[id] = whole // a table that was edited may go round in a circle
	largest := 0.0
	for _, relative := range s.kin[id] {
		part := s.from(ID{Drop, relative})
		whole.area += part.area
		if part.area > largest*(1+1e-6) { // of twins, always the first
			largest, whole.heir = part.area, part.heir
		}
	}
	s.known[id] = whole
	return whole
}
