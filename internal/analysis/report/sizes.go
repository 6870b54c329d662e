package report

import (
	"errors"
	"iter"
	"math"
	"slices"

	"dropflow/internal/analysis/average"
	"dropflow/internal/analysis/bodies"
	"dropflow/internal/output/quantity"
	"dropflow/internal/output/snapshotfile"
)

// sizeClasses are equal ranges of the drops' radius √(area/π), from 0 to just beyond the largest of a run.
type sizeClasses struct {
	count  int
	width  float64
	groups []string
}

// The sums over the drops of a class. Those of the groups' counts follow them.
const (
	sumOfRadii = iota
	sumOfShares
	sumOfDrops
)

func (s *Source) sizeClasses(count int, snapshots []Dated) (*sizeClasses, error) {
	// A drop's area wavers by rounding, and a job's radii are round numbers in round ratios. An odd margin keeps them off the edges.
	const margin = 1.001 + 1e-4*math.Pi
	last, err := s.latest()
	if err != nil {
		return nil, err
	}
	largest := 0.0
	for now := range Read(s, Paths(snapshots), readPopulation(readDrops)) {
		for k := range now.bodies {
			largest = max(largest, now.bodies[k].Radius())
		}
	}
	if largest == 0 {
		return nil, errors.New("it has no drops, so no sizes")
	}
	return &sizeClasses{count, margin * largest / float64(count), last.problem.Groups}, nil
}

func readDrops(f *snapshotfile.File) ([]bodies.Body, error) {
	all, err := bodies.Read(f)
	return all[:min(len(all), f.DropCount)], err
}

func (c *sizeClasses) sumsInClass() int { return sumOfDrops + 1 + len(c.groups) }

// sums returns those of each class in turn.
func (c *sizeClasses) sums(drops []bodies.Body) []float64 {
	sums, area := make([]float64, c.count*c.sumsInClass()), 0.0
	for k := range drops {
		area += drops[k].Area
	}
	for _, drop := range drops {
		class := sums[min(int(drop.Radius()/c.width), c.count-1)*c.sumsInClass():]
		class[sumOfRadii] += drop.Radius()
		class[sumOfShares] += drop.Area / area
		class[sumOfDrops]++
		if drop.Group > 0 && drop.Group <= len(c.groups) {
			class[sumOfDrops+drop.Group]++
		}
	}
	return sums
}

func (c *sizeClasses) middle(class int) Row {
	return Row{measured("radius", (float64(class)+0.5)*c.width)}
}

// sizeRows returns a row for each snapshot and class.
func (s *Source) sizeRows(count int) (iter.Seq[Row], error) {
	snapshots := s.Whole()
	classes, err := s.sizeClasses(count, snapshots)
	if err != nil {
		return nil, err
	}
	return func(yield func(Row) bool) {
		for now := range Read(s, Paths(snapshots), readPopulation(readDrops)) {
			all := classes.sums(now.bodies)
			for class := range count {
				sums := all[class*classes.sumsInClass():]
				row := slices.Concat(Row{measured("time", now.Time), {Name: "step", Value: now.Step}}, classes.middle(class),
					Row{measured("mean_radius", sums[sumOfRadii]/sums[sumOfDrops]), measured("area_share", sums[sumOfShares])})
				for i, name := range byGroup("count", classes.groups) {
					row = append(row, quantity.Cell{Name: name, Value: int(sums[sumOfDrops+i])})
				}
				if !yield(row) {
					return
				}
			}
		}
	}, nil
}

// meanSizes returns a row for each class, with its means over the snapshots.
func (s *Source) meanSizes(q Query, e *estimator) ([]Row, error) {
	snapshots, err := s.since(q.from())
	if err != nil {
		return nil, err
	}
	classes, err := s.sizeClasses(q.Sizes, snapshots)
	if err != nil {
		return nil, err
	}
	each := make([]*average.Series, q.Sizes)
	for class := range each {
		each[class] = average.New(q.from(), average.Bins(q.Sizes*classes.sumsInClass(), q.Errors))
	}
	for now := range Read(s, Paths(snapshots), readPopulation(readDrops)) {
		sums := classes.sums(now.bodies)
		for class, series := range each {
			series.Add(now.Time, sums[class*classes.sumsInClass():][:classes.sumsInClass()])
		}
	}
	rows := make([]Row, q.Sizes)
	for class, series := range each {
		means := estimates(series, snapshots[len(snapshots)-1].StopReason)
		if len(means) == 0 {
			return nil, ErrEmpty
		}
		radius := series.EstimateOf(func(means []float64) float64 { return means[sumOfRadii] / means[sumOfDrops] })
		if series.Duration() == 0 {
			radius.Error = means[sumOfRadii].Error
		}
		rows[class] = slices.Concat(classes.middle(class), e.cells("mean_radius", radius), e.cells("area_share", means[sumOfShares]))
		for i, name := range byGroup("count", classes.groups) {
			rows[class] = append(rows[class], e.cells(name, means[sumOfDrops+i])...)
		}
	}
	return rows, nil
}
