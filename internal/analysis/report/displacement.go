package report

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/analysis/measure"
)

const (
	// mostDoubt is the part of a lag's squared displacements that may depend on how the snapshots are interpolated.
	mostDoubt = 0.05
	// negligible is a squared displacement, over the body's area, that is within a run's own error.
	negligible = 1e-12
)

// displacement returns a row for each lag τ, with the mean of (y(t + τ) − y(t))² over the bodies and the times t.
// It leaves out the lags that the snapshots are too far apart to tell.
func (s *Source) displacement(e *estimator) ([]Row, error) {
	last, err := s.latest()
	if err != nil {
		return nil, err
	}
	snapshots := slices.DeleteFunc(s.Whole(), func(d Dated) bool { return d.Time < e.from()-1e-12*math.Abs(d.Time) })
	if len(snapshots) < 2 {
		return nil, fmt.Errorf("a displacement needs two snapshots or more, and it has %d from t = %g to its end at t = %g",
			len(snapshots), max(e.from(), 0), last.Time)
	}
	names := byGroup("msd_y", last.problem.Groups)
	usual, widest := gridsOf(snapshots)
	tracks := s.Only(nearGrids(snapshots, usual, widest)...).tracks(e.Query)
	told, untold := lagsOf(tracks, usual, len(names))
	if len(told) == 0 {
		return nil, errors.New("it has no drop or particle to be displaced")
	}
	if len(untold) > 0 {
		leftOut := fmt.Sprintf("%d of the lags from %g to %g", len(untold), untold[0].time, untold[len(untold)-1].time)
		if others, _ := lagsOf(tracks, widest, len(names)); len(others) > len(told) {
			told, leftOut = others, fmt.Sprintf("the lags but for multiples of %g", widest.interval)
		}
		s.warn(fmt.Errorf("%s: leaving out %s, since the snapshots are too far apart to tell them, most of all after t = %g; "+
			"a run with output.every = 0 and one output.interval has every multiple of that", s.Path, leftOut, widest.origin))
	}
	rows := make([]Row, len(told))
	for k, lag := range told {
		rows[k] = Row{measured("lag", lag.time)}
		for i, name := range names {
			rows[k] = append(rows[k], e.cells(name, lag.means[i])...)
		}
	}
	return rows, nil
}

// A lag has the mean square displacement of all bodies, and then that of each group.
type lag struct {
	time  float64
	means []measure.Estimate
}

// lagsOf sorts the lags that tracks span into those that the snapshots tell and those that they do not.
func lagsOf(tracks []*track, g grid, columns int) (told, untold []lag) {
	longest := 0
	for _, t := range tracks {
		t.interpolate(g)
		longest = max(longest, len(t.y))
	}
	for intervals := range longest {
		samples := make([]squaredSteps, columns)
		for _, t := range tracks {
			sum, doubt, count := t.squaredSteps(intervals)
			samples[0].add(sum, doubt, count)
			if t.group > 0 && t.group < columns {
				samples[t.group].add(sum, doubt, count)
			}
		}
		l := lag{time: float64(intervals) * g.interval}
		for _, sample := range samples {
			l.means = append(l.means, sample.mean())
		}
		if slices.ContainsFunc(samples, func(s squaredSteps) bool { return s.doubt > mostDoubt*floats.Sum(s.sums) }) {
			untold = append(untold, l)
		} else {
			told = append(told, l)
		}
	}
	return told, untold
}

// squaredSteps returns the sum of a track's squared displacements over so many intervals, by how much parabolas in place
// of straight lines would change them, and their number. The changes are summed by size, so that they cannot cancel by chance.
func (t *track) squaredSteps(intervals int) (sum, doubt, count float64) {
	for k := range len(t.y) - intervals {
		step := square(t.y[k+intervals] - t.y[k])
		sum += step
		doubt += math.Abs(square(t.curved[k+intervals]-t.curved[k]) - step)
	}
	count = float64(max(len(t.y)-intervals, 0))
	return sum, max(doubt-negligible*t.area*count, 0), count
}

// squaredSteps holds each body's sum and count for one lag, and the doubt of them all.
type squaredSteps struct {
	sums, counts []float64
	doubt        float64
}

func (s *squaredSteps) add(sum, doubt, count float64) {
	if count > 0 {
		s.sums, s.counts, s.doubt = append(s.sums, sum), append(s.counts, count), s.doubt+doubt
	}
}

// mean takes the bodies for independent samples. The displacements of one body overlap, and are not.
func (s *squaredSteps) mean() measure.Estimate {
	total, n := floats.Sum(s.counts), float64(len(s.counts))
	mean, scatter := floats.Sum(s.sums)/total, 0.0
	for k, sum := range s.sums {
		scatter += square(sum - mean*s.counts[k])
	}
	return measure.Estimate{Value: mean, Error: math.Sqrt(scatter*n/(n-1)) / total, Independent: n}
}

func square(x float64) float64 { return x * x }
