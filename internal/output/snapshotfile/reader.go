package snapshotfile

import (
	"fmt"
	"slices"

	"dropflow/internal/numerics/buffer"
	"dropflow/internal/output/hdf5"
	"dropflow/internal/output/quantity"
	"dropflow/internal/ranks/collectives"
	"dropflow/parallel"
)

// A reader reads datasets and keeps the first error. After one, it returns zeros.
type reader struct {
	file *File
	err  error
}

// checkedReader returns a reader for any part of the file.
func (f *File) checkedReader() *reader { return &reader{file: f, err: f.checkRest()} }

// sharedReader is like checkedReader, but is collective: only rank 0 reads the whole file, to check it.
func (f *File) sharedReader(comm *parallel.Comm) *reader {
	var err error
	if comm.Rank() == 0 {
		err = f.checkRest()
	}
	return &reader{file: f, err: collectives.Agree(comm, err)}
}

func (r *reader) result() error { return r.file.named(r.err) }

// rows returns rows lo to hi − 1. A negative hi means the end.
func rows[T any](r *reader, path string, lo, hi int) (values []T) {
	if r.err == nil {
		values, r.err = hdf5.ReadRows[T](r.file.data, path, lo, hi)
	}
	if r.err != nil {
		return make([]T, max(hi-lo, 0))
	}
	return values
}

// text returns a string attribute, or "" if the file lacks it.
func (r *reader) text(path string) string {
	var text hdf5.Text
	if r.err == nil && r.file.data.Has(path) {
		r.err = r.file.data.ReadAttributes(hdf5.Array{Path: path, Values: &text})
	}
	return string(text)
}

// offsets returns where the rows of bodies lo to hi − 1 begin, and where the last one's end.
func (r *reader) offsets(by division, lo, hi int) (offsets []int) {
	if by.offsets == "" {
		for k := lo; k <= hi; k++ {
			offsets = append(offsets, k*by.each)
		}
		return offsets
	}
	offsets = rows[int](r, by.offsets, lo, hi+1)
	if !slices.IsSorted(offsets) {
		r.err = fmt.Errorf("dataset %s is out of order", by.offsets)
		clear(offsets)
	}
	return offsets
}

// ragged returns the rows of each body.
func ragged[T any](r *reader, path string, offsets []int) [][]T {
	first, bodies := offsets[0], make([][]T, len(offsets)-1)
	values := rows[T](r, path, first, offsets[len(offsets)-1])
	for k := range bodies {
		bodies[k] = slices.Clip(values[offsets[k]-first : offsets[k+1]-first])
	}
	return bodies
}

// divided is like ragged, for all of so many bodies whose offsets are a dataset.
func divided[T any](r *reader, path, offsets string, bodies int) [][]T {
	return ragged[T](r, path, r.offsets(division{offsets: offsets}, 0, bodies))
}

// attributes fills in the quantities of the system.
func (r *reader) attributes(table quantity.Table) quantity.Table {
	var present []hdf5.Array
	for i := range table {
		if q := &table[i]; !r.standIn(q, 0, 1) {
			q.Numbers = make([]float64, q.Width())
			present = append(present, hdf5.Array{Path: q.Path, Values: q.Numbers})
		}
	}
	if r.err == nil {
		r.err = r.file.data.ReadAttributes(present...)
	}
	return table
}

// datasets fills in rows lo to hi − 1 of the quantities of bodies.
func (r *reader) datasets(table quantity.Table, lo, hi int) quantity.Table {
	for i := range table {
		switch q := &table[i]; {
		case r.standIn(q, lo, hi):
		case q.Width() == 1:
			q.Numbers = rows[float64](r, q.Path, lo, hi)
		default:
			q.Numbers = buffer.Floats(rows[complex128](r, q.Path, lo, hi))
		}
	}
	return table
}

// standIn reports whether the file is too old to have a quantity, and then gives it the values that stand in.
func (r *reader) standIn(q *quantity.Quantity, lo, hi int) bool {
	if q.IfAbsent == nil || r.err != nil || r.file.data.Has(q.Path) {
		return false
	}
	for row := lo; row < hi; row++ {
		q.Numbers = append(q.Numbers, slices.Repeat([]float64{q.IfAbsent(row)}, q.Width())...)
	}
	return true
}
