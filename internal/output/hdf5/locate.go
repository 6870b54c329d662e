package hdf5

import (
	"bytes"
	"encoding/binary"
)

// LocateAttribute returns where the value of the named attribute starts in a file's raw bytes. It
// is safe on any bytes.
//
// A version 1 attribute message is the bytes 1 and 0; the sizes of the name, the datatype and the
// dataspace, in 16 bits each; those three, each padded to a multiple of 8; and the value.
func LocateAttribute(raw []byte, name string) (offset int, found bool) {
	const prefix = 8
	wanted := append([]byte(name), 0)
	for from := prefix; from < len(raw); {
		index := bytes.Index(raw[from:], wanted)
		if index < 0 {
			break
		}
		start := from + index
		size := func(field int) int { return int(binary.LittleEndian.Uint16(raw[start-prefix+2*field:])) }
		padded := func(field int) int { return (size(field) + 7) &^ 7 }
		if offset = start + padded(1) + padded(2) + padded(3); size(0) == 1 && size(1) == len(wanted) && offset < len(raw) {
			return offset, true
		}
		from = start + 1
	}
	return 0, false
}
