package snapshotfile

import (
	"dropflow/internal/model"
	"dropflow/internal/output/quantity"
)

// Drops returns the quantities of each drop.
func (f *File) Drops() (quantity.Table, error) {
	r := f.checkedReader()
	table := r.datasets(quantity.PerDrop(f.Surfactant), 0, f.DropCount)
	if f.data.Has(quantity.GroupPath) {
		table = append(table, r.datasets(quantity.PerMaterial(&model.Problem{Groups: r.groups()}), 0, f.DropCount)...)
	}
	return append(table, quantity.PointCounts(r.offsets(DropOffsetsPath, 0, f.DropCount))), r.result()
}

// AtPoints returns each drop's rows of a dataset. T is the type of a row. A clean drop's concentration is nil.
func AtPoints[T any](f *File, path string) ([][]T, error) {
	r := f.checkedReader()
	values := ragged[T](r, path, r.offsets(DropOffsetsPath, 0, f.DropCount))
	if path == ConcentrationPath {
		values = coveredOnly(r, values, 0)
	}
	return values, r.result()
}

// coveredOnly empties the rows of clean drops among covered ones. The drops are those from row lo on.
func coveredOnly[T any](r *reader, values [][]T, lo int) [][]T {
	if r.file.data.Has(quantity.CoveredPath) {
		for k, covered := range rows[int](r, quantity.CoveredPath, lo, lo+len(values)) {
			if covered == 0 {
				values[k] = nil
			}
		}
	}
	return values
}

// SolidNodes returns the quadrature nodes of each solid and then of one period of each wall.
func SolidNodes[T complex128 | [2]float64](f *File) ([][]T, error) {
	r := f.checkedReader()
	solids := ragged[T](r, solidPositionPath, r.offsets(solidOffsetsPath, 0, f.PerSolid.Rows()))
	if r.err != nil {
		return nil, r.result()
	}
	return solids, nil
}

// Job returns the text of the job file that the run followed.
func (f *File) Job() ([]byte, error) {
	r := f.checkedReader()
	text := rows[byte](r, jobPath, 0, -1)
	return text, r.result()
}
