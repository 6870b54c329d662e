package report

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"dropflow/internal/model"
	"dropflow/internal/output/quantity"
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
	// StopReason is why the run ended there, or empty.
	StopReason string
}

func readDated(f *snapshotfile.File) (Dated, error) {
	return Dated{f.Path, f.Time, f.Step, f.Box, f.StopReason}, nil
}

// Whole returns the snapshots that can be opened.
func (s *Source) Whole() []Dated { return slices.Collect(Read(s, readDated)) }

// Last returns what read makes of the last snapshot that it can, or [ErrEmpty].
func Last[T any](s *Source, read func(f *snapshotfile.File) (T, error)) (none T, err error) {
	for _, path := range slices.Backward(s.Snapshots) {
		if last, ok := readOne(s, path, read); ok {
			return last, nil
		}
	}
	return none, ErrEmpty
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

// Spread returns at most n of some snapshots, evenly spread in time and ending with the last.
func Spread(all []Dated, n int) (chosen []Dated) {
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

// Only returns the run with just some of its snapshots.
func (s Source) Only(snapshots ...Dated) *Source {
	s.Snapshots = make([]string, len(snapshots))
	for k, snapshot := range snapshots {
		s.Snapshots[k] = snapshot.Path
	}
	return &s
}

// since returns the snapshots that a mean from a time on needs: the last one up to that time, and all later ones.
func (s *Source) since(after float64) []Dated {
	all := s.Whole()
	later := sort.Search(len(all), func(k int) bool { return all[k].Time > after })
	return all[max(later-1, 0):]
}

// checkReaches refuses a mean from after the end of a run, unless that was steady: then its last values stand.
func checkReaches(after, end float64, stopReason string) error {
	if end < after && stopReason != steady {
		return fmt.Errorf("it ends at t = %g, so it has no mean after %g", end, after)
	}
	return nil
}

// steady is the stop reason of a run that no longer changed.
const steady = "steady"

// A latest is what the last whole snapshot says of a run.
type latest struct {
	quantity.Summary
	problem *model.Problem
	job     []byte
}

func (s *Source) latest() (*latest, error) {
	return Last(s, func(f *snapshotfile.File) (*latest, error) {
		problem, err1 := f.Problem()
		job, err2 := f.Job()
		return &latest{f.Summary, problem, job}, cmp.Or(err1, err2)
	})
}
