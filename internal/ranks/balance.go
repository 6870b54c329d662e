package ranks

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"dropflow/parallel"
)

const (
	// A strip is too narrow if a square of its width holds fewer points than this. It is then some five cutoffs of the
	// Ewald sum wide, and its ghosts and padding cost more than the exchanges of one whole transform.
	fewestInSquare = 1600
	// fewestTiles is the number in a strip from which they have a clearly shorter border.
	fewestTiles = 3
)

// A Load is a number of points at a place. It is a whole number, so that sums of it are exact.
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
	own, shares := s.deal(comm, loads)
	heaviest, next := slices.Max(shares), s
	if strips := s.stripsOfTiles(floats.Sum(shares)); strips != len(s.tiled) {
		heaviest, next.ends, next.tiled = math.Inf(1), evenEnds(len(s.ends)), nil
		if strips > 0 {
			next.tiled = evenEnds(strips)
		}
	}
	if next.tiled != nil {
		next.tiled = next.stripEnds(comm, loads)
	}
	if !next.Equal(s) {
		own, shares = next.deal(comm, loads)
	}
	var reached float64
	if next.ends, reached = next.rankEnds(comm, own, shares); heaviest > leastGain*reached {
		return next
	}
	return s
}

// stripsOfTiles returns the number of strips that makes tiles about square, or 0 if so many points are better off without tiles.
func (s Strips) stripsOfTiles(points float64) int {
	ranks, limit := float64(len(s.ends)), float64(fewestInSquare)
	if s.tiled != nil {
		limit *= 2 // so that a job on the border does not change to and fro
	}
	aspect := s.period[0] / s.period[1]
	if strips := math.Round(math.Sqrt(ranks * aspect)); points > 0 && points*aspect < limit*ranks*ranks && strips*fewestTiles <= ranks {
		return max(int(strips), 1)
	}
	return 0
}

// deal returns the loads that lie with this rank, and the work of every rank.
func (s Strips) deal(comm *parallel.Comm, loads []Load) (own []Load, shares []float64) {
	own, shares = Migrate(comm, loads, func(l *Load) int { return s.Owner(l.At) }, (*Load).code), make([]float64, comm.Size())
	for _, load := range own {
		shares[comm.Rank()] += load.Work
	}
	comm.Gather(shares)
	return own, shares
}

// stripEnds gives each strip of tiles work in proportion to its ranks.
func (s Strips) stripEnds(comm *parallel.Comm, loads []Load) []int {
	before := make([]float64, binsPerRank*len(s.tiled)+1) // the work in the bins before each
	for _, load := range loads {
		bin, _ := s.binOf(s.coordinates(load.At)[0], 0, len(before)-1)
		before[bin+1] += load.Work
	}
	comm.Sum(before)
	floats.CumSum(before, before)
	ends := evenEnds(len(s.tiled))
	for strip := range ends[1:] {
		_, end := s.ranksOf(strip)
		ends[strip] = nearest(before, before[len(before)-1]*float64(end)/float64(len(s.ends)))
	}
	return ends
}

// nearest returns the place in a rising list of the value nearest to a goal, which lies within it.
func nearest(rising []float64, goal float64) int {
	k := sort.SearchFloat64s(rising, goal)
	if k > 0 && goal-rising[k-1] < rising[k]-goal {
		k--
	}
	return k
}

// rankEnds divides the work equally, within each strip of tiles, and also returns the largest share. Each rank bins the loads that it was dealt,
// and so finds the new ends that lie among those.
func (s Strips) rankEnds(comm *parallel.Comm, own []Load, shares []float64) (ends []int, heaviest float64) {
	me, size := comm.Rank(), comm.Size()
	first := 0
	if me > 0 {
		first = s.ends[me-1]
	}
	before := make([]float64, s.ends[me]-first+1)
	for _, load := range own {
		before[s.bin(load.At)-first+1] += load.Work
	}
	before[0] = floats.Sum(shares[:me])
	floats.CumSum(before, before)
	found := make([]float64, 2*size)
	bins, reached := found[:size], found[size:] // and the work up to each
	for strip := range max(len(s.tiled), 1) {
		lo, hi := s.ranksOf(strip)
		start, work := floats.Sum(shares[:lo]), floats.Sum(shares[lo:hi])
		for r := lo; r < hi-1; r++ {
			bins[r], reached[r] = float64(binsPerRank*lo), start
			if goal := start + work*float64(r+1-lo)/float64(hi-lo); work > 0 && before[0] < goal && goal <= before[len(before)-1] {
				b := nearest(before, goal)
				bins[r], reached[r] = float64(first+b), before[b]
			}
		}
		bins[hi-1], reached[hi-1] = float64(binsPerRank*hi), start+work
	}
	comm.Max(found)
	last := 0.0
	for r, bin := range bins {
		ends, heaviest, last = append(ends, int(bin)), max(heaviest, reached[r]-last), reached[r]
	}
	return ends, heaviest
}
