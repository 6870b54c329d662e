package snapshot_test

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"testing"

	"dropflow/io/snapshot"
)

const saved = "../../test/endtoend/testdata/format1/step_00000002.hdf"

func TestPartsAgreeWithTheSummary(t *testing.T) {
	file, err := snapshot.Open(saved)
	if err != nil {
		t.Fatal(err)
	}
	interfaces, interfacesErr := file.Interfaces()
	solids, solidsErr := file.Solids()
	job, jobErr := file.Job()
	if err := errors.Join(interfacesErr, solidsErr, jobErr, file.Close()); err != nil {
		t.Fatal(err)
	}
	if len(interfaces) != 1 || len(interfaces[0].Position) != file.DropPoints || len(solids) != len(file.Forces) || !bytes.Contains(job, []byte("drop")) {
		t.Errorf("%d drops, %d solids and the job %q go with %+v", len(interfaces), len(solids), job, file.Summary)
	}
}

func TestEmptyFileIsDamaged(t *testing.T) {
	path := filepath.Join(t.TempDir(), "empty.hdf")
	if err := os.WriteFile(path, nil, 0o666); err != nil {
		t.Fatal(err)
	}
	if _, err := snapshot.Open(path); !errors.Is(err, snapshot.ErrDamaged) {
		t.Errorf("got the error %v", err)
	}
}
