package dissection

import (
	"gonum.org/v1/gonum/floats"

	"dropflow/parallel"
)

// sharedTile is this rank's values on a tile, which is reached by no ranks but those from first to last.
type sharedTile struct {
	values      []float64
	first, last int
}

// A scan adds up tiles over their runs of ranks, in a number of rounds that is the logarithm of the longest run. It forms the
// sum of the ranks before this one and of those after, by Hillis and Steele's doubling (Commun. ACM 29, 1986).
type scan struct {
	comm               *parallel.Comm
	tiles              []sharedTile
	longest            int
	sums               [2][][]float64 // by side and tile, of the ranks on that side so far
	sent, received     [2][]float64   // by side
	outgoing, incoming [][]float64
}

func newScan(comm *parallel.Comm, tiles []sharedTile) *scan {
	s := &scan{comm: comm, tiles: tiles, outgoing: make([][]float64, comm.Size()), incoming: make([][]float64, comm.Size())}
	for side := range s.sums {
		length := 0
		for _, t := range tiles {
			s.sums[side] = append(s.sums[side], make([]float64, len(t.values)))
			s.longest, length = max(s.longest, t.last-t.first), length+len(t.values)
		}
		s.sent[side], s.received[side] = make([]float64, length), make([]float64, length)
	}
	return s
}

func (t *sharedTile) has(rank int) bool { return t.first <= rank && rank <= t.last }

// addUp replaces the values by their sums. It does not allocate, and all ranks that share a tile must call it.
func (s *scan) addUp() {
	for k := range s.tiles {
		clear(s.sums[0][k])
		clear(s.sums[1][k])
	}
	for distance := 1; distance <= s.longest; distance *= 2 {
		s.round([2]int{s.comm.Rank() - distance, s.comm.Rank() + distance})
	}
	for k, t := range s.tiles {
		floats.Add(t.values, s.sums[0][k])
		floats.Add(t.values, s.sums[1][k])
	}
}

// round gives the partner on each side the sum of this rank and those on the other, and adds what that partner gives.
func (s *scan) round(partners [2]int) {
	for side, partner := range partners {
		length := 0
		for k, t := range s.tiles {
			if t.has(partner) {
				length += len(floats.AddTo(s.sent[side][length:][:len(t.values)], t.values, s.sums[1-side][k]))
			}
		}
		if length > 0 {
			s.outgoing[partner], s.incoming[partner] = s.sent[side][:length], s.received[side][:length]
		}
	}
	s.comm.Transfer(s.outgoing, s.incoming)
	for side, partner := range partners {
		message := s.received[side]
		for k, t := range s.tiles {
			if t.has(partner) {
				floats.Add(s.sums[side][k], message[:len(t.values)])
				message, s.outgoing[partner], s.incoming[partner] = message[len(t.values):], nil, nil
			}
		}
	}
}
