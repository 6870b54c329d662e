package snapshotfile

import (
	"errors"
	"fmt"
	"path/filepath"

	"dropflow/internal/output/naming"
)

// RunID is what all the snapshots of one run share, and those of other jobs do not. It is empty for
// a run that began without one, and stays so when that run is resumed.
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
	if index := naming.ReadIndex(folder); index.Run != "" {
		return RunID(index.Run)
	}
	snapshots, _ := naming.List(folder, naming.Snapshots) // whoever lists the folder reports that it cannot be read
	checkpoints, _ := naming.List(folder, naming.Checkpoints)
	for _, file := range append(snapshots, checkpoints...) {
		if f, err := Head(filepath.Join(folder, file.Name())); err == nil {
			return f.Run
		}
	}
	return ""
}

// List returns the paths of the snapshots in a run's folder, in order of step. The run may be going on.
// It opens none of them, so some may be damaged or of another run.
func List(folder string) (paths []string, err error) {
	files, err := naming.List(folder, naming.Snapshots)
	for _, file := range files {
		paths = append(paths, filepath.Join(folder, file.Name()))
	}
	return paths, err
}
