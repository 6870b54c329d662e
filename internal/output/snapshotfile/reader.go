package snapshotfile

import (
	"fmt"
	"slices"

	"dropflow/internal/output/hdf5"
)

// A reader reads datasets and keeps the first error. After one, it returns zeros.
type reader struct {
	file *File
	err  error
}

// checkedReader returns a reader for any part of the file.
func (f *File) checkedReader() *reader { return &reader{file: f, err: f.checkRest()} }

func (r *reader) result() error { return r.file.named(r.err) }

func all[T any](r *reader, path string) (values []T) {
	if r.err == nil {
		values, r.err = hdf5.ReadAll[T](r.file.data, path)
	}
	return values
}

// rows returns rows lo to hi − 1.
func rows[T any](r *reader, path string, lo, hi int) (values []T) {
	if r.err == nil {
		values, r.err = hdf5.ReadRows[T](r.file.data, path, lo, hi)
	}
	if r.err != nil {
		return make([]T, hi-lo)
	}
	return values
}

// offsets returns where the rows of bodies lo to hi − 1 begin, and where the last one's end.
func (r *reader) offsets(path string, lo, hi int) []int {
	offsets := rows[int](r, path, lo, hi+1)
	if !slices.IsSorted(offsets) {
		r.err = fmt.Errorf("dataset %s is out of order", path)
		clear(offsets)
	}
	return offsets
}

// ragged returns the rows of each body.
func ragged[T any](r *reader, path string, offsets []int) [][]T {
	first := offsets[0]
	values := rows[T](r, path, first, offsets[len(offsets)-1])
	bodies := make([][]T, len(offsets)-1)
	for k := range bodies {
		bodies[k] = slices.Clip(values[offsets[k]-first : offsets[k+1]-first])
	}
	return bodies
}

// concentrations returns those of each drop, nil for a clean one.
func (r *reader) concentrations(offsets []int) [][]float64 {
	if !r.file.Surfactant {
		return make([][]float64, len(offsets)-1)
	}
	return ragged[float64](r, concentrationPath, offsets)
}
