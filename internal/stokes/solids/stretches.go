package solids

import (
	"math"

	"dropflow/internal/geometry/curve"
	"dropflow/parallel"
)

// longWall is the number of samples from which a rank would rather fetch a stretch of a wall than interpolate all of it.
const longWall = 1 << 10

// HoldStretches gives each rank the interpolant of long walls near its own base panels, from rank 0. A rank that strays
// beyond its stretch interpolates the whole wall, so this only saves time and memory. It is collective.
func (m *Mesh) HoldStretches(comm *parallel.Comm, owned []Refinement) {
	if comm.Size() == 1 || !m.problem.IsChannel() {
		return
	}
	requests, replies := make([][]float64, comm.Size()), make([][]float64, comm.Size())
	for k := len(m.problem.ClosedSolids()); k < len(m.Solids) && comm.Rank() > 0; k++ {
		if s := &m.Solids[k]; len(m.problem.Solids[k].Points) >= longWall && len(owned) > 0 {
			if from, to := m.stretchNear(s, owned); s.stretch == nil || !s.stretch.Covers(from, to) {
				requests[0] = append(requests[0], float64(k), from, to)
			}
		}
	}
	for r, request := range comm.Exchange(requests) {
		for ; comm.Rank() == 0 && len(request) > 0; request = request[3:] {
			replies[r] = m.Solids[int(request[0])].trace().AppendStretch(replies[r], request[1], request[2])
		}
	}
	reply := comm.Exchange(replies)[0]
	for request := requests[0]; len(request) > 0; request = request[3:] {
		m.Solids[int(request[0])].stretch, reply = curve.ReadStretch(reply)
	}
}

// stretchNear returns a range of α that holds all of a wall within the preconditioner's reach of some base panels.
func (m *Mesh) stretchNear(wall *Solid, owned []Refinement) (from, to float64) {
	const reach = 8 // pitches
	bins := max(int(m.problem.Box[0]/(reach*m.Pitch)), 1)
	binOf := func(base int) int { return min(int(real(m.Bases[base].Middle)/m.problem.Box[0]*float64(bins)), bins-1) }
	isNear := make([]bool, bins)
	for _, r := range owned {
		for step := -1; step <= 1; step++ {
			isNear[(binOf(r.Base)+step+bins)%bins] = true
		}
	}
	// The stretch is all but the longest run of base panels that are not near.
	run, longest, after := 0, 0, 0
	for i := range 2 * wall.Count {
		if run++; isNear[binOf(wall.First+i%wall.Count)] {
			run = 0
		}
		if run > longest && run < wall.Count {
			longest, after = run, (i+1)%wall.Count
		}
	}
	last := after + wall.Count - longest - 1
	return m.Bases[wall.First+after].From, m.Bases[wall.First+last%wall.Count].To + 2*math.Pi*float64(last/wall.Count)
}
