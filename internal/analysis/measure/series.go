// Package measure holds what the reports and the pictures are made from: the bodies of a snapshot, the layers and the
// drive of a domain, and means over time with their errors.
package measure

import (
	"math"
	"slices"

	"dropflow/internal/model"

	"gonum.org/v1/gonum/floats"
)

// A Series takes means of quantities that are sampled at uneven times. It holds the integrals of the lines between
// samples over bins of equal duration. When the bins run out, neighbours are joined, so its memory does not grow.
type Series struct {
	from     float64
	mostBins int
	width    float64 // of a bin; 0 until it has been chosen

	start float64 // of the first bin
	// bins holds the integrals of each quantity less its offset, which keeps the mean of a constant exact.
	bins   [][]float64
	offset []float64

	time float64 // of the last sample
	last []float64
}

// NewSeries returns a series that leaves out the time before from. Errors need many bins, and means only one.
func NewSeries(from float64, mostBins int) *Series { return &Series{from: from, mostBins: mostBins} }

// NewPeriodicSeries returns a series that has a bin for each of so many periods.
func NewPeriodicSeries(from, period float64, periods int) *Series {
	return &Series{from: from, mostBins: periods + 1, width: period} // the last takes what rounding leaves over
}

// Bins returns how many bins to give each of so many quantities, if their errors are wanted.
func Bins(quantities int, errors bool) int {
	const fewest, most, numbersInAll = 32, 1024, 1 << 24
	if !errors {
		return 1
	}
	return min(max(numbersInAll/max(quantities, 1), fewest), most)
}

// Add takes the values at a time. Times must not fall, and one that is repeated is a jump.
func (s *Series) Add(time float64, values []float64) {
	if s.last != nil && time > max(s.time, s.from) {
		s.integrate(time, values)
	}
	s.time, s.last = time, append(s.last[:0], values...)
}

// integrate adds the line from the last sample to a new one.
func (s *Series) integrate(time float64, values []float64) {
	left := max(s.time, s.from)
	if s.bins == nil {
		s.start, s.offset = left, slices.Clone(s.last)
		if s.width == 0 {
			s.width = max((time-left)/float64(s.mostBins), math.SmallestNonzeroFloat64)
		}
	}
	for time-s.start > s.width*float64(s.mostBins) {
		s.coarsen()
	}
	for k := max(len(s.bins)-1, 0); left < time; k++ {
		right := min(s.start+float64(k+1)*s.width, time)
		if k == s.mostBins-1 {
			right = time
		}
		if k == len(s.bins) {
			s.bins = append(s.bins, make([]float64, len(values)))
		}
		if right <= left {
			continue
		}
		bin, share := s.bins[k], ((left-s.time)+(right-s.time))/(2*(time-s.time))
		for i, earlier := range s.last {
			bin[i] += (right - left) * (earlier - s.offset[i] + share*(values[i]-earlier))
		}
		left = right
	}
}

func (s *Series) coarsen() {
	for k, bin := range s.bins {
		if k%2 == 0 {
			s.bins[k/2] = bin
		} else {
			floats.Add(s.bins[k/2], bin)
		}
	}
	s.bins, s.width = s.bins[:(len(s.bins)+1)/2], 2*s.width
}

// Duration returns the time that the means cover.
func (s *Series) Duration() float64 {
	if s.bins == nil {
		return 0
	}
	return s.time - s.start
}

// Means returns the mean of each quantity, or the last values if the samples cover no time.
func (s *Series) Means() []float64 {
	if s.bins == nil {
		return slices.Clone(s.last)
	}
	means := make([]float64, len(s.last))
	for _, bin := range s.bins {
		floats.Add(means, bin)
	}
	for i := range means {
		means[i] = s.offset[i] + means[i]/s.Duration()
	}
	return means
}

// AcrossJumps returns what adds the steps of a run. A step that ends on a jump of the drive has the values
// from after it, so those of the step before are held up to the jump.
func (s *Series) AcrossJumps(signals []model.Signal) func(time float64, values []float64) {
	var earlier []float64
	return func(time float64, values []float64) {
		if earlier != nil && jumpsAt(signals, time) {
			s.Add(time, earlier)
		}
		s.Add(time, values)
		earlier = append(earlier[:0], values...)
	}
}

func jumpsAt(signals []model.Signal, time float64) bool {
	const leastJump = 1e-6 // of a signal's range; the two sides of a corner differ by rounding
	for k := range signals {
		s := &signals[k]
		if s.BreaksAt(time) && math.Abs(s.At(model.Instant{Time: time})-s.At(model.Instant{Time: time, Before: true})) > leastJump*s.Span {
			return true
		}
	}
	return false
}
