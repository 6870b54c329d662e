package hdf5

/*
#include <hdf5.h>

// Metadata comes first, in one block, and the datasets follow it with no gaps.
static hid_t create_file(const char *path, hid_t access, size_t metadata) {
	H5Pset_libver_bounds(access, H5F_LIBVER_EARLIEST, H5F_LIBVER_LATEST);
	H5Pset_meta_block_size(access, metadata);
	H5Pset_small_data_block_size(access, 0);
	return H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, access);
}

static hid_t reopen_file(const char *path, hid_t access) { return H5Fopen(path, H5F_ACC_RDWR, access); }

static hid_t group_properties(void) {
	hid_t list = H5Pcreate(H5P_GROUP_CREATE);
	H5Pset_obj_track_times(list, 0);
	return list;
}

static hid_t dataset_properties(void) {
	hid_t list = H5Pcreate(H5P_DATASET_CREATE);
	H5Pset_obj_track_times(list, 0);
	H5Pset_alloc_time(list, H5D_ALLOC_TIME_EARLY);
	H5Pset_fill_time(list, H5D_FILL_TIME_NEVER);
	return list;
}

static herr_t write_whole(hid_t dataset, hid_t type, const void *values) {
	return H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values);
}
*/
import "C"

import (
	"io/fs"
	"path"
	"slices"
)

// metadataBlock is the room for metadata at the start of a file.
const metadataBlock = 32 << 10

// Contents is all that a file holds. Groups are made as paths need them.
type Contents struct {
	Attributes []Attribute
	Datasets   []Dataset
}

// Attribute is a small value on a group.
type Attribute struct {
	Path  string // the group's path and then the name: "/time", "/VTKHDF/Type"
	Value any
}

// Shaped is an attribute's value with another shape than that of its slice. No shape makes a scalar.
type Shaped struct {
	Shape  []int
	Values any
}

// Dataset is an array.
type Dataset struct {
	Path   string
	Shape  []int // nil for the shape of Values
	Values any   // a slice; an empty one gives only the type, and leaves the room unwritten
}

func (d Dataset) view() view {
	v := viewOf(d.Values)
	if d.Shape != nil {
		v.shape = d.Shape
	}
	return v
}

// create writes a file, replacing any of that name, and returns where in it each dataset's values lie.
func create(name string, contents Contents) (map[string]extent, error) {
	extents := map[string]extent{}
	err := enter(func(s *session) {
		file := s.own(C.create_file(s.text(name), s.access(), metadataBlock))
		b := builder{s, map[string]C.hid_t{"/": file}, s.own(C.group_properties()), s.own(C.dataset_properties())}
		for _, a := range contents.Attributes {
			b.attribute(a)
		}
		for _, d := range contents.Datasets {
			extents[d.Path] = b.dataset(d)
		}
	})
	if err != nil {
		return nil, &fs.PathError{Op: "write", Path: name, Err: err}
	}
	return extents, nil
}

// rewrite gives new values to a file's attributes. A [Text] keeps its own, since a new one would grow the heap.
func rewrite(name string, attributes []Attribute) error {
	err := enter(func(s *session) {
		file, groups := s.own(C.reopen_file(s.text(name), s.access())), map[string]C.hid_t{}
		for _, a := range attributes {
			group := path.Dir(a.Path)
			if _, open := groups[group]; !open {
				groups[group] = s.own(C.H5Gopen2(file, s.text(group), C.H5P_DEFAULT))
			}
			if _, inHeap := a.Value.(Text); !inHeap {
				s.writeAttribute(s.own(C.H5Aopen(groups[group], s.text(path.Base(a.Path)), C.H5P_DEFAULT)), a)
			}
		}
	})
	if err != nil {
		return &fs.PathError{Op: "write", Path: name, Err: err}
	}
	return nil
}

type builder struct {
	*session
	groups                             map[string]C.hid_t
	groupProperties, datasetProperties C.hid_t
}

// parent returns the group that holds an object, and the object's name in it.
func (b builder) parent(object string) (C.hid_t, *C.char) {
	folder := path.Dir(path.Join("/", object))
	if _, made := b.groups[folder]; !made {
		above, name := b.parent(folder)
		b.groups[folder] = b.own(C.H5Gcreate2(above, name, C.H5P_DEFAULT, b.groupProperties, C.H5P_DEFAULT))
	}
	return b.groups[folder], b.text(path.Base(object))
}

func (s *session) requireFinite(object string, v view) {
	if !v.finite() {
		s.fail("%s is not finite", object)
	}
}

func (b builder) attribute(a Attribute) {
	if text, ok := a.Value.(Text); ok {
		b.textAttribute(a.Path, text)
		return
	}
	v := viewOf(a.Value)
	group, name := b.parent(a.Path)
	b.writeAttribute(b.own(C.H5Acreate2(group, name, b.datatype(v), b.dataspace(v.shape), C.H5P_DEFAULT, C.H5P_DEFAULT)), a)
}

func (s *session) writeAttribute(id C.hid_t, a Attribute) {
	v := viewOf(a.Value)
	s.requireFinite(a.Path, v)
	v.bytes = slices.Clone(v.bytes) // cgo refuses a field of a struct that holds pointers
	s.check(C.H5Awrite(id, s.datatype(v), v.pointer()))
}

func (b builder) dataset(d Dataset) extent {
	v := d.view()
	b.requireFinite(d.Path, v)
	group, name := b.parent(d.Path)
	datatype, size := b.datatype(v), product(v.shape)*v.size
	id := b.own(C.H5Dcreate2(group, name, datatype, b.dataspace(v.shape), C.H5P_DEFAULT, b.datasetProperties, C.H5P_DEFAULT))
	switch len(v.bytes) {
	case 0:
	case size:
		b.check(C.write_whole(id, datatype, v.pointer()))
	default:
		b.fail("%s has %d values for the shape %v", d.Path, len(v.bytes)/v.size, v.shape)
	}
	if size == 0 {
		return extent{}
	}
	return extent{offset: int64(C.H5Dget_offset(id)), size: int64(size)}
}
