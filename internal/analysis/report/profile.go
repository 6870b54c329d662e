package report

import (
	"math"
	"slices"

	"dropflow/internal/analysis/measure"
	"dropflow/internal/output/quantity"
)

// profile returns a row for each layer, with its means over x and over the snapshots.
func (s *Source) profile(e *estimator) ([]Row, error) {
	last, err := s.latest()
	if err != nil {
		return nil, err
	}
	layers, err := measure.NewDomain(last.problem).Layers(e.Profile)
	if err != nil {
		return nil, err
	}
	snapshots := s.since(e.from())
	if e.Frames > 0 && e.Frames < len(snapshots) {
		snapshots = Spread(snapshots, e.Frames)
	}
	names := slices.Insert(byGroup("area_fraction", last.problem.Groups), 1, "velocity_x")
	return s.Only(snapshots...).meanRows(e, 0, func(now frame) (rows []Row, err error) {
		velocities := slices.Repeat([]float64{math.NaN()}, e.Profile)
		if e.Flow != nil && e.needs("velocity_x") {
			if velocities, err = layers.Velocities(now.Path, now.bodies, e.Flow); err != nil {
				return nil, failure{err}
			}
		}
		columns := slices.Insert(layers.AreaFractions(now.bodies, len(last.problem.Groups)), 1, velocities)
		for layer := range e.Profile {
			row := Row{measured("y", layers.Middle(layer))}
			for i, name := range names {
				row = append(row, quantity.Cell{Name: name, Value: columns[i][layer]})
			}
			rows = append(rows, row)
		}
		return rows, nil
	})
}
