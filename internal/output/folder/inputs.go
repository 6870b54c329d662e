package folder

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"dropflow/internal/output/naming"
)

// manifestName is the list of the inputs that dropflow wrote, as against the user's own files.
const manifestName = ".dropflow-files"

// Inputs is the job file and the files that it names, by their names in the folder.
type Inputs map[string]*io.SectionReader

func (f *Folder) ownInputs() ([]string, error) {
	text, err := os.ReadFile(f.File(manifestName))
	if errors.Is(err, fs.ErrNotExist) && HoldsRun(f.path) { // copied without its hidden files
		return []string{naming.Job}, nil
	} else if err != nil {
		return nil, unlessMissing(err)
	}
	var names []string
	if err := json.Unmarshal(text, &names); err != nil {
		return nil, fmt.Errorf("%s: %w", f.File(manifestName), err)
	}
	return slices.DeleteFunc(names, func(name string) bool { return !filepath.IsLocal(name) }), nil
}

// CheckInputs fails if installing inputs would destroy a file that dropflow did not write.
func (f *Folder) CheckInputs(inputs Inputs) error {
	own, err := f.ownInputs()
	for _, name := range slices.Sorted(maps.Keys(inputs)) {
		if path := f.File(name); err == nil && exists(path) && !slices.Contains(own, name) && !holds(path, inputs[name]) {
			err = fmt.Errorf("the run would replace %s, which dropflow did not write; choose another folder", path)
		}
	}
	return err
}

// Install writes inputs that have passed CheckInputs, the job file last.
func (f *Folder) Install(inputs Inputs) error {
	own, err := f.ownInputs()
	if err != nil {
		return err
	}
	var changed []string
	for name, content := range inputs {
		if !holds(f.File(name), content) {
			changed = append(changed, name)
		}
	}
	manifest, err := json.Marshal(slices.Compact(slices.Sorted(slices.Values(append(own, changed...)))))
	if err == nil {
		err = Replace(f.File(manifestName), bytes.NewReader(manifest))
	}
	if i := slices.Index(changed, naming.Job); i >= 0 {
		changed = append(slices.Delete(changed, i, i+1), naming.Job)
	}
	for _, name := range changed {
		if err == nil {
			err = Replace(f.File(name), fromStart(inputs[name]))
		}
	}
	return err
}

func fromStart(content *io.SectionReader) io.Reader {
	return io.NewSectionReader(content, 0, content.Size())
}

// holds reports whether a file has the given content.
func holds(path string, content *io.SectionReader) bool {
	has, wanted := sha256.New(), sha256.New()
	err := copyTo(has, path)
	if err == nil {
		_, err = io.Copy(wanted, fromStart(content))
	}
	return err == nil && bytes.Equal(has.Sum(nil), wanted.Sum(nil))
}
