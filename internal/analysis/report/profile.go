package report

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/analysis/average"
	"dropflow/internal/analysis/bodies"
	"dropflow/internal/analysis/profile"
	"dropflow/internal/output/snapshotfile"
)

// A population is the bodies of one snapshot.
type population struct {
	Dated
	bodies []bodies.Body
}

func readPopulation(read func(*snapshotfile.File) ([]bodies.Body, error)) func(string, *snapshotfile.File) (population, error) {
	return func(path string, f *snapshotfile.File) (population, error) {
		all, err := read(f)
		return population{Dated{path, f.Time, f.Step, f.Box, f.StopReason}, all}, err
	}
}

// profile returns a row for each layer, with its means over x and over the snapshots.
func (s *Source) profile(q Query, e *estimator) ([]Row, error) {
	last, err := s.latest()
	if err != nil {
		return nil, err
	}
	if last.Unbounded {
		return nil, errors.New("the unbounded plane has no profile, since a mean over all x is that of the fluid without drops")
	}
	snapshots, err := s.since(q.from())
	if err != nil {
		return nil, err
	}
	if q.Frames > 0 && q.Frames < len(snapshots) {
		snapshots = spread(snapshots, q.Frames)
	}
	layers := profile.New(last.problem, q.Profile)
	// The series has all layers of the first column, then all of the second, and so on.
	names := slices.Insert(byGroup("area_fraction", last.problem.Groups), 1, "velocity_x")
	series := average.New(q.from(), average.Bins(len(names)*q.Profile, q.Errors))
	for now := range Read(s, Paths(snapshots), readPopulation(bodies.ReadOutlined)) {
		fractions := areaFractions(layers, now.bodies, len(last.problem.Groups))
		velocities := slices.Repeat([]float64{math.NaN()}, q.Profile)
		if q.needs("velocity_x") {
			velocity := func(points []complex128) ([]complex128, error) { return q.Velocity(now.Path, points) }
			if velocities, err = layers.Velocities(now.bodies, velocity); err != nil {
				return nil, failure{err}
			}
		}
		series.Add(now.Time, slices.Concat(slices.Insert(fractions, 1, velocities)...))
	}
	means := estimates(series, last.StopReason)
	if len(means) == 0 {
		return nil, ErrEmpty
	}
	rows := make([]Row, q.Profile)
	for layer := range rows {
		rows[layer] = Row{measured("y", layers.Middle(layer))}
		for i, name := range names {
			rows[layer] = append(rows[layer], e.cells(name, means[i*q.Profile+layer])...)
		}
	}
	return rows, nil
}

// areaFractions returns the share of each layer's free area that all bodies take, and then those of each group.
func areaFractions(layers *profile.Layers, all []bodies.Body, groups int) [][]float64 {
	areas := make([][]float64, 1+groups) // the first has those of no group, until the others are added to it
	for group := range areas {
		areas[group] = make([]float64, len(layers.Free))
	}
	for k := range all {
		layers.AddArea(areas[min(all[k].Group, groups)], &all[k])
	}
	for group := range areas {
		floats.Div(areas[group], layers.Free)
		if group > 0 {
			floats.Add(areas[0], areas[group])
		}
	}
	return areas
}
