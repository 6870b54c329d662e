package hdf5

import (
	"errors"
	"fmt"
	"io"
	"os"
)

// largestTemplate is the size of the largest file that is kept for the next to start from.
const largestTemplate = 4 << 20

type extent struct{ offset, size int64 }

// Draft writes a file piece by piece. libhdf5 writes what is known at the start and makes room for the
// rest, which goes straight to the places that H5Dget_offset gives. A small file serves as the template
// of the next if that has the same shapes, since making the datasets takes most of the time.
//
// Every value must be finite. A Draft keeps its first error until Finish. The zero value is ready for Begin.
type Draft struct {
	shapes   string // those of the template
	template []byte
	extents  map[string]extent
	size     int64
	file     *os.File
	err      error
}

// Begin starts a file, and puts in it the values that contents has.
func (d *Draft) Begin(name string, contents Contents) {
	if d.file, d.err = os.Create(name); d.err != nil {
		return
	}
	if shapes := contents.shapes(); d.template == nil || shapes != d.shapes {
		d.shapes, d.template = shapes, nil
		d.err = d.layOut(contents)
		return
	}
	if _, d.err = d.file.Write(d.template); d.err == nil {
		d.err = rewrite(name, contents.Attributes)
	}
	for _, dataset := range contents.Datasets {
		d.Put(dataset.Path, 0, dataset.Values)
	}
}

// shapes returns a text that is the same for contents with the same layout.
func (c Contents) shapes() string {
	var text []byte
	for _, a := range c.Attributes {
		v := viewOf(a.Value)
		text = fmt.Append(text, a.Path, v.class, v.shape, len(v.bytes))
		if _, inHeap := a.Value.(Text); inHeap {
			text = append(text, v.bytes...)
		}
	}
	for _, dataset := range c.Datasets {
		v := dataset.view()
		text = fmt.Append(text, dataset.Path, v.class, v.shape, v.size)
	}
	return string(text)
}

func (d *Draft) layOut(contents Contents) (err error) {
	if d.extents, err = create(d.file.Name(), contents); err != nil {
		return err
	}
	if d.size, err = d.file.Seek(0, io.SeekEnd); err != nil || d.size > largestTemplate {
		return err
	}
	template, err := os.ReadFile(d.file.Name())
	if err == nil {
		d.template = template
	}
	return err
}

// Put stores values in a dataset, after its first skip numbers. It returns the
// count of numbers up to their end.
func (d *Draft) Put(object string, skip int, values any) int {
	v, room := viewOf(values), d.extents[object]
	offset := int64(skip * v.size)
	switch {
	case d.err != nil:
	case offset+int64(len(v.bytes)) > room.size:
		d.err = fmt.Errorf("write %s: too many values for %s", d.file.Name(), object)
	case !v.finite():
		d.err = fmt.Errorf("write %s: %s is not finite", d.file.Name(), object)
	default:
		_, d.err = d.file.WriteAt(v.bytes, room.offset+offset)
	}
	return skip + len(v.bytes)/v.size
}

// Before returns the length of a start of the file that holds everything but the given datasets.
func (d *Draft) Before(datasets []Dataset) int64 {
	first, total := d.size, int64(0)
	for _, dataset := range datasets {
		if room := d.extents[dataset.Path]; room.size > 0 {
			first, total = min(first, room.offset), total+room.size
		}
	}
	if first+total != d.size {
		return d.size
	}
	return first
}

// Finish appends what trailer makes of the file's bytes, which HDF5 ignores, and closes the file
// without syncing it. After an error the file is removed.
func (d *Draft) Finish(trailer func(body *io.SectionReader) ([]byte, error)) error {
	if d.file == nil {
		return d.err
	}
	if d.err == nil {
		d.err = d.flush(trailer)
	}
	err := errors.Join(d.err, d.file.Close())
	if err != nil {
		_ = os.Remove(d.file.Name())
	}
	return err
}

func (d *Draft) flush(trailer func(*io.SectionReader) ([]byte, error)) error {
	end, err := trailer(io.NewSectionReader(d.file, 0, d.size))
	if err == nil {
		_, err = d.file.WriteAt(end, d.size)
	}
	return err
}
