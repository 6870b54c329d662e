package ranks

import (
	"math"
	"slices"
	"sort"

	"dropflow/parallel"
)

// binsPerRank sets how finely the work can be balanced.
const binsPerRank = 128

// Strips divides a box among the ranks, across its longer side. It is never changed once made, and
// the zero value gives everything to rank 0.
type Strips struct {
	alongY        bool
	start, period float64
	ends          []int // by rank, the bin after its last
}

// NewStrips returns strips of equal width, in a box with the given sides and lower left corner.
func NewStrips(box [2]float64, corner complex128, ranks int) Strips {
	s := Strips{alongY: box[1] > box[0], period: max(box[0], box[1]), ends: make([]int, ranks)}
	s.start = s.along(corner)
	for r := range s.ends {
		s.ends[r] = (r + 1) * binsPerRank
	}
	return s
}

func (s Strips) along(z complex128) float64 {
	if s.alongY {
		return imag(z)
	}
	return real(z)
}

func (s Strips) bin(z complex128) int {
	turns, bins := (s.along(z)-s.start)/s.period, binsPerRank*len(s.ends)
	return max(min(int((turns-math.Floor(turns))*float64(bins)), bins-1), 0)
}

// Owner returns the rank whose strip holds a point or one of its images.
func (s Strips) Owner(z complex128) int { return sort.SearchInts(s.ends, s.bin(z)+1) }

// Equal reports whether two divisions of one box are the same.
func (s Strips) Equal(other Strips) bool { return slices.Equal(s.ends, other.ends) }

// A Load is an amount of work at a place.
type Load struct {
	At   complex128
	Work float64
}

// Balanced returns strips that hold equal shares of all ranks' loads, or s itself if that gains too little to
// repay the moving. It is collective.
func (s Strips) Balanced(comm *parallel.Comm, loads []Load) Strips {
	const leastGain = 1.02
	bins := binsPerRank * len(s.ends)
	before := make([]float64, bins+1) // the work in the bins before each
	for _, load := range loads {
		before[s.bin(load.At)+1] += load.Work
	}
	comm.Sum(before)
	for b := range bins {
		before[b+1] += before[b]
	}
	ends := slices.Clone(s.ends)
	for r := range ends[1:] {
		goal := before[bins] * float64(r+1) / float64(len(ends))
		ends[r] = sort.SearchFloat64s(before, goal)
		if ends[r] > 0 && goal-before[ends[r]-1] < before[ends[r]]-goal {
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
	if heaviest(s.ends) > leastGain*heaviest(ends) {
		s.ends = ends
	}
	return s
}
