package snapshotfile

import (
	"reflect"
	"slices"
)

// A division shares out the rows of a dataset among the bodies of a kind, in their order.
type division struct {
	total int
	// Either all bodies have equally many rows,
	each int
	// or each has its own number, and a dataset says where they begin.
	length  func(*record) int
	offsets string
}

func evenly(each, bodies int) division { return division{each: each, total: each * bodies} }

// A field is a dataset in which each body has a run of rows.
type field struct {
	division
	path  string
	shape []int
	// gather returns the rows of some bodies in one slice.
	gather func(bodies []record) any
	// scatter gives some bodies their rows, which lie between offsets. It is nil if a run does not need them to go on.
	scatter func(r *reader, bodies []record, offsets []int)
}

// derived returns a field that is only written. T is the type of a row, whose numbers have 64 bits.
func derived[T any](path string, by division, get func(*record) []T) field {
	f := field{division: by, path: path, shape: []int{by.total}}
	if width := int(reflect.TypeFor[T]().Size() / 8); width > 1 {
		f.shape = append(f.shape, width)
	}
	f.gather = func(bodies []record) any {
		runs := make([][]T, len(bodies))
		for k := range bodies {
			runs[k] = get(&bodies[k])
		}
		return slices.Concat(runs...)
	}
	return f
}

// newField returns a field that is read back too.
func newField[T any](path string, by division, get func(*record) []T, set func(*record, []T)) field {
	f := derived(path, by, get)
	f.scatter = func(r *reader, bodies []record, offsets []int) {
		for k, run := range ragged[T](r, path, offsets) {
			set(&bodies[k], run)
		}
	}
	return f
}

// stored returns a field whose rows are a slice that the body has.
func stored[T any](path string, by division, in func(*record) *[]T) field {
	return newField(path, by, func(d *record) []T { return *in(d) }, func(d *record, rows []T) { *in(d) = rows })
}
