package snapshotfile

import (
	"cmp"
	"fmt"
	"slices"

	"dropflow/internal/model"
	"dropflow/internal/output/quantity"
	"dropflow/internal/ranks/collectives"
	"dropflow/parallel"
)

// Drops returns the quantities of each drop.
func (f *File) Drops() (quantity.Table, error) {
	r := f.checkedReader()
	return r.table(f.layout().drops()), r.result()
}

// Particles returns the quantities of each rigid particle.
func (f *File) Particles() (quantity.Table, error) {
	table := quantity.Table{quantity.Counts("particle", f.ParticleCount, same[int])}
	if f.ParticleCount == 0 {
		return table, nil
	}
	r := f.checkedReader()
	return append(table, r.table(f.layout().particles())...), r.result()
}

// AtPoints returns each drop's rows of a dataset. T is the type of a row. A clean drop's concentration is nil.
func AtPoints[T any](f *File, path string) ([][]T, error) {
	r := f.checkedReader()
	if path == ConcentrationPath && !f.Surfactant {
		return make([][]T, f.DropCount), r.result()
	}
	values := divided[T](r, path, dropOffsetsPath, f.DropCount)
	if path == ConcentrationPath && f.data.Has(quantity.CoveredPath) {
		for k, covered := range rows[int](r, quantity.CoveredPath, 0, f.DropCount) {
			if covered == 0 {
				values[k] = nil
			}
		}
	}
	return values, r.result()
}

// ParticlePositions returns the points of each rigid particle.
func ParticlePositions[T complex128 | [2]float64](f *File) ([][]T, error) {
	if f.ParticleCount == 0 {
		return nil, nil
	}
	r := f.checkedReader()
	return divided[T](r, particlePositionPath, particleOffsetsPath, f.ParticleCount), r.result()
}

// SolidNodes returns the quadrature nodes of each solid and then of one period of each wall.
func SolidNodes[T complex128 | [2]float64](f *File) ([][]T, error) {
	r := f.checkedReader()
	return divided[T](r, solidPositionPath, solidOffsetsPath, f.PerSolid.Rows()), r.result()
}

// table returns the quantities of all bodies of a kind, and their numbers of points.
func (r *reader) table(k kind) quantity.Table {
	offsets := r.offsets(k.ragged[0], 0, k.count)
	return append(r.datasets(k.quantities, 0, k.count), quantity.Counts("points", k.count, func(row int) int { return offsets[row+1] - offsets[row] }))
}

// bodies returns this rank's share of those of a kind.
func (r *reader) bodies(k kind, comm *parallel.Comm) []model.Drop {
	lo, hi := collectives.Share(k.count, comm.Size(), comm.Rank())
	records, table := make([]record, hi-lo), r.datasets(slices.Clone(k.quantities), lo, hi)
	for i := range records {
		table.Restore(&records[i].Drop, i)
	}
	for _, f := range k.fields {
		if f.scatter != nil {
			f.scatter(r, records, r.offsets(f.division, lo, hi))
		}
	}
	bodies, materials := make([]model.Drop, len(records)), len(r.definitions().Materials)
	for i := range records {
		if d := &records[i]; d.Material < 0 || d.Material > materials {
			d.fault = fmt.Errorf("dataset %s lacks a body's material", definitionsPath)
		}
		r.err, bodies[i] = cmp.Or(r.err, records[i].fault), records[i].Drop.Drop
		k.complete(&bodies[i], lo+i)
	}
	return bodies
}

func (f *File) layout() layout {
	return layout{&f.Summary, f.Groups, f.data.Has(quantity.GroupPath), f.data.Has(pastShapePath)}
}
