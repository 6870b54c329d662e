package snapshotfile

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"
	"sync"
)

// A trailer ends a file, in little-endian order, with the lengths and the CRC-32 of its head and of the rest. So damage is found
// before libhdf5 meets it, and a reader of the summary need not read the rest.
type trailer struct {
	Mark             [len(trailerMark)]byte
	Head, Rest       int64
	HeadSum, RestSum uint32
}

const trailerMark, trailerSize = "dropflow", 32

// The ways in which a file is found damaged.
var (
	errNoTrailer = fmt.Errorf("%w: it is cut short, or was rewritten by another program", ErrDamaged)
	errMismatch  = fmt.Errorf("%w: its checksum does not match", ErrDamaged)
)

// makeTrailer returns that of a file whose head has the given length.
func makeTrailer(body *io.SectionReader, head int64) ([]byte, error) {
	headSum, err1 := checksum(body, 0, head)
	restSum, err2 := checksum(body, head, body.Size()-head)
	end, err3 := binary.Append(nil, binary.LittleEndian, trailer{[8]byte([]byte(trailerMark)), head, body.Size() - head, headSum, restSum})
	return end, cmp.Or(err1, err2, err3)
}

// checkHead checks the head, and all of a small file. It leaves the rest of a large one to checkRest.
func (f *File) checkHead() error {
	const smallFile = 1 << 20
	info, err := f.raw.Stat()
	if err != nil {
		return err
	}
	var t trailer
	size := info.Size() - trailerSize
	if size >= 0 {
		err = binary.Read(io.NewSectionReader(f.raw, size, trailerSize), binary.LittleEndian, &t)
	}
	switch {
	case string(t.Mark[:]) != trailerMark:
		return cmp.Or(err, errNoTrailer)
	case t.Head < 0 || t.Rest < 0 || t.Head+t.Rest != size:
		return errMismatch
	}
	f.checkRest = sync.OnceValue(func() error { return f.checkPart(t.Head, t.Rest, t.RestSum) })
	if err := f.checkPart(0, t.Head, t.HeadSum); err != nil || info.Size() > smallFile {
		return err
	}
	return f.checkRest()
}

func (f *File) checkPart(offset, length int64, want uint32) error {
	sum, err := checksum(f.raw, offset, length)
	if err == nil && sum != want {
		return errMismatch
	}
	return err
}

func checksum(file io.ReaderAt, offset, length int64) (uint32, error) {
	hash := crc32.NewIEEE()
	_, err := io.Copy(hash, io.NewSectionReader(file, offset, length))
	return hash.Sum32(), err
}
