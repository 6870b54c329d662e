package report

import (
	"math"
	"slices"

	"dropflow/internal/analysis/measure"
)

const (
	// mostLags bounds the work of a displacement, which goes as its square.
	mostLags = 1000
	// gridSlack is the part of an interval by which rounding may move a snapshot off the grid.
	gridSlack = 1e-6
)

// A grid is evenly spaced times, one of which is the origin.
type grid struct{ origin, interval float64 }

// usualGrid has the median time between snapshots. Evenly spaced ones are then used as they are.
func usualGrid(snapshots []Dated) grid { return grid{snapshots[0].Time, lagInterval(snapshots)} }

func lagInterval(snapshots []Dated) float64 {
	gaps := gapsBetween(snapshots)
	slices.Sort(gaps)
	return keptToMostLags(gaps[len(gaps)/2], snapshots)
}

// widestGrid fits the snapshots that are furthest apart, as those of a run that was resumed with a longer interval.
func widestGrid(snapshots []Dated) grid {
	gaps := gapsBetween(snapshots)
	widest := slices.Max(gaps)
	return grid{snapshots[slices.Index(gaps, widest)].Time, keptToMostLags(widest, snapshots)}
}

func gapsBetween(snapshots []Dated) []float64 {
	gaps := make([]float64, len(snapshots)-1)
	for k := range gaps {
		gaps[k] = snapshots[k+1].Time - snapshots[k].Time
	}
	return gaps
}

// keptToMostLags returns the least multiple of an interval that does so.
func keptToMostLags(interval float64, snapshots []Dated) float64 {
	duration := snapshots[len(snapshots)-1].Time - snapshots[0].Time
	return interval * math.Ceil(duration/interval/mostLags*(1-1e-9))
}

// A track is a body's y at the times of a grid, over its life.
type track struct {
	group int
	area  float64
	// Between snapshots, y is on a straight line and curved on a parabola. Their difference tells how little is known there.
	y, curved []float64

	grid   grid
	next   int        // the index in the grid of the time that is due
	recent []sighting // the last four at most
}

type sighting struct{ time, y float64 }

// tracks follows each body by its number. Centroids are never wrapped, so a body that leaves a box, sheared or
// not, keeps a continuous y.
func (s *Source) tracks(q Query, snapshots []Dated, g grid) (all []*track) {
	known := map[measure.ID]*track{}
	_ = s.feed(q, Paths(snapshots), func(now frame) error { // which never fails
		for _, body := range now.bodies {
			t := known[body.ID]
			if t == nil {
				t = &track{group: body.Group, area: body.Area, grid: g}
				known[body.ID], all = t, append(all, t)
			}
			t.add(sighting{now.Time, imag(body.Centroid)})
		}
		return nil
	})
	for _, t := range all {
		t.finish()
	}
	return all
}

// add fills in the gap before the newest, which now has a sighting on each side to show how it bends.
func (t *track) add(s sighting) {
	t.recent = append(t.recent[max(len(t.recent)-3, 0):], s)
	switch n := len(t.recent); {
	case n == 1:
		t.next = int(math.Ceil((s.time-t.grid.origin)/t.grid.interval - gridSlack))
		t.fill(s, s)
	case n > 2:
		t.fill(t.recent[n-3], t.recent[n-2])
	}
}

// finish fills in the last gap.
func (t *track) finish() {
	t.recent = t.recent[max(len(t.recent)-3, 0):]
	if n := len(t.recent); n > 1 {
		t.fill(t.recent[n-2], t.recent[n-1])
	}
}

// fill takes the grid's times up to the second of two sightings.
func (t *track) fill(from, to sighting) {
	slack, bend := gridSlack*t.grid.interval, t.bend()
	for ; ; t.next++ {
		early := to.time - (t.grid.origin + float64(t.next)*t.grid.interval)
		switch {
		case early < -slack:
			return
		case early <= slack || from == to:
			t.y, t.curved = append(t.y, to.y), append(t.curved, to.y)
		default:
			y := to.y - slope(from, to)*early
			t.y, t.curved = append(t.y, y), append(t.curved, y-bend*early*(to.time-from.time-early))
		}
	}
}

// bend returns the mean second divided difference of the recent sightings, which is about y″/2.
func (t *track) bend() (mean float64) {
	for k := 2; k < len(t.recent); k++ {
		a, b, c := t.recent[k-2], t.recent[k-1], t.recent[k]
		mean += (slope(b, c) - slope(a, b)) / (c.time - a.time) / float64(len(t.recent)-2)
	}
	return mean
}

func slope(a, b sighting) float64 { return (b.y - a.y) / (b.time - a.time) }
