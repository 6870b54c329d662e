package hdf5

import (
	"bytes"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// write makes a file whose dataset gets a first row, and then the given ones.
func write(w *Writer, path string, time float64, note Text, rest ...complex128) error {
	w.Begin(path, Contents{
		Attributes: []Array{{"/time", nil, time}, {"/note", nil, note}, {"/group/counts", []int{2, 2}, []int{1, 2, 3, int(time)}}},
		Datasets:   []Array{{Path: "/whole", Values: []int32{7, int32(time)}}, {"/group/pieces", []int{3, 2}, []float64(nil)}},
	})
	w.Put("/group/pieces", w.Put("/group/pieces", 0, []complex128{1 + 2i}), rest)
	return w.Finish(func(*io.SectionReader) ([]byte, error) { return []byte("trailer"), nil })
}

func TestWhatIsWrittenIsRead(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file.hdf")
	check(t, write(&Writer{}, path, 4.5, "λ", 3+4i, 5+6i))
	f, err := Open(path)
	check(t, err)
	var time float64
	var note Text
	var counts [2][2]int
	check(t, f.ReadAttributes(Array{"/time", nil, &time}, Array{"/note", nil, &note}, Array{"/group/counts", nil, &counts}))
	rows, err := ReadRows[[2]float64](f, "/group/pieces", 1, 3)
	check(t, err)
	if time != 4.5 || note != "λ" || counts != [2][2]int{{1, 2}, {3, 4}} || !slices.Equal(rows, [][2]float64{{3, 4}, {5, 6}}) {
		t.Errorf("read %v, %q, %v and %v", time, note, counts, rows)
	}
	if !f.Has("/group/counts") || f.Has("/counts") || !f.Has("/group/pieces") || f.Has("/group/other") {
		t.Error("what the file has is not told from what it lacks")
	}
	_, beyond := ReadRows[complex128](f, "/group/pieces", 2, 4)
	_, narrow := ReadRows[float64](f, "/group/pieces", 0, -1)
	if small := f.ReadAttributes(Array{"/group/counts", nil, &time}); beyond == nil || narrow == nil || small == nil {
		t.Errorf("reading the wrong rows or shapes gave the errors %v, %v and %v", beyond, narrow, small)
	}
	check(t, f.Close())
}

func TestTheFileBeforeLeavesNoTrace(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file.hdf")
	contents := func(w *Writer) []byte {
		check(t, write(w, path, 2, "now", 3, 4))
		raw, err := os.ReadFile(path)
		check(t, err)
		return raw
	}
	for _, note := range []Text{"now", "old"} {
		var used Writer
		check(t, write(&used, path, 1, note, 8, 9))
		if got := contents(&used); !bytes.Equal(got, contents(&Writer{})) || !bytes.HasSuffix(got, []byte("trailer")) {
			t.Errorf("after a file with the note %q, the bytes differ or lack the trailer", note)
		}
	}
}

func TestBadValuesLeaveNoFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file.hdf")
	var w Writer
	refused := func(message string, err error) {
		t.Helper()
		if _, missing := os.Stat(path); err == nil || !strings.Contains(err.Error(), message) || missing == nil {
			t.Errorf("got the error %v, want %q and no file", err, message)
		}
	}
	for range 2 { // without a template, and with one
		refused("/time is not finite", write(&w, path, math.NaN(), "", 3, 4))
		refused("/group/pieces is not finite", write(&w, path, 1, "", complex(0, math.Inf(1))))
		refused("too many values", write(&w, path, 1, "", 3, 4, 5))
	}
}
