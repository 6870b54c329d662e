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
func (l Lineage) Find(id ID, all []Body) (ID, bool) {
	for _, kin := range []map[ID][]int{l.children, l.parents} {
		known := make(map[ID]branch, len(all))
		for _, body := range all {
			known[body.ID] = branch{body.Area, body.ID}
		}
		if found := follow(id, kin, known); found.area > 0 {
			return found.heir, true
		}
	}
	return ID{}, false
}

// A branch is all that a drop leads to. Its area stays the same through later breakups, so the choice of an heir does too.
type branch struct {
	area float64
	heir ID
}

// follow goes one way through the events, until it meets branches that are known.
func follow(id ID, kin map[ID][]int, known map[ID]branch) branch {
	whole, seen := known[id]
	if seen {
		return whole
	}
	known[id] = whole // a table that was edited may go round in a circle
	largest := 0.0
	for _, relative := range kin[id] {
		part := follow(ID{Drop, relative}, kin, known)
		whole.area += part.area
		if part.area > largest*(1+1e-6) { // of twins, always the first
			largest, whole.heir = part.area, part.heir
		}
	}
	known[id] = whole
	return whole
}
