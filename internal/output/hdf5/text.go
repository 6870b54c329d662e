package hdf5

/*
#include <hdf5.h>

static hid_t text_type(void) {
	hid_t type = H5Tcopy(H5T_C_S1);
	H5Tset_size(type, H5T_VARIABLE);
	H5Tset_cset(type, H5T_CSET_UTF8);
	return type;
}
*/
import "C"

import "unsafe"

// Text is an attribute's string of variable length, which h5py reads as str and not as bytes.
type Text string

func (b builder) textAttribute(attribute string, text Text) {
	group, name := b.parent(attribute)
	datatype, value := b.own(C.text_type()), b.text(string(text))
	id := b.own(C.H5Acreate2(group, name, datatype, b.dataspace(nil), C.H5P_DEFAULT, C.H5P_DEFAULT))
	b.check(C.H5Awrite(id, datatype, unsafe.Pointer(&value)))
}

func (s *session) readText(attribute C.hid_t) Text {
	if C.H5Sget_simple_extent_npoints(s.own(C.H5Aget_space(attribute))) != 1 {
		s.fail("it is not one string")
		return ""
	}
	var value *C.char
	s.check(C.H5Aread(attribute, s.own(C.text_type()), unsafe.Pointer(&value)))
	defer C.H5free_memory(unsafe.Pointer(value))
	return Text(C.GoString(value))
}
