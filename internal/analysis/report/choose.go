package report

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"dropflow/internal/output/snapshotfile"
)

// CheckChoice checks the times and the rectangle of a run that a user asks for. Either may be empty.
func CheckChoice(times, view []float64) error {
	notFinite := func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }
	switch {
	case slices.ContainsFunc(times, notFinite):
		return errors.New("times must be finite")
	case len(view) != 0 && (len(view) != 4 || !(view[0] < view[2] && view[1] < view[3]) || notFinite(view[2]-view[0]+view[3]-view[1])):
		return errors.New("a view is four numbers: x and y of its lower left corner, then of its upper right")
	}
	return nil
}

// Dated is a whole snapshot of a run.
type Dated struct {
	Path string
	Time float64
	Step int
	Box  [2]float64
}

// Whole returns the snapshots that can be opened.
func (s *Source) Whole() []Dated {
	return slices.Collect(Read(s, slices.All(s.Snapshots), func(path string, f *snapshotfile.File) (Dated, error) {
		return Dated{path, f.Time, f.Step, f.Box}, nil
	}))
}

// Nearest returns the snapshots nearest to the given times, each once and in order. It warns of one
// that is further off than a hundredth of the run.
func (s *Source) Nearest(times []float64) (chosen []Dated) {
	all := s.Whole()
	if len(all) == 0 {
		return nil
	}
	for _, t := range slices.Sorted(slices.Values(times)) {
		found := nearest(all, t)
		if math.Abs(found.Time-t) > 0.01*(all[len(all)-1].Time-all[0].Time) {
			s.warn(fmt.Errorf("the snapshot nearest to t = %g is at t = %g", t, found.Time))
		}
		chosen = append(chosen, found)
	}
	return slices.Compact(chosen)
}

// Spread returns at most n snapshots, evenly spread in time and ending with the last.
func (s *Source) Spread(n int) (chosen []Dated) {
	all := s.Whole()
	n = min(n, len(all))
	for k := range n {
		first, last := all[0].Time, all[len(all)-1].Time
		chosen = append(chosen, nearest(all, last-(last-first)*float64(n-1-k)/float64(max(n-1, 1))))
	}
	return slices.Compact(chosen)
}

func nearest(all []Dated, t float64) Dated {
	return all[sort.Search(len(all)-1, func(k int) bool { return t <= (all[k].Time+all[k+1].Time)/2 })]
}
