package hdf5

import (
	"math"
	"reflect"
	"unsafe"
)

// Text is an attribute's string of variable length, which h5py reads as str and not as bytes.
type Text string

type class int

const (
	integerClass class = iota
	floatClass
	stringClass
	textClass
)

// A view is a Go value as HDF5 sees it. Its bytes are those of the slice or of what is pointed to.
type view struct {
	class class
	size  int // of one number
	shape []int
	bytes []byte
}

func viewOf(value any) view {
	switch value := value.(type) {
	case string:
		return view{class: stringClass, size: 1, bytes: []byte(value)}
	case Text:
		return view{class: textClass, size: 1, bytes: []byte(value)}
	}
	v := reflect.ValueOf(value)
	if v.Kind() != reflect.Pointer && v.Kind() != reflect.Slice {
		pointer := reflect.New(v.Type())
		pointer.Elem().Set(v)
		v = pointer
	}
	var shape []int
	if v.Kind() == reflect.Slice {
		shape = append(shape, v.Len())
	}
	element := v.Type().Elem()
	for ; element.Kind() == reflect.Array; element = element.Elem() {
		shape = append(shape, element.Len())
	}
	result := view{size: int(element.Size()), shape: shape}
	switch element.Kind() {
	case reflect.Complex128:
		result = view{class: floatClass, size: 8, shape: append(shape, 2)}
	case reflect.Float64:
		result.class = floatClass
	case reflect.Int, reflect.Int64, reflect.Int32, reflect.Uint8, reflect.Bool:
	default:
		panic("hdf5: cannot store a " + v.Type().String())
	}
	result.bytes = unsafe.Slice((*byte)(v.UnsafePointer()), product(result.shape)*result.size)
	return result
}

func (v view) pointer() unsafe.Pointer { return unsafe.Pointer(unsafe.SliceData(v.bytes)) }

func (v view) finite() bool {
	if v.class == floatClass {
		for _, x := range unsafe.Slice((*float64)(v.pointer()), len(v.bytes)/8) {
			if !(math.Abs(x) <= math.MaxFloat64) {
				return false
			}
		}
	}
	return true
}

func product(shape []int) int {
	n := 1
	for _, extent := range shape {
		n *= extent
	}
	return n
}
