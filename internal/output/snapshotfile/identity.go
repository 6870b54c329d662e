package snapshotfile

import (
	"errors"
	"fmt"
	"path/filepath"

	"dropflow/internal/output/naming"
	"dropflow/internal/output/series"
)

const runIDPath = "/run_id"

// RunID is what all the snapshots of one run share, and those of other jobs do not. It is empty for
// a run that dropflow 0.1.0 began, and stays so when that run is resumed.
type RunID string

// ErrStranger is wrapped by the error for a snapshot that lies in the folder of another run.
var ErrStranger = errors.New("it belongs to another run than its folder's")

// Check returns an error if the snapshot at path, which is of the run found, is not of this one.
func (id RunID) Check(path string, found RunID) error {
	if found != id {
		return fmt.Errorf("%s: %w", path, ErrStranger)
	}
	return nil
}

// FolderRun returns the run that a folder belongs to: the one that its index names, or else that of
// its first whole snapshot or checkpoint.
func FolderRun(folder string) RunID {
	if index := series.Read(filepath.Join(folder, naming.Index)); index.Run != "" {
		return RunID(index.Run)
	}
	for _, family := range []naming.Series{naming.Snapshots, naming.Checkpoints} {
		steps, _ := family.Steps(folder) // whoever lists the folder reports that it cannot be read
		for _, step := range steps {
			if id, err := runOf(filepath.Join(folder, family.Name(step))); err == nil {
				return id
			}
		}
	}
	return ""
}

func runOf(path string) (RunID, error) {
	file, err := Open(path)
	if err != nil {
		return "", err
	}
	return file.Run, file.Close()
}
