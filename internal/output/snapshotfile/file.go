// Package snapshotfile writes and reads the HDF5 files of a run, in the layout of docs/output.md. No
// damaged number is ever returned: what is read has been checked against the file's checksums.
// The part of reading that users are promised is io/snapshot.
package snapshotfile

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"

	"dropflow/internal/model"
	"dropflow/internal/output/hdf5"
	"dropflow/internal/output/quantity"
)

// formatVersion is the one that is written, and the latest that is read.
const formatVersion = 2

// The attributes that say what a snapshot is.
const (
	versionPath = "/format_version"
	runIDPath   = "/run_id"
	domainPath  = "/domain"
	groupsPath  = "/groups"
	columnsPath = "/columns"
)

// Errors that reading can wrap.
var (
	ErrDamaged     = errors.New("damaged snapshot")
	ErrNewerFormat = errors.New("written by a newer dropflow")
)

// File is an open snapshot.
type File struct {
	quantity.Summary
	Path      string
	Run       RunID
	Groups    []string // their names, in the order in which the job first gives them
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
	f := &File{Path: path, raw: raw}
	if err = f.open(); err != nil {
		_ = f.Close()
		return nil, f.named(err)
	}
	return f, nil
}

// Read opens a snapshot, calls read and closes it.
func Read[T any](path string, read func(*File) (T, error)) (value T, err error) {
	f, err := Open(path)
	if err != nil {
		return value, err
	}
	value, err = read(f)
	return value, errors.Join(err, f.Close())
}

// Head returns a snapshot that is closed again, for its Summary and its Run.
func Head(path string) (*File, error) {
	return Read(path, func(f *File) (*File, error) { return f, nil })
}

// Close closes the file. Its Summary stays valid.
func (f *File) Close() error {
	var err error
	if f.data != nil {
		err, f.data = f.data.Close(), nil
	}
	return errors.Join(err, f.raw.Close())
}

// named puts the file's name on an error that lacks it.
func (f *File) named(err error) error {
	if _, hasName := errors.AsType[*fs.PathError](err); hasName || err == nil {
		return err
	}
	return fmt.Errorf("%s: %w", f.Path, err)
}

// open shows libhdf5 no file whose checksum is wrong. One with no checksums may be of a later format.
func (f *File) open() (err error) {
	unchecked := f.checkHead()
	if unchecked != nil && !errors.Is(unchecked, errNoTrailer) {
		return unchecked
	}
	version := 0
	if f.data, err = hdf5.Open(f.Path); err == nil {
		err = f.data.ReadAttributes(hdf5.Array{Path: versionPath, Values: &version})
	}
	if version > formatVersion {
		return fmt.Errorf("%w: its format version is %d, and this one reads up to %d", ErrNewerFormat, version, formatVersion)
	}
	if err = cmp.Or(unchecked, err); err != nil {
		return err
	}
	return f.readSummary()
}

func (f *File) readSummary() error {
	r := reader{file: f}
	f.StopReason, f.Run = r.text(quantity.StopReasonPath), RunID(r.text(runIDPath))
	if names := r.text(groupsPath); names != "" {
		f.Groups = strings.Split(names, "\n")
	}
	if f.Domain = model.DomainKind(r.text(domainPath)); f.Domain == "" {
		f.Domain = quantity.DomainOf(f.data.Has)
	} else if !quantity.IsKnown(f.Domain) {
		return fmt.Errorf("%w: this one knows no domain %q", ErrNewerFormat, f.Domain)
	}
	f.Surfactant = f.data.Has(elasticityPath) || f.data.Has(ConcentrationPath)
	f.System, f.PerSolid = r.attributes(quantity.System(f.Domain)), quantity.PerSolid()
	r.datasets(f.PerSolid, 0, len(rows[[2]float64](&r, f.PerSolid[0].Path, 0, -1))) // the forces count the solids
	f.Fill(&f.Summary)
	return r.err
}
