package hdf5

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"slices"
)

// largestImage is the size of the largest file that is put together in memory.
const largestImage = 4 << 20

type extent struct{ offset, size int64 }

// Draft writes files piece by piece. libhdf5 only lays a file out, and the values go straight to
// their places. A small file is put together in memory and written at once, and its layout serves
// for the next file of the same shapes, at a small part of the cost of a new one.
//
// No two attributes may share a name, and every value must be finite. A Draft keeps its first
// error until Finish. The zero value is ready for Begin.
type Draft struct {
	shapes  []byte // what the layout was made for
	extents map[string]extent
	size    int64
	image   []byte // nil for a large file
	file    *os.File
	err     error
}

// Begin starts a file, and puts in it the values that contents has.
func (d *Draft) Begin(name string, contents Contents) {
	if d.file, d.err = os.Create(name); d.err != nil {
		return
	}
	if shapes := contents.shapes(); d.image == nil || !slices.Equal(shapes, d.shapes) {
		d.shapes, d.image = shapes, nil
		d.err = d.layOut(contents)
	}
	for _, a := range contents.inPlace() {
		d.Put(a.Path, 0, a.Value)
	}
	for _, dataset := range contents.Datasets {
		d.Put(dataset.Path, 0, dataset.Values)
	}
}

// inPlace returns the attributes whose values lie beside their names.
func (c Contents) inPlace() []Attribute {
	return slices.DeleteFunc(slices.Clone(c.Attributes), func(a Attribute) bool {
		_, inHeap := a.Value.(Text)
		return inHeap
	})
}

// shapes returns a text that is the same for contents with the same layout.
func (c Contents) shapes() (text []byte) {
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
	return text
}

func (d *Draft) layOut(contents Contents) (err error) {
	if d.extents, err = create(d.file.Name(), contents); err != nil {
		return err
	}
	if d.size, err = d.file.Seek(0, io.SeekEnd); err != nil {
		return err
	}
	start := make([]byte, min(d.size, largestImage))
	if _, err = d.file.ReadAt(start, 0); err != nil {
		return err
	}
	for _, a := range contents.inPlace() {
		value := viewOf(a.Value).bytes
		offset, found := LocateAttribute(start, path.Base(a.Path))
		if !found || !bytes.HasPrefix(start[offset:], value) {
			return fmt.Errorf("write %s: HDF5 %s stored the attribute %s in an unknown way", d.file.Name(), Version(), a.Path)
		}
		d.extents[a.Path] = extent{int64(offset), int64(len(value))}
	}
	if d.size <= largestImage {
		d.image = start
	}
	return nil
}

// Put stores values in a dataset or an attribute, after its first skip numbers. It returns the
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
	case d.image != nil:
		copy(d.image[room.offset+offset:], v.bytes)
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
	var body io.ReaderAt = d.file
	if d.image != nil {
		body = bytes.NewReader(d.image)
	}
	end, err := trailer(io.NewSectionReader(body, 0, d.size))
	if err != nil {
		return err
	}
	held := len(d.image)
	unwritten := append(d.image, end...) //nolint:gocritic // the image keeps the room for the next trailer
	d.image = unwritten[:held]
	if held == 0 {
		d.image = nil
	}
	_, err = d.file.WriteAt(unwritten, d.size-int64(held))
	return err
}
