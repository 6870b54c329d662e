package model

// Breakup is the model by which a drop is cut where it has a Neck this thin, unless a fragment's radius would be below Smallest.
type Breakup struct{ Neck, Smallest float64 }

// Coalescence is the model by which two drops are joined once their film has been as thin as Gap for the time Delay.
type Coalescence struct{ Gap, Delay float64 }

// ChangesTopology reports whether drops may break up or coalesce.
func (p *Problem) ChangesTopology() bool { return p.Breakup != nil || p.Coalescence != nil }

// An Event is a breakup, which has one parent, or a coalescence, which has two. Drops are given by their IDs.
type Event struct {
	Parents, Children []int
	At                complex128 // beside the first parent, and like it not wrapped into the box
}

// Kind returns "breakup" or "coalescence".
func (e Event) Kind() string {
	if len(e.Parents) == 1 {
		return "breakup"
	}
	return "coalescence"
}

// A Film lies between two drops that could coalesce, and is nearly thin enough for that.
type Film struct {
	Drops [2]int // their IDs, the lower first
	Width float64
	// Since is the time from which it has been thin enough. It is negative if it is not.
	Since float64
}

// Topology is what a state has for breakup and coalescence. Every rank holds all of it.
type Topology struct {
	MinNeck float64 // +Inf if no drop has a neck
	NextID  int     // no drop has had this number, or a higher one
	// Aftermath is the number of steps for which further events may still wait.
	Aftermath int
	Films     []Film
	Events    []Event // those that ended the last step
}
