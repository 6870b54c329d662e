package folder

import (
	"errors"
	"fmt"
	"io/fs"

	"dropflow/internal/output/naming"
	"dropflow/internal/output/runlog"
	"dropflow/internal/output/steptable"
)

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
	if errors.Is(err, runlog.ErrNotTable) {
		warn(fmt.Sprintf("%v. It is left alone, so this run keeps no such table, and its means will be over its snapshots", err))
		return nil, nil
	}
	return table, err
}
