package solids

import (
	"math"
	"slices"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/ranks/collectives"
	"dropflow/parallel"
)

const (
	// longWall is the number of samples from which a rank would rather fetch a stretch of a wall than interpolate all of it.
	longWall = 1 << 10
	// The preconditioner reaches so many pitches from a base panel. A stretch has some to spare, so that the strips may move.
	pitchesReached, pitchesSpare = 8, 3
)

// HoldStretches gives each rank the interpolant of long walls near its own base panels, from rank 0. A rank that strays
// beyond its stretch interpolates the whole wall, so this only saves time and memory. It is collective.
func (m *Mesh) HoldStretches(comm *parallel.Comm, owned []Refinement) {
	walls := m.problem.Solids[len(m.problem.ClosedSolids()):]
	if comm.Size() == 1 || !slices.ContainsFunc(walls, func(wall model.Solid) bool { return len(wall.Points) >= longWall }) {
		return
	}
	moved := slices.ContainsFunc(owned, func(r Refinement) bool { return m.served == nil || !m.served[m.binOf(r.Base)] })
	if !collectives.Any(comm, moved) {
		return
	}
	requests, replies := make([][]float64, comm.Size()), make([][]float64, comm.Size())
	if moved {
		m.served = m.binsNear(owned, pitchesSpare)
	}
	for k := len(m.problem.ClosedSolids()); k < len(m.Solids) && moved && comm.Rank() > 0; k++ {
		if len(m.problem.Solids[k].Points) >= longWall {
			from, to := m.stretchIn(&m.Solids[k], m.binsNear(owned, pitchesReached+pitchesSpare))
			requests[0] = append(requests[0], float64(k), from, to)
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

// bins is the number of parts of a channel's length, each at least a pitch long.
func (m *Mesh) bins() int { return max(int(m.problem.Box[0]/m.Pitch), 1) }

func (m *Mesh) binOf(base int) int {
	return min(int(real(m.Bases[base].Middle)/m.problem.Box[0]*float64(m.bins())), m.bins()-1)
}

// binsNear marks the bins within a reach of some base panels.
func (m *Mesh) binsNear(owned []Refinement, reach int) []bool {
	isNear := make([]bool, m.bins())
	for _, r := range owned {
		for bin := m.binOf(r.Base) - reach; bin <= m.binOf(r.Base)+reach; bin++ {
			isNear[(bin%len(isNear)+len(isNear))%len(isNear)] = true
		}
	}
	return isNear
}

// stretchIn returns a range of α that holds all of a wall's base panels in the marked bins.
func (m *Mesh) stretchIn(wall *Solid, isNear []bool) (from, to float64) {
	// The stretch is all but the longest run of base panels that are not near.
	run, longest, after := 0, 0, 0
	for i := range 2 * wall.Count {
		if run++; isNear[m.binOf(wall.First+i%wall.Count)] {
			run = 0
		}
		if run > longest && run < wall.Count {
			longest, after = run, (i+1)%wall.Count
		}
	}
	last := after + wall.Count - longest - 1
	return m.Bases[wall.First+after].From, m.Bases[wall.First+last%wall.Count].To + 2*math.Pi*float64(last/wall.Count)
}
