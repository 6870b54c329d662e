package field

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"dropflow/internal/output/naming"
	"dropflow/internal/output/snapshotfile"
)

const imageExtension, indexExtension = ".hdf", ".hdf.series"

// seriesName matches the end of the name of an image or an index.
var seriesName = regexp.MustCompile(`\.hdf(\.series)?$`)

// stemOf returns how the paths of a series begin. An output that has no such name is a folder for them.
func stemOf(output string) string {
	if seriesName.MatchString(output) {
		return seriesName.ReplaceAllString(output, "")
	}
	return filepath.Join(output, "field")
}

func (t *Task) imagePath(step int) string {
	if !t.ofRun {
		return t.request.Output
	}
	return naming.Series(stemOf(t.request.Output) + "_").Name(step)
}

// checkOutput refuses names that ParaView cannot open, that cannot be written, or that are a run's.
func (t *Task) checkOutput() error {
	output := t.request.Output
	if output == "" {
		return nil
	}
	paths := []string{output}
	switch {
	case t.request.wantsTable():
	case !t.ofRun && filepath.Ext(output) != imageExtension:
		return fmt.Errorf("%s: the name must end in .hdf, for ParaView, or in .csv", output)
	case t.ofRun:
		if info, err := os.Stat(output); !seriesName.MatchString(output) && (err == nil && !info.IsDir() || err != nil && filepath.Ext(output) != "") {
			return fmt.Errorf("%s: give a folder, or a name that ends in .hdf, for ParaView, or in .csv", output)
		}
		paths = []string{stemOf(t.request.Output) + indexExtension}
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
	if _, isSaved := naming.Parse(name); isSaved || slices.Contains([]string{naming.Index, naming.Steps, naming.Events, naming.Cases}, name) {
		return true
	}
	_, err := snapshotfile.Head(path) // it may be a snapshot that was renamed
	return err == nil
}
