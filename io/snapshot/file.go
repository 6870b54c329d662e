// Package snapshot reads and writes the HDF5 files of a run. docs/output.md gives their layout.
//
// [List] finds a run's snapshots and [Open] opens one. No damaged number is ever returned: what is
// read has been checked against the file's checksums.
//
// [Writer], [File.Problem] and [File.State] serve dropflow itself, and use its internal types.
package snapshot

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"math/bits"
	"os"
	"sync"

	"dropflow/io/internal/hdf5"
	"dropflow/io/internal/seal"
)

const (
	formatVersion = 1
	versionName   = "format_version"
	// smallFile is the size up to which Open checks every byte, and not only those of the summary.
	smallFile = 1 << 20
)

// Errors that reading can wrap.
var (
	ErrDamaged     = errors.New("damaged snapshot")
	ErrNewerFormat = errors.New("written by a newer dropflow")
)

// File is an open snapshot.
type File struct {
	Summary
	raw       *os.File
	data      *hdf5.File
	checkRest func() error
}

// Open opens a snapshot and reads its summary, in a time that does not grow with the number of drops.
func Open(path string) (*File, error) {
	raw, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	f := &File{raw: raw}
	if err = f.open(); err != nil {
		_ = f.Close()
		return nil, f.named(err)
	}
	return f, nil
}

// Close closes the file. Its Summary stays valid.
func (f *File) Close() error {
	var err error
	if f.data != nil {
		err, f.data = f.data.Close(), nil
	}
	return errors.Join(err, f.raw.Close())
}

// Verify checks the whole file against its checksums. The methods that need it do so themselves.
func (f *File) Verify() error { return f.named(f.checkRest()) }

// named puts the file's name on an error, and tells damage from a failure to read.
func (f *File) named(err error) error {
	var withPath *fs.PathError
	switch {
	case err == nil || errors.As(err, &withPath):
		return err
	case errors.Is(err, seal.ErrMissing) || errors.Is(err, seal.ErrMismatch):
		err = fmt.Errorf("%w: %w", ErrDamaged, err)
	}
	return fmt.Errorf("%s: %w", f.raw.Name(), err)
}

func (f *File) open() error {
	if err := f.checkSeal(); err != nil {
		if version := f.peekVersion(); version > formatVersion {
			return newerFormat(version)
		}
		return err
	}
	var err error
	if f.data, err = hdf5.Open(f.raw.Name()); err != nil {
		return err
	}
	var version int
	if err = f.data.ReadAttributes(hdf5.Attribute{Path: "/" + versionName, Value: &version}); err != nil {
		return err
	}
	if version > formatVersion {
		return newerFormat(version)
	}
	return f.readSummary()
}

func newerFormat(version int) error {
	return fmt.Errorf("%w: its format version is %d, and this one reads up to %d", ErrNewerFormat, version, formatVersion)
}

func (f *File) checkSeal() error {
	info, err := f.raw.Stat()
	if err != nil {
		return err
	}
	sums, err := seal.CheckHead(f.raw, info.Size())
	if err != nil {
		return err
	}
	f.checkRest = sync.OnceValue(func() error { return sums.CheckRest(f.raw) })
	if info.Size() <= smallFile {
		return f.checkRest()
	}
	return nil
}

// peekVersion reads the format version of a file whose seal fails, as a later format's may, without
// showing it to libhdf5. It returns 0 if there is none, or if a flipped bit would explain it.
func (f *File) peekVersion() int {
	raw := make([]byte, smallFile)
	n, _ := f.raw.ReadAt(raw, 0)
	offset, found := hdf5.LocateAttribute(raw[:n], versionName)
	const beforeValue = 16 + 16 + 8 // a scalar integer's padded name, datatype and dataspace
	if !found || offset < beforeValue || offset+2 > n || !bytes.HasPrefix(raw[offset-beforeValue:], []byte(versionName)) {
		return 0
	}
	version := binary.LittleEndian.Uint16(raw[offset:])
	if bits.OnesCount16(version^formatVersion) == 1 {
		return 0
	}
	return int(version)
}

func (f *File) readSummary() error {
	f.Channel, f.Surfactant = f.data.HasAttribute(flowRatePath), f.data.HasAttribute(elasticityPath)
	wanted := f.attributes()
	if f.data.HasAttribute(stopReasonPath) {
		wanted = append(wanted, hdf5.Attribute{Path: stopReasonPath, Value: &f.StopReason})
	}
	r := reader{file: f, err: f.data.ReadAttributes(wanted...)}
	f.Forces, f.Torques = all[[2]float64](&r, forcePath), all[float64](&r, torquePath)
	return r.err
}
