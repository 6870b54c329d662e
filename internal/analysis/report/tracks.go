package report

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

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

// gridsOf returns a grid with the median time between snapshots, so that evenly spaced ones are used as they are; and one that
// fits those which are furthest apart, as after a run was resumed with a longer interval. Either takes a multiple of that
// time, if it would otherwise have more than mostLags.
func gridsOf(snapshots []Dated) (usual, widest grid) {
	gaps := make([]float64, len(snapshots)-1)
	for k := range gaps {
		gaps[k] = snapshots[k+1].Time - snapshots[k].Time
	}
	duration := snapshots[len(gaps)].Time - snapshots[0].Time
	thinned := func(gap float64) float64 { return gap * math.Ceil(duration/gap/mostLags*(1-1e-9)) }
	k, median := floats.MaxIdx(gaps), slices.Sorted(slices.Values(gaps))[len(gaps)/2]
	return grid{snapshots[0].Time, thinned(median)}, grid{snapshots[k].Time, thinned(gaps[k])}
}

// nearGrids returns the snapshots that are among the two on each side of a time of some grid. Interpolation needs no others, so this bounds the memory of the tracks.
func nearGrids(snapshots []Dated, grids ...grid) (near []Dated) {
	for k, snapshot := range snapshots {
		from, to := snapshots[max(k-2, 0)].Time, snapshots[min(k+2, len(snapshots)-1)].Time
		if slices.ContainsFunc(grids, func(g grid) bool { return g.origin+g.interval*g.firstFrom(from) <= to+gridSlack*g.interval }) {
			near = append(near, snapshot)
		}
	}
	return near
}

// firstFrom returns the number of the first of the grid's times that is not before a time.
func (g grid) firstFrom(time float64) float64 {
	return math.Ceil((time-g.origin)/g.interval - gridSlack)
}

// A track is a body's y over its life.
type track struct {
	group int
	area  float64
	seen  []sighting
	// These are at the times of a grid. Between snapshots, y is on a straight line and curved on a parabola. Their
	// difference tells how little is known there.
	y, curved []float64
}

type sighting struct{ time, y float64 }

// tracks follows each body by its number. Centroids are never wrapped, so a body that leaves a box, sheared or
// not, keeps a continuous y.
func (s *Source) tracks(q Query) (all []*track) {
	known := map[measure.ID]*track{}
	for now := range Read(s, q.read) {
		for _, body := range now.bodies {
			t := known[body.ID]
			if t == nil {
				t = &track{group: body.Group, area: body.Area}
				known[body.ID], all = t, append(all, t)
			}
			t.seen = append(t.seen, sighting{now.Time, imag(body.Centroid)})
		}
	}
	return all
}

// interpolate finds y and curved at those times of a grid that lie within the body's life.
func (t *track) interpolate(g grid) {
	t.y, t.curved = nil, nil
	next, slack := g.firstFrom(t.seen[0].time), gridSlack*g.interval
	for k, to := range t.seen {
		for ; g.origin+next*g.interval <= to.time+slack; next++ {
			y, sag := to.y, 0.0
			if early := to.time - (g.origin + next*g.interval); early > slack && k > 0 {
				from := t.seen[k-1]
				y -= slope(from, to) * early
				sag = bend(t.seen[max(k-2, 0):min(k+2, len(t.seen))]) * early * (to.time - from.time - early)
			}
			t.y, t.curved = append(t.y, y), append(t.curved, y-sag)
		}
	}
}

// bend returns the mean second divided difference of some sightings, which is about y″/2.
func bend(seen []sighting) (mean float64) {
	for k := 2; k < len(seen); k++ {
		a, b, c := seen[k-2], seen[k-1], seen[k]
		mean += (slope(b, c) - slope(a, b)) / (c.time - a.time) / float64(len(seen)-2)
	}
	return mean
}

func slope(a, b sighting) float64 { return (b.y - a.y) / (b.time - a.time) }
