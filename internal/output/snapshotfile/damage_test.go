package snapshotfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"os"
	"strings"
	"testing"

	"dropflow/internal/output/hdf5"
	"dropflow/parallel"
)

func TestEveryFlippedBitIsCaught(t *testing.T) {
	path := saved(t, 1, emptyBox(), stateOf(emptyBox(), 1, 0))
	whole := must(os.ReadFile(path))
	file := must(os.OpenFile(path, os.O_WRONLY, 0))
	t.Cleanup(func() { _ = file.Close() })
	version := bytes.Index(whole, []byte(versionPath[1:])) + 40 // past its name, type and shape
	for at, original := range whole {
		for bit := range 8 {
			// Every bit near the version and in the seal, and a sample of the rest.
			if near := at > version-56 && at < version+8 || at >= len(whole)-32; !near && (8*at+bit)%101 > 0 {
				continue
			}
			must(file.WriteAt([]byte{original ^ 1<<bit}, int64(at)))
			if _, err := Open(path); !errors.Is(err, ErrDamaged) || !strings.Contains(err.Error(), path) {
				t.Fatalf("bit %d of byte %d gave the error %v", bit, at, err)
			}
			must(file.WriteAt([]byte{original}, int64(at)))
		}
	}
	for _, length := range []int{len(whole) - 1, len(whole) - 32, len(whole) / 2, version + 1, 31, 0} {
		if err := file.Truncate(int64(length)); err != nil {
			t.Fatal(err)
		}
		if _, err := Open(path); !errors.Is(err, ErrDamaged) {
			t.Errorf("cut to %d bytes, it gave the error %v", length, err)
		}
	}
}

func TestLargeFileIsCheckedAsItIsRead(t *testing.T) {
	path := saved(t, 1, channel(), stateOf(channel(), 200, 6))
	whole := must(os.ReadFile(path))
	if head := binary.LittleEndian.Uint64(whole[len(whole)-24:]); head > 64<<10 {
		t.Errorf("a summary needs %d bytes to be read", head)
	}
	whole[len(whole)/2] ^= 1
	if err := os.WriteFile(path, whole, 0o666); err != nil {
		t.Fatal(err)
	}
	f := opened(t, path)
	for name, err := range map[string]error{
		"Drops": second(f.Drops()), "AtPoints": second(AtPoints[float64](f, CurvaturePath)), "SolidNodes": second(SolidNodes[complex128](f)), "Job": second(f.Job()),
		"Problem": second(f.Problem()), "State": second(f.State(parallel.Single())), "Restarted": second(f.Restarted(parallel.Single())),
	} {
		if !errors.Is(err, ErrDamaged) {
			t.Errorf("%s gave the error %v", name, err)
		}
	}
}

func second[T any](_ T, err error) error { return err }

func TestNewerFormatIsRefused(t *testing.T) {
	for _, sealed := range []bool{true, false} {
		path := t.TempDir() + "/newer.hdf"
		var file hdf5.Writer
		file.Begin(path, hdf5.Contents{Attributes: []hdf5.Array{{Path: versionPath, Values: formatVersion + 1}}})
		if err := file.Finish(seal(sealed)); err != nil {
			t.Fatal(err)
		}
		if _, err := Open(path); !errors.Is(err, ErrNewerFormat) || errors.Is(err, ErrDamaged) {
			t.Errorf("sealed %v: got the error %v", sealed, err)
		}
	}
}

func TestUnknownDomainIsOfANewerFormat(t *testing.T) {
	path := t.TempDir() + "/newer.hdf"
	var file hdf5.Writer
	file.Begin(path, hdf5.Contents{Attributes: []hdf5.Array{{Path: versionPath, Values: formatVersion}, {Path: domainPath, Values: hdf5.Text("torus")}}})
	if err := file.Finish(seal(true)); err != nil {
		t.Fatal(err)
	}
	if _, err := Open(path); !errors.Is(err, ErrNewerFormat) || !strings.Contains(err.Error(), "torus") {
		t.Errorf("got the error %v", err)
	}
}

func seal(sealed bool) func(*io.SectionReader) ([]byte, error) {
	return func(body *io.SectionReader) ([]byte, error) {
		if !sealed {
			return nil, nil
		}
		return makeTrailer(body, body.Size())
	}
}
