package folder

import (
	"errors"
	"fmt"
	"io/fs"
	"os"

	"dropflow/internal/output/naming"
	"dropflow/internal/output/steptable"
)

// hasSteps reports whether the folder has a table of steps, as against none or a user's file of that name.
// A run that is killed as it creates the table leaves an empty file.
func (f *Folder) hasSteps() bool {
	table, err := steptable.Open(f.File(naming.Steps))
	if err == nil {
		return table.Close() == nil
	}
	info, err := os.Stat(f.File(naming.Steps))
	return err == nil && info.Mode().IsRegular() && info.Size() == 0
}

// cutSteps ends the table of steps at a saved file, or removes it if that is nil.
func (f *Folder) cutSteps(from *Saved) error {
	if !f.hasSteps() {
		return nil
	}
	if from != nil {
		if err := steptable.Cut(f.File(naming.Steps), from.Step, from.Time); !errors.Is(err, steptable.ErrNotTable) {
			return err
		}
	}
	return f.remove(naming.Steps)
}

// copySteps gives the snapshots that are set aside their table of steps.
func (f *Folder) copySteps(aside string) error {
	if !f.hasSteps() {
		return nil
	}
	table, err := os.Open(f.File(naming.Steps))
	if err != nil {
		return err
	}
	return errors.Join(Replace(f.File(aside+naming.Steps), table), table.Close())
}

// flushSteps syncs the table of steps, so that no snapshot outlasts the rows that lead up to it.
func (f *Folder) flushSteps() error {
	if err := flush(f.File(naming.Steps)); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// AppendSteps opens the table of steps, after Rewind or Clear. If a user's file has its name,
// that is left alone: it warns, and returns nil.
func (f *Folder) AppendSteps(warn func(string)) (*steptable.Writer, error) {
	table, err := steptable.Append(f.File(naming.Steps))
	if errors.Is(err, steptable.ErrNotTable) {
		warn(fmt.Sprintf("%v. It is left alone, so this run keeps no such table, and its means will be over its snapshots", err))
		return nil, nil
	}
	return table, err
}
