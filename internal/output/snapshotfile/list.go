package snapshotfile

import (
	"errors"
	"path/filepath"

	"dropflow/internal/output/naming"
)

// List returns the paths of the snapshots in a run's folder, in order of step. The run may be going on.
// It opens none of them, so some may be damaged or of another run.
func List(folder string) ([]string, error) {
	steps, err := naming.Snapshots.Steps(folder)
	if err != nil {
		return nil, err
	}
	paths := make([]string, len(steps))
	for i, step := range steps {
		paths[i] = filepath.Join(folder, naming.Snapshots.Name(step))
	}
	return paths, nil
}

// ListOwn is like [List], but leaves out the snapshots of other runs, and names them in its error.
// A file that cannot be opened stays in the list, since opening it gives the reason.
func ListOwn(folder string) ([]string, error) {
	paths, err := List(folder)
	if err != nil {
		return nil, err
	}
	run, own := FolderRun(folder), paths[:0]
	var strangers []error
	for _, path := range paths {
		if found, err := runOf(path); err == nil && found != run {
			strangers = append(strangers, run.Check(path, found))
		} else {
			own = append(own, path)
		}
	}
	return own, errors.Join(strangers...)
}
