package ranks

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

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

// A Load is an amount of work at a place. It is a whole number, so that sums of it are exact.
type Load struct {
	At   complex128
	Work float64
}

func (l *Load) code(c *Codec) {
	c.Complex(&l.At)
	c.Float(&l.Work)
}

// Balanced returns strips that hold equal shares of all ranks' loads, or s itself if that gains too little to
// repay the moving. The ranks exchange only a few numbers for each, and it is collective.
func (s Strips) Balanced(comm *parallel.Comm, loads []Load) Strips {
	const leastGain = 1.02
	// Each rank bins the loads in its own strip, and so finds the new ends that lie there.
	loads = Migrate(comm, loads, func(l *Load) int { return s.Owner(l.At) }, (*Load).code)
	me, size := comm.Rank(), comm.Size()
	first := slices.Concat([]int{0}, s.ends)[me]
	before, shares := make([]float64, s.ends[me]-first+1), make([]float64, size) // the work in the bins before each, and in each strip
	for _, load := range loads {
		before[s.bin(load.At)-first+1] += load.Work
		shares[me] += load.Work
	}
	comm.Sum(shares)
	before[0] = floats.Sum(shares[:me])
	floats.CumSum(before, before)
	total, found := floats.Sum(shares), make([]float64, 2*size)
	ends, reached := found[:size], found[size:] // and the work up to each
	for r := range size - 1 {
		if goal := total * float64(r+1) / float64(size); before[0] < goal && goal <= before[len(before)-1] {
			b := sort.SearchFloat64s(before, goal)
			if goal-before[b-1] < before[b]-goal {
				b--
			}
			ends[r], reached[r] = float64(first+b), before[b]
		}
	}
	comm.Max(found)
	ends[size-1], reached[size-1] = float64(s.ends[size-1]), total
	heaviest := reached[0]
	for r, work := range reached[1:] {
		heaviest = max(heaviest, work-reached[r])
	}
	if slices.Max(shares) > leastGain*heaviest {
		s.ends = make([]int, size)
		for r, end := range ends {
			s.ends[r] = int(end)
		}
	}
	return s
}
