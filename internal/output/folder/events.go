package folder

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"

	"dropflow/internal/model"
	"dropflow/internal/output/naming"
	"dropflow/internal/output/runlog"
	"dropflow/internal/text/csvfile"
)

// CheckEvents refuses a folder in which a user's file is in the way of the table of events.
func (f *Folder) CheckEvents() error {
	_, err := runlog.Scan(f.File(naming.Events), runlog.Events(), runlog.Span{})
	switch {
	case errors.Is(err, runlog.ErrNotTable):
		return fmt.Errorf("%s is not a table that dropflow wrote, and this run needs its name; rename it, or choose another folder", f.File(naming.Events))
	case errors.Is(err, fs.ErrNotExist):
		return nil
	}
	return err
}

// AddEvents appends those of a state to the table, which it creates if need be. They are on disk when it returns, and so before any snapshot that has their drops.
func (f *Folder) AddEvents(state *model.State, warn func(string)) error {
	path := f.File(naming.Events)
	if f.events != nil && !runlog.IsUntouched(path, f.events, f.events.Size()) {
		before := runlog.MarkOf(*state)
		for _, e := range state.Events {
			before.NextID -= len(e.Children)
		}
		if err := errors.Join(f.MendLog(runlog.Events(), before, warn), f.CheckEvents()); err != nil {
			return err
		}
	}
	if !exists(path) {
		if err := Replace(path, strings.NewReader(runlog.EventsHeader+"\n")); err != nil {
			return err
		}
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	numbers := func(ids []int) string { return strings.Trim(fmt.Sprint(ids), "[]") }
	table := csvfile.NewWriter(file)
	for _, e := range state.Events {
		_ = table.Write(state.Time, state.Step, e.Kind(), numbers(e.Parents), numbers(e.Children), real(e.At), imag(e.At)) // Flush has the error
	}
	if err = errors.Join(table.Flush(), file.Sync()); err == nil {
		f.events, err = file.Stat()
	}
	return errors.Join(err, file.Close())
}
