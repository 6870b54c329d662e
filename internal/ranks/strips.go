package ranks

import (
	"math"
	"slices"
	"sort"

	"dropflow/internal/ranks/collectives"
)

// binsPerRank sets how finely the work can be balanced.
const binsPerRank = 128

// Strips divides a box among the ranks, across its longer side. Where a strip for each rank would be too narrow, there are fewer,
// and each is cut into tiles. It is never changed once made, and the zero value gives everything to rank 0.
type Strips struct {
	alongY bool
	// These are along the box, and then across it.
	start, period [2]float64
	ends          []int // by rank, the bin after its last. With tiles the bins run across one strip after another.
	tiled         []int // nil without tiles; or by strip, the bin after its last, of bins along the box
	strain        float64
}

// NewStrips returns strips of equal width, in a box with the given sides and lower left corner.
func NewStrips(box [2]float64, corner complex128, ranks int) Strips {
	return newStrips(box, corner, ranks, box[1] > box[0])
}

// NewBands is [NewStrips] for a sheared box, whose strips lie along x whatever its shape.
func NewBands(box [2]float64, corner complex128, ranks int) Strips {
	return newStrips(box, corner, ranks, true)
}

func newStrips(box [2]float64, corner complex128, ranks int, alongY bool) Strips {
	s := Strips{alongY: alongY, ends: evenEnds(ranks)}
	s.start, s.period = s.coordinates(corner), s.coordinates(complex(box[0], box[1]))
	return s
}

func evenEnds(count int) []int {
	ends := make([]int, count)
	for k := range ends {
		ends[k] = (k + 1) * binsPerRank
	}
	return ends
}

// Strained returns the strips of a sheared box at a strain. Tiles move with the middle of their strip, so that few drops leave them.
func (s Strips) Strained(strain float64) Strips {
	s.strain = strain
	return s
}

func (s Strips) coordinates(z complex128) [2]float64 {
	if s.alongY {
		return [2]float64{imag(z), real(z)}
	}
	return [2]float64{real(z), imag(z)}
}

// binOf returns in which of so many bins of a period a coordinate lies, and in which period.
func (s Strips) binOf(x float64, axis, bins int) (bin int, periods float64) {
	turns := (x - s.start[axis]) / s.period[axis]
	periods = math.Floor(turns)
	return max(min(int((turns-periods)*float64(bins)), bins-1), 0), periods
}

func (s Strips) bin(z complex128) int {
	at := s.coordinates(z)
	if s.tiled == nil {
		bin, _ := s.binOf(at[0], 0, binsPerRank*len(s.ends))
		return bin
	}
	along, periods := s.binOf(at[0], 0, binsPerRank*len(s.tiled))
	strip := sort.SearchInts(s.tiled, along+1)
	middle := s.start[0] + s.period[0]*(periods+(float64(strip)+0.5)/float64(len(s.tiled)))
	first, end := s.ranksOf(strip)
	across, _ := s.binOf(at[1]-s.strain*middle, 1, binsPerRank*(end-first))
	return binsPerRank*first + across
}

// ranksOf returns the ranks that share a strip of tiles, or all ranks if there are no tiles.
func (s Strips) ranksOf(strip int) (first, end int) {
	return collectives.Share(len(s.ends), max(len(s.tiled), 1), strip)
}

// Owner returns the rank whose strip or tile holds a point or one of its images.
func (s Strips) Owner(z complex128) int { return sort.SearchInts(s.ends, s.bin(z)+1) }

// Equal reports whether two divisions of one box are the same.
func (s Strips) Equal(other Strips) bool {
	return slices.Equal(s.ends, other.ends) && slices.Equal(s.tiled, other.tiled) && (s.tiled == nil || s.strain == other.strain)
}
