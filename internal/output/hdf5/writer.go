package hdf5

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
)

// largestTemplate is the size of the largest file that is kept for the next to start from.
const largestTemplate = 4 << 20

type extent struct{ offset, size int64 }

// Writer writes a file piece by piece. libhdf5 writes the attributes and makes room for the
// datasets, whose values go straight to the places that H5Dget_offset gives. A small file serves as the template
// of the next if that has the same shapes, since making the datasets takes most of the time.
//
// Every value must be finite. A Writer keeps its first error until Finish. The zero value is ready for Begin.
type Writer struct {
	shapes   string // those of the template
	template []byte
	extents  map[string]extent
	size     int64
	file     *os.File
	err      error
}

// Begin starts a file, and puts in it the values that contents has.
func (w *Writer) Begin(name string, contents Contents) {
	if w.file, w.err = os.Create(name); w.err != nil {
		return
	}
	if shapes := contents.shapes(); w.template == nil || shapes != w.shapes {
		w.shapes, w.template = shapes, nil
		w.err = w.layOut(contents)
	} else if _, w.err = w.file.Write(w.template); w.err == nil {
		w.err = rewrite(name, contents.Attributes)
	}
	for _, dataset := range contents.Datasets {
		w.Put(dataset.Path, 0, dataset.Values)
	}
}

// shapes returns a text that is the same for contents with the same layout.
func (c Contents) shapes() string {
	var text []byte
	for _, a := range slices.Concat(c.Attributes, c.Datasets) {
		v := a.view()
		text = append(text, a.Path...)
		for _, number := range append([]int{int(v.class), v.size, len(v.shape)}, v.shape...) {
			text = binary.AppendVarint(text, int64(number))
		}
		if v.class == stringClass || v.class == textClass {
			text = append(text, v.bytes...)
		}
	}
	return string(text)
}

func (w *Writer) layOut(contents Contents) (err error) {
	if w.extents, err = create(w.file.Name(), contents); err != nil {
		return err
	}
	if w.size, err = w.file.Seek(0, io.SeekEnd); err != nil || w.size > largestTemplate {
		return err
	}
	template, err := os.ReadFile(w.file.Name())
	if err == nil {
		w.template = template
	}
	return err
}

// Put stores values in a dataset, after its first skip numbers. It returns the
// count of numbers up to their end.
func (w *Writer) Put(object string, skip int, values any) int {
	v, room := viewOf(values), w.extents[object]
	offset := int64(skip * v.size)
	switch {
	case w.err != nil:
	case offset+int64(len(v.bytes)) > room.size:
		w.err = fmt.Errorf("too many values for %s", object)
	case !v.finite():
		w.err = fmt.Errorf("%s is not finite", object)
	default:
		_, w.err = w.file.WriteAt(v.bytes, room.offset+offset)
	}
	return skip + len(v.bytes)/v.size
}

// Before returns the length of a start of the file that holds everything but the given datasets.
func (w *Writer) Before(datasets []Array) int64 {
	first, total := w.size, int64(0)
	for _, dataset := range datasets {
		if room := w.extents[dataset.Path]; room.size > 0 {
			first, total = min(first, room.offset), total+room.size
		}
	}
	if first+total != w.size {
		return w.size
	}
	return first
}

// Finish appends what trailer makes of the file's bytes, which HDF5 ignores, and closes the file
// without syncing it. After an error the file is removed.
func (w *Writer) Finish(trailer func(body *io.SectionReader) ([]byte, error)) error {
	if w.file == nil {
		return w.err
	}
	var end []byte
	if w.err == nil {
		end, w.err = trailer(io.NewSectionReader(w.file, 0, w.size))
	}
	if w.err == nil {
		_, w.err = w.file.WriteAt(end, w.size)
	}
	err := cmp.Or(w.err, w.file.Close())
	if err == nil {
		return nil
	}
	_ = os.Remove(w.file.Name())
	if cause, hasName := errors.AsType[*fs.PathError](err); hasName {
		return cause
	}
	return &fs.PathError{Op: "write", Path: w.file.Name(), Err: err}
}
