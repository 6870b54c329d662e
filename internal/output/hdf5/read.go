package hdf5

// #include <hdf5.h>
import "C"

import (
	"fmt"
	"path"
	"unsafe"
)

// File is a file open for reading.
type File struct{ id C.hid_t }

// Open opens a file. libhdf5 can crash on damaged metadata, so check the file first.
func Open(name string) (*File, error) {
	var f File
	err := enter(func(s *session) {
		if f.id = s.open(name, 0); f.id < 0 {
			s.check(-1)
		}
	})
	if err != nil {
		return nil, err
	}
	return &f, nil
}

// Close closes the file.
func (f *File) Close() error { return enter(func(s *session) { s.own(f.id) }) }

// Has reports whether there is an attribute or a dataset at the path.
func (f *File) Has(object string) (found bool) {
	_ = enter(func(s *session) {
		found = C.H5Aexists_by_name(f.id, s.text(path.Dir(object)), s.text(path.Base(object)), C.H5P_DEFAULT) > 0 ||
			C.H5Lexists(f.id, s.text(object), C.H5P_DEFAULT) > 0
	})
	return found
}

// ReadAttributes fills the Values, a pointer or a slice, of each attribute.
func (f *File) ReadAttributes(attributes ...Array) error {
	return enter(func(s *session) {
		for _, a := range attributes {
			id := s.own(C.H5Aopen_by_name(f.id, s.text(path.Dir(a.Path)), s.text(path.Base(a.Path)), C.H5P_DEFAULT, C.H5P_DEFAULT))
			if text, isText := a.Values.(*Text); isText {
				*text = s.readText(id)
			} else {
				s.readNumbers(id, a.view())
			}
			if s.err != nil {
				s.err = fmt.Errorf("attribute %s: %w", a.Path, s.err)
				return
			}
		}
	})
}

func (s *session) readNumbers(attribute C.hid_t, v view) {
	if stored := int(C.H5Aget_storage_size(attribute)); stored != len(v.bytes) {
		s.fail("it has %d bytes, not %d", stored, len(v.bytes))
		return
	}
	buffer := make([]byte, len(v.bytes)) // cgo refuses a field of a struct that holds pointers
	s.check(C.H5Aread(attribute, s.datatype(v), unsafe.Pointer(unsafe.SliceData(buffer))))
	copy(v.bytes, buffer)
}

func (s *session) readText(attribute C.hid_t) Text {
	if C.H5Sget_simple_extent_npoints(s.own(C.H5Aget_space(attribute))) != 1 {
		s.fail("it is not one string")
		return ""
	}
	var value *C.char
	s.check(C.H5Aread(attribute, s.datatype(view{class: textClass}), unsafe.Pointer(&value)))
	defer C.H5free_memory(unsafe.Pointer(value))
	return Text(C.GoString(value))
}

// ReadRows returns rows lo to hi − 1 of a dataset; a negative hi means its end. T is the type of one row.
func ReadRows[T any](f *File, dataset string, lo, hi int) (rows []T, err error) {
	err = enter(func(s *session) {
		id := s.own(C.H5Dopen2(f.id, s.text(dataset), C.H5P_DEFAULT))
		space := s.own(C.H5Dget_space(id))
		shape := s.shape(space)
		if hi < 0 {
			hi = shape[0]
		}
		if lo < 0 || lo > hi || hi > shape[0] {
			s.fail("rows %d to %d are not among its %d", lo, hi, shape[0])
			return
		}
		rows, shape[0] = make([]T, hi-lo), hi-lo
		v := viewOf(rows)
		if product(v.shape) != product(shape) {
			s.fail("its rows have the shape %v, not %v", shape[1:], v.shape[1:])
		}
		if s.err != nil || len(v.bytes) == 0 {
			return
		}
		start := make([]int, len(shape))
		start[0] = lo
		s.check(C.H5Sselect_hyperslab(space, C.H5S_SELECT_SET, sizes(start), nil, sizes(shape), nil))
		s.check(C.H5Dread(id, s.datatype(v), s.dataspace(shape), space, C.H5P_DEFAULT, v.pointer()))
	})
	if err != nil {
		return nil, fmt.Errorf("dataset %s: %w", dataset, err)
	}
	return rows, nil
}

// shape returns the extents of a dataspace, at least one.
func (s *session) shape(space C.hid_t) []int {
	var extents [C.H5S_MAX_RANK]C.hsize_t
	rank := C.H5Sget_simple_extent_dims(space, &extents[0], nil)
	s.check(rank)
	shape := make([]int, max(rank, 1))
	for i := range shape {
		shape[i] = int(extents[i])
	}
	return shape
}
