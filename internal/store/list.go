package store

import (
	"path/filepath"

	"dropflow/internal/naming"
)

// List returns the paths of the snapshots in a run's folder, in order of step. The run may be going on.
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
