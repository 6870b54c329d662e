package coarse

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/numerics/dissection"
	"dropflow/internal/ranks/collectives"
)

// share is a rank's part of the coarse solve. The rank wants the solution on the elements that its panels touch, and
// for that needs the right-hand side on their patches, to which other ranks may add.
type share struct {
	*Space
	touched, leading []int // an element leads on just one rank, which spreads it
	needed           []int // the touched elements, and then the other members of their patches
	slot             []int // by element, its place among those, or −1

	// These hold the coefficients of one element after another.
	given, driven []float64 // by slot: r, and r + P y
	corrections   []float64 // by touched element: B r, and in the end (M − I) r

	sent, received     [][]int // by rank, the slots
	outgoing, incoming [][]float64

	rows   [][]int32 // by slot, the places of its coupling's unknowns in field
	field  []float64 // at the grid's unknowns that this rank reaches: Q B r, and then y
	solver *dissection.Solver

	members                 [][]float64 // by thread, the coefficients of one patch
	respond, drive, correct func(thread int)
}

// of returns the coefficients in a slot.
func of(coefficients []float64, slot int) []float64 { return coefficients[slot*size : (slot+1)*size] }

// newShare builds the patches that this rank lacks, and plans its messages. It is collective.
func (c *Space) newShare(touched, leading []int) *share {
	missing := slices.DeleteFunc(slices.Clone(touched), func(k int) bool { return c.patches[k] != nil })
	b := c.newBuilder(missing)
	for elements := range slices.Chunk(missing, batch) {
		b.build(elements)
	}
	s := &share{Space: c, touched: touched, leading: leading, needed: slices.Clone(touched), slot: slices.Repeat([]int{-1}, len(c.elements))}
	s.respond, s.drive = func(thread int) { s.invert(thread, s.given, 0) }, s.drivePart
	s.correct = func(thread int) { s.invert(thread, s.driven, 1) }
	for i, k := range touched {
		s.slot[k] = i
	}
	for _, k := range touched {
		for _, member := range c.patches[k].members {
			if s.slot[member] < 0 {
				s.slot[member], s.needed = len(s.needed), append(s.needed, member)
			}
		}
	}
	s.given, s.driven, s.corrections = make([]float64, size*len(s.needed)), make([]float64, size*len(s.needed)), make([]float64, size*len(touched))
	unknowns := c.reached(s.needed)
	s.rows, s.field, s.solver = make([][]int32, len(s.needed)), make([]float64, len(unknowns)), c.brinkman.Solver(c.env.Comm, unknowns)
	for i, k := range s.needed {
		for _, unknown := range c.couplings[k].unknowns {
			row, _ := slices.BinarySearch(unknowns, unknown)
			s.rows[i] = append(s.rows[i], int32(row))
		}
	}
	for range c.env.Team.Size() {
		s.members = append(s.members, make([]float64, size*mostMembers))
	}
	s.planMessages()
	return s
}

// planMessages asks the ranks that own the base panels of the needed elements for their parts.
func (s *share) planMessages() {
	comm := s.env.Comm
	ranks := comm.Size()
	requests := make([][]float64, ranks)
	s.sent, s.received, s.outgoing, s.incoming = make([][]int, ranks), make([][]int, ranks), make([][]float64, ranks), make([][]float64, ranks)
	for i, k := range s.needed {
		for _, base := range s.mesh.Bases[s.elements[k].first:s.elements[k].end] {
			r := s.owner(base.Middle)
			if asked := s.received[r]; r != comm.Rank() && (asked == nil || asked[len(asked)-1] != i) {
				s.received[r], requests[r] = append(asked, i), append(requests[r], float64(k))
			}
		}
	}
	for r, request := range comm.Exchange(requests) {
		for _, k := range request {
			s.sent[r] = append(s.sent[r], s.slot[int(k)])
		}
		s.outgoing[r], s.incoming[r] = make([]float64, size*len(s.sent[r])), make([]float64, size*len(s.received[r]))
	}
}

// solve finds the corrections from the ranks' parts of the right-hand side. It does not allocate, and is collective.
func (s *share) solve() {
	s.addUp()
	s.env.Team.Run(s.respond)
	clear(s.field)
	for _, k := range s.leading {
		response, spread := of(s.corrections, s.slot[k]), s.couplings[k].spread
		for j, row := range s.rows[s.slot[k]] {
			s.field[row] += floats.Dot(of(spread, j), response)
		}
	}
	s.solver.Solve(s.field)
	s.env.Team.Run(s.drive)
	s.env.Team.Run(s.correct)
}

func (s *share) addUp() {
	clear(s.given[size*len(s.touched):])
	for r, slots := range s.sent {
		for j, i := range slots {
			copy(of(s.outgoing[r], j), of(s.given, i))
		}
	}
	s.env.Comm.Transfer(s.outgoing, s.incoming)
	for r, slots := range s.received {
		for j, i := range slots {
			floats.Add(of(s.given, i), of(s.incoming[r], j))
		}
	}
}

// invert sets the corrections of a thread's elements to B x, less the given multiple of r.
func (s *share) invert(thread int, x []float64, less float64) {
	for i, hi := collectives.Share(len(s.touched), s.env.Team.Size(), thread); i < hi; i++ {
		p := s.patches[s.touched[i]]
		n := p.inverse.Cols
		members := s.members[thread][:n]
		for m, k := range p.members {
			copy(of(members, m), of(x, s.slot[k]))
		}
		for row, r := range of(s.given, i) {
			s.corrections[i*size+row] = floats.Dot(p.inverse.Data[row*n:(row+1)*n], members) - less*r
		}
	}
}

func (s *share) drivePart(thread int) {
	for i, hi := collectives.Share(len(s.needed), s.env.Team.Size(), thread); i < hi; i++ {
		driven, gather := of(s.driven, i), s.couplings[s.needed[i]].gather
		copy(driven, of(s.given, i))
		for j, row := range s.rows[i] {
			floats.AddScaled(driven, s.field[row], of(gather, j))
		}
	}
}
