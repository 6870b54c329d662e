package stokes

import (
	"slices"
	"sort"

	"dropflow/internal/spatial"
	"dropflow/parallel"
)

// binsPerRank sets how finely the work can be balanced.
const binsPerRank = 128

// strips divides the box among the ranks, across its longer side.
type strips struct {
	alongY bool
	period float64
	ends   []int // by rank, the bin after its last
}

func newStrips(box [2]float64, ranks int) strips {
	s := strips{alongY: box[1] > box[0], period: max(box[0], box[1]), ends: make([]int, ranks)}
	for r := range s.ends {
		s.ends[r] = (r + 1) * binsPerRank
	}
	return s
}

func (s *strips) bins() int { return binsPerRank * len(s.ends) }

// bin returns the bin of a position counted from the box's corner.
func (s *strips) bin(z complex128) int {
	x := real(z)
	if s.alongY {
		x = imag(z)
	}
	return max(min(int(spatial.Wrapped(x, s.period)/s.period*float64(s.bins())), s.bins()-1), 0)
}

func (s *strips) owner(z complex128) int { return sort.SearchInts(s.ends, s.bin(z)+1) }

// balance moves the strips' edges so that they hold equal work, given each rank's work by bin, unless
// that gains too little to repay the moving. It reports whether it did, and is collective.
func (s *strips) balance(comm *parallel.Comm, work []float64) bool {
	const leastGain = 1.02
	comm.Sum(work)
	before := make([]float64, len(work)+1) // the work in the bins before each
	for b, w := range work {
		before[b+1] = before[b] + w
	}
	ends := slices.Clone(s.ends)
	for r := range ends[1:] {
		goal := before[len(work)] * float64(r+1) / float64(len(ends))
		if ends[r] = sort.SearchFloat64s(before, goal); ends[r] > 0 && goal-before[ends[r]-1] < before[ends[r]]-goal {
			ends[r]--
		}
	}
	heaviest := func(ends []int) (most float64) {
		start := 0
		for _, end := range ends {
			most, start = max(most, before[end]-before[start]), end
		}
		return most
	}
	if heaviest(s.ends) <= leastGain*heaviest(ends) {
		return false
	}
	s.ends = ends
	return true
}
