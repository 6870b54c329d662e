package report

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/analysis/average"
	"dropflow/internal/analysis/bodies"
)

// mostLags bounds the work, which goes as its square.
const mostLags = 1000

// A track is a body's y at the evenly spaced times of its life.
type track struct {
	group int
	y     []float64
	// In the last snapshot that has it.
	lastTime, lastY float64
}

// displacement returns a row for each lag τ, with the mean of (y(t + τ) − y(t))² over the bodies and the times t.
func (s *Source) displacement(q Query, e *estimator) ([]Row, error) {
	last, err := s.latest()
	if err != nil {
		return nil, err
	}
	snapshots := slices.DeleteFunc(s.Whole(), func(d Dated) bool { return d.Time < q.from()-1e-12*math.Abs(d.Time) })
	if len(snapshots) < 2 {
		return nil, fmt.Errorf("a displacement needs two snapshots or more, and it has %d from t = %g to its end at t = %g",
			len(snapshots), max(q.from(), 0), last.Time)
	}
	interval := lagInterval(snapshots)
	tracks := s.tracks(snapshots, interval)
	if len(tracks) == 0 {
		return nil, errors.New("it has no drop or particle to be displaced")
	}
	names := byGroup("msd_y", last.problem.Groups)
	longest := slices.MaxFunc(tracks, func(a, b *track) int { return len(a.y) - len(b.y) })
	rows := make([]Row, len(longest.y))
	for lag := range rows {
		samples := make([]squaredSteps, len(names))
		for _, t := range tracks {
			sum, count := t.squaredSteps(lag)
			samples[0].add(sum, count)
			if t.group > 0 && t.group < len(samples) {
				samples[t.group].add(sum, count)
			}
		}
		rows[lag] = Row{measured("lag", float64(lag)*interval)}
		for i, name := range names {
			rows[lag] = append(rows[lag], e.cells(name, samples[i].mean())...)
		}
	}
	return rows, nil
}

// lagInterval returns the median time between snapshots, or the least multiple of it that keeps to mostLags. Evenly
// spaced snapshots are then used as they are.
func lagInterval(snapshots []Dated) float64 {
	intervals := make([]float64, len(snapshots)-1)
	for k := range intervals {
		intervals[k] = snapshots[k+1].Time - snapshots[k].Time
	}
	slices.Sort(intervals)
	median, duration := intervals[len(intervals)/2], snapshots[len(intervals)].Time-snapshots[0].Time
	return median * math.Ceil(duration/median/mostLags*(1-1e-9))
}

// tracks follows each body by its number, and interpolates linearly between snapshots. Centroids are never wrapped, so
// a body that leaves a box, sheared or not, keeps a continuous y.
func (s *Source) tracks(snapshots []Dated, interval float64) (all []*track) {
	const slack = 1e-6 // of an interval
	known, start, next := map[bodies.ID]*track{}, snapshots[0].Time, 0
	for now := range Read(s, Paths(snapshots), readPopulation(bodies.Read)) {
		end := int((now.Time-start)/interval+slack) + 1 // the even times from next to end − 1 are reached now
		for _, body := range now.bodies {
			t, y := known[body.ID], imag(body.Centroid)
			if t == nil {
				t = &track{group: body.Group, lastTime: now.Time, lastY: y}
				known[body.ID], all = t, append(all, t)
			}
			for k := next; k < end; k++ {
				switch early := now.Time - (start + float64(k)*interval); {
				case early <= slack*interval:
					t.y = append(t.y, y)
				case t.lastTime < now.Time:
					t.y = append(t.y, y-(y-t.lastY)*early/(now.Time-t.lastTime))
				}
			}
			t.lastTime, t.lastY = now.Time, y
		}
		next = end
	}
	return all
}

// squaredSteps returns the sum of a track's squared displacements over a lag, and their number.
func (t *track) squaredSteps(lag int) (sum, count float64) {
	if lag >= len(t.y) {
		return 0, 0
	}
	for k, later := range t.y[lag:] {
		sum += square(later - t.y[k])
	}
	return sum, float64(len(t.y) - lag)
}

// squaredSteps holds each body's sum and count for one lag.
type squaredSteps struct{ sums, counts []float64 }

func (s *squaredSteps) add(sum, count float64) {
	if count > 0 {
		s.sums, s.counts = append(s.sums, sum), append(s.counts, count)
	}
}

// mean takes the bodies for independent samples. The displacements of one body overlap, and are not.
func (s *squaredSteps) mean() average.Estimate {
	total, n := floats.Sum(s.counts), float64(len(s.counts))
	mean, scatter := floats.Sum(s.sums)/total, 0.0
	for k, sum := range s.sums {
		scatter += square(sum - mean*s.counts[k])
	}
	return average.Estimate{Value: mean, Error: math.Sqrt(scatter*n/(n-1)) / total, Independent: n}
}
