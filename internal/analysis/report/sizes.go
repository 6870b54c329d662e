package report

import (
	"errors"
	"iter"
	"math"

	"dropflow/internal/analysis/measure"
	"dropflow/internal/output/quantity"
)

// sizeClasses are equal ranges of the drops' radius √(area/π), from 0 to just beyond the largest of a run.
type sizeClasses struct {
	count  int
	width  float64
	groups []string
}

func (s *Source) sizeClasses(q Query) (*sizeClasses, error) {
	// A drop's area wavers by rounding, and a job's radii are round numbers in round ratios. An odd margin keeps them off the edges.
	const margin = 1.001 + 1e-4*math.Pi
	last, err := s.latest()
	if err != nil {
		return nil, err
	}
	largest := 0.0
	for now := range Read(s, q.read) {
		for k := range now.bodies {
			largest = max(largest, now.bodies[k].Radius())
		}
	}
	if largest == 0 {
		return nil, errors.New("it has no drops, so no sizes")
	}
	return &sizeClasses{q.Sizes, margin * largest / float64(q.Sizes), last.problem.Groups}, nil
}

// rows returns one for each class. The caller says what stands for a quotient and for a count.
func (c *sizeClasses) rows(drops []measure.Body, quotient func(a, b float64) any, count func(int) any) (rows []Row) {
	members, area := make([][]*measure.Body, c.count), 0.0
	for k := range drops {
		class := min(int(drops[k].Radius()/c.width), c.count-1)
		members[class], area = append(members[class], &drops[k]), area+drops[k].Area
	}
	names := byGroup("count", c.groups)
	for class, drops := range members {
		radii, share, counts := 0.0, 0.0, make([]int, len(names))
		for _, drop := range drops {
			radii, share = radii+drop.Radius(), share+drop.Area/area
			counts[min(drop.Group, len(c.groups))]++
		}
		counts[0] = len(drops)
		row := Row{measured("radius", (float64(class)+0.5)*c.width),
			{Name: "mean_radius", Value: quotient(radii, float64(len(drops)))}, measured("area_share", share)}
		for i, name := range names {
			row = append(row, quantity.Cell{Name: name, Value: count(counts[i])})
		}
		rows = append(rows, row)
	}
	return rows
}

// sizeRows returns a row for each snapshot and class.
func (s *Source) sizeRows(q Query) (iter.Seq[Row], error) {
	classes, err := s.sizeClasses(q)
	return s.snapshotRows(q, func(now frame) []Row {
		rows := classes.rows(now.bodies, func(a, b float64) any { return OrEmpty(a / b) }, func(n int) any { return n })
		for k := range rows {
			rows[k] = now.stamp(rows[k])
		}
		return rows
	}), err
}

// meanSizes returns a row for each class, with its means over the snapshots. Its counts are real numbers, so that they have means.
func (s *Source) meanSizes(e *estimator) ([]Row, error) {
	s = s.Only(s.since(e.from())...)
	classes, err := s.sizeClasses(e.Query)
	if err != nil {
		return nil, err
	}
	return s.meanRows(e, 0, func(now frame) ([]Row, error) {
		return classes.rows(now.bodies, func(a, b float64) any { return ratio{a, b} }, func(n int) any { return float64(n) }), nil
	})
}
