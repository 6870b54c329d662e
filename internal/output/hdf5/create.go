package hdf5

/*
#include <hdf5.h>

// Metadata comes first, in one block, and the datasets follow it with no gaps.
static hid_t file_properties(size_t metadata) {
	hid_t access = H5Pcreate(H5P_FILE_ACCESS);
	H5Pset_libver_bounds(access, H5F_LIBVER_EARLIEST, H5F_LIBVER_LATEST);
	H5Pset_meta_block_size(access, metadata);
	H5Pset_small_data_block_size(access, 0);
	return access;
}

static hid_t create_file(const char *path, hid_t access) { return H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, access); }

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
*/
import "C"

import (
	"path"
	"slices"
	"unsafe"
)

// metadataBlock is the room for metadata at the start of a file.
const metadataBlock = 32 << 10

// Contents is all that a file holds. Groups are made as paths need them.
type Contents struct{ Attributes, Datasets []Array }

// An Array is a dataset, or an attribute of a group.
type Array struct {
	Path  string // the group's path and then the name: "/time", "/VTKHDF/Type"
	Shape []int  // nil for the shape of Values, and empty for a scalar
	// The Values of a dataset are a slice with the first of them, or with none to give only the type.
	Values any
}

func (a Array) view() view {
	v := viewOf(a.Values)
	if a.Shape != nil {
		v.shape = a.Shape
	}
	return v
}

// Size returns how many numbers it holds.
func (a Array) Size() int { return product(a.view().shape) }

// create writes all of a file but the values of its datasets, and returns where those belong.
func create(name string, contents Contents) (map[string]extent, error) {
	extents := map[string]extent{}
	return extents, enter(func(s *session) {
		file := s.own(C.create_file(s.text(name), s.own(C.file_properties(metadataBlock))))
		b := builder{s, map[string]C.hid_t{"/": file}, s.own(C.group_properties()), s.own(C.dataset_properties())}
		for _, a := range contents.Attributes {
			b.attribute(a)
		}
		for _, d := range contents.Datasets {
			extents[d.Path] = b.dataset(d)
		}
	})
}

// rewrite gives new values to a file's attributes. A [Text] keeps its own, since a new one would grow the heap.
func rewrite(name string, attributes []Array) error {
	return enter(func(s *session) {
		file, groups := s.own(s.open(name, 1)), map[string]C.hid_t{}
		for _, a := range attributes {
			group := path.Dir(a.Path)
			if _, open := groups[group]; !open {
				groups[group] = s.own(C.H5Gopen2(file, s.text(group), C.H5P_DEFAULT))
			}
			if _, inHeap := a.Values.(Text); !inHeap {
				s.writeAttribute(s.own(C.H5Aopen(groups[group], s.text(path.Base(a.Path)), C.H5P_DEFAULT)), a)
			}
		}
	})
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

func (b builder) attribute(a Array) {
	v := a.view()
	group, name := b.parent(a.Path)
	b.writeAttribute(b.own(C.H5Acreate2(group, name, b.datatype(v), b.dataspace(v.shape), C.H5P_DEFAULT, C.H5P_DEFAULT)), a)
}

func (s *session) writeAttribute(id C.hid_t, a Array) {
	v := a.view()
	if !v.finite() {
		s.fail("%s is not finite", a.Path)
	}
	v.bytes = slices.Clone(v.bytes) // cgo refuses a field of a struct that holds pointers
	values := v.pointer()
	if v.class == textClass {
		values = unsafe.Pointer(new(s.text(string(v.bytes))))
	}
	s.check(C.H5Awrite(id, s.datatype(v), values))
}

// dataset makes room for one.
func (b builder) dataset(d Array) extent {
	v := d.view()
	group, name := b.parent(d.Path)
	id := b.own(C.H5Dcreate2(group, name, b.datatype(v), b.dataspace(v.shape), C.H5P_DEFAULT, b.datasetProperties, C.H5P_DEFAULT))
	if size := d.Size() * v.size; size > 0 {
		return extent{offset: int64(C.H5Dget_offset(id)), size: int64(size)}
	}
	return extent{}
}
