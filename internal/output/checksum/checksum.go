// Package checksum ends a file with checksums of all of its bytes, so that damage is found before a
// parser meets it. The head and the rest have one each: a reader of the head need not read the rest.
//
// The 32 bytes of the trailer, little-endian: "dropflow"; the lengths of the head and of the rest, in 64
// bits; their CRC-32 (that of zlib), in 32 bits.
package checksum

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
)

const (
	mark = "dropflow"
	size = 32
)

// The ways in which a file is found damaged.
var (
	ErrMissing  = errors.New("it is cut short, or was rewritten by another program")
	ErrMismatch = errors.New("its checksum does not match")
)

// Trailer is the lengths and checksums of a file's two parts.
type Trailer struct {
	Mark             [len(mark)]byte
	Head, Rest       int64
	HeadSum, RestSum uint32
}

// Make returns the trailer of a file whose head has the given length.
func Make(body *io.SectionReader, head int64) ([]byte, error) {
	s := Trailer{Mark: [len(mark)]byte([]byte(mark)), Head: head, Rest: body.Size() - head}
	var err error
	if s.HeadSum, err = checksum(body, 0, s.Head); err != nil {
		return nil, err
	}
	if s.RestSum, err = checksum(body, s.Head, s.Rest); err != nil {
		return nil, err
	}
	return binary.Append(nil, binary.LittleEndian, s)
}

// CheckHead reads the trailer of a file of the given length, and checks the head.
func CheckHead(file io.ReaderAt, length int64) (Trailer, error) {
	var s Trailer
	if length < size {
		return s, ErrMissing
	}
	if err := binary.Read(io.NewSectionReader(file, length-size, size), binary.LittleEndian, &s); err != nil {
		return s, err
	}
	if string(s.Mark[:]) != mark {
		return s, ErrMissing
	}
	if s.Head < 0 || s.Rest < 0 || s.Head+s.Rest != length-size {
		return s, ErrMismatch
	}
	return s, check(file, 0, s.Head, s.HeadSum)
}

// CheckRest checks what follows the head.
func (s Trailer) CheckRest(file io.ReaderAt) error { return check(file, s.Head, s.Rest, s.RestSum) }

func check(file io.ReaderAt, offset, length int64, want uint32) error {
	sum, err := checksum(file, offset, length)
	if err == nil && sum != want {
		return ErrMismatch
	}
	return err
}

func checksum(file io.ReaderAt, offset, length int64) (uint32, error) {
	hash := crc32.NewIEEE()
	_, err := io.Copy(hash, io.NewSectionReader(file, offset, length))
	return hash.Sum32(), err
}
