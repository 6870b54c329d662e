// Package hdf5 binds the little of libhdf5 that dropflow needs: files of contiguous datasets and
// small attributes, in the oldest file format, opened without locks. Equal contents give equal
// bytes. Its functions may be called from any goroutine.
//
// A value is a float64, complex128, int, int64, int32, uint8 or bool, nested arrays of those, or a
// slice of or pointer to either. A complex number is stored as two floats. An attribute may also be
// a [Text], or be written from a string, which is stored at its own length.
package hdf5

/*
#cgo !hdf5flags pkg-config: hdf5
#include <hdf5.h>
#include <stdio.h>
#include <stdlib.h>

enum { message_size = 1024 };

static herr_t keep_innermost(unsigned depth, const H5E_error2_t *entry, void *message) {
	if (depth == 0) snprintf(message, message_size, "%s", entry->desc);
	return 0;
}

static void last_error(char *message) { H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_innermost, message); }

// The variable is the one way to refuse locks that every version from 1.10.1 knows, and where
// there is a property for it as well, the variable overrules that.
//
// After a write has failed, a file cannot be closed, and the library's exit handler crashes on
// what is left of it. It has nothing else to do, since every file is closed after use.
static void configure(void) {
	setenv("HDF5_USE_FILE_LOCKING", "FALSE", 1);
	H5dont_atexit();
}

static void silence(void) { H5Eset_auto2(H5E_DEFAULT, NULL, NULL); }

static hid_t native_type(int floating, int size) {
	H5open();
	if (floating) return H5T_NATIVE_DOUBLE;
	return size == 8 ? H5T_NATIVE_INT64 : size == 4 ? H5T_NATIVE_INT32 : H5T_NATIVE_UINT8;
}

// ParaView 5.11 takes only ASCII strings of exactly their length.
static hid_t string_type(size_t length) {
	hid_t type = H5Tcopy(H5T_C_S1);
	H5Tset_size(type, length);
	H5Tset_strpad(type, H5T_STR_NULLPAD);
	return type;
}

static hid_t text_type(void) {
	hid_t type = H5Tcopy(H5T_C_S1);
	H5Tset_size(type, H5T_VARIABLE);
	H5Tset_cset(type, H5T_CSET_UTF8);
	return type;
}

static hid_t open_file(const char *path, int writable) { return H5Fopen(path, writable ? H5F_ACC_RDWR : H5F_ACC_RDONLY, H5P_DEFAULT); }
*/
import "C"

import (
	"errors"
	"fmt"
	"regexp"
	"runtime"
	"strconv"
	"sync"
	"syscall"
	"unsafe"
)

// libraryLock serialises calls, since not every build of libhdf5 is thread-safe.
var libraryLock sync.Mutex

// libhdf5 takes these settings only before its first use. Go keeps its own copy of the environment,
// so programs that this one starts do not inherit the variable.
func init() { C.configure() }

// Version returns the version of the library in use.
func Version() string {
	var major, minor, release C.uint
	_ = enter(func(*session) { C.H5get_libversion(&major, &minor, &release) })
	return fmt.Sprintf("%d.%d.%d", major, minor, release)
}

// A session is a run of calls. It keeps the first error; later calls then fail harmlessly on
// invalid identifiers.
type session struct {
	err     error
	owned   []C.hid_t
	strings []*C.char
}

// enter makes calls on one thread, because the error stack and its silencing belong to a thread.
func enter(calls func(*session)) error {
	libraryLock.Lock()
	defer libraryLock.Unlock()
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	C.silence()
	var s session
	calls(&s)
	for i := len(s.owned) - 1; i >= 0; i-- {
		s.check(C.H5Idec_ref(s.owned[i]))
	}
	for _, text := range s.strings {
		C.free(unsafe.Pointer(text))
	}
	return s.err
}

var systemError = regexp.MustCompile(`errno = ([1-9]\d*)`)

func (s *session) check(status C.int) {
	if status >= 0 || s.err != nil {
		return
	}
	var buffer [C.message_size]C.char
	C.last_error(&buffer[0])
	message := C.GoString(&buffer[0])
	s.err = errors.New("HDF5: " + message)
	if match := systemError.FindStringSubmatch(message); match != nil {
		number, _ := strconv.Atoi(match[1])
		s.err = syscall.Errno(number)
	}
}

func (s *session) fail(format string, arguments ...any) {
	if s.err == nil {
		s.err = fmt.Errorf(format, arguments...)
	}
}

// own checks a new identifier and closes it when the session ends.
func (s *session) own(id C.hid_t) C.hid_t {
	if id < 0 {
		s.check(-1)
	} else {
		s.owned = append(s.owned, id)
	}
	return id
}

func (s *session) text(name string) *C.char {
	s.strings = append(s.strings, C.CString(name))
	return s.strings[len(s.strings)-1]
}

func (s *session) open(name string, writable C.int) C.hid_t {
	return C.open_file(s.text(name), writable)
}

func (s *session) datatype(v view) C.hid_t {
	switch v.class {
	case textClass:
		return s.own(C.text_type())
	case stringClass:
		return s.own(C.string_type(C.size_t(len(v.bytes))))
	case floatClass:
		return C.native_type(1, 8)
	}
	return C.native_type(0, C.int(v.size))
}

func (s *session) dataspace(shape []int) C.hid_t {
	if len(shape) == 0 {
		return s.own(C.H5Screate(C.H5S_SCALAR))
	}
	return s.own(C.H5Screate_simple(C.int(len(shape)), sizes(shape), nil))
}

func sizes(shape []int) *C.hsize_t {
	converted := make([]C.hsize_t, len(shape))
	for i, n := range shape {
		converted[i] = C.hsize_t(n)
	}
	return &converted[0]
}
