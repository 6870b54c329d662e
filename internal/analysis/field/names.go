package field

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"dropflow/internal/output/naming"
	"dropflow/internal/output/snapshotfile"
)

const imageExtension, indexExtension = ".hdf", ".hdf.series"

// stem returns how the paths of a series begin. An output that is not named as an image or an index
// is a folder for them.
func (t *Task) stem() (stem string, inOwnFolder bool) {
	for _, extension := range []string{imageExtension, indexExtension} {
		if stem, found := strings.CutSuffix(t.request.Output, extension); found {
			return stem, false
		}
	}
	return filepath.Join(t.request.Output, "field"), true
}

func (t *Task) imagePath(step int) string {
	if !t.ofRun {
		return t.request.Output
	}
	stem, _ := t.stem()
	return naming.Series(stem + "_").Name(step)
}

func (t *Task) indexPath() string {
	stem, _ := t.stem()
	return stem + indexExtension
}

// checkOutput refuses names that ParaView cannot open, that cannot be written, or that are a run's.
func (t *Task) checkOutput() error {
	output := t.request.Output
	if output == "" {
		return nil
	}
	paths := []string{output}
	switch _, inOwnFolder := t.stem(); {
	case t.request.wantsTable():
	case !t.ofRun && filepath.Ext(output) != imageExtension:
		return fmt.Errorf("%s: the name must end in .hdf, for ParaView, or in .csv", output)
	case t.ofRun:
		if info, err := os.Stat(output); inOwnFolder && (err == nil && !info.IsDir() || err != nil && filepath.Ext(output) != "") {
			return fmt.Errorf("%s: give a folder, or a name that ends in .hdf, for ParaView, or in .csv", output)
		}
		paths = []string{t.indexPath()}
		for _, dated := range t.snapshots {
			paths = append(paths, t.imagePath(dated.Step))
		}
	}
	if info, err := os.Stat(filepath.Dir(filepath.Clean(output))); err != nil || !info.IsDir() {
		return fmt.Errorf("%s: there is no folder %s", output, filepath.Dir(filepath.Clean(output)))
	}
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
			return fmt.Errorf("%s is not a plain file: choose another name", path)
		}
		if belongsToRun(path) {
			return fmt.Errorf("%s is the name of a run's own file: choose another", path)
		}
	}
	return nil
}

func belongsToRun(path string) bool {
	name := filepath.Base(path)
	_, isSnapshot := naming.Snapshots.Step(name)
	_, isCheckpoint := naming.Checkpoints.Step(name)
	if isSnapshot || isCheckpoint || slices.Contains([]string{naming.Index, naming.Steps, naming.Events, naming.Cases}, name) {
		return true
	}
	renamed, err := snapshotfile.Open(path)
	if err == nil {
		_ = renamed.Close() // it was only read
	}
	return err == nil
}
