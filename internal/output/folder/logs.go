package folder

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"regexp"
	"strings"
	"time"

	"dropflow/internal/model"
	"dropflow/internal/output/naming"
	"dropflow/internal/output/quantity"
	"dropflow/internal/output/runlog"
	"dropflow/internal/output/snapshotfile"
)

// damagedLog matches the names under which damaged logs are kept.
var damagedLog = regexp.MustCompile(`^` + damagedPrefix + `(steps|events)_\d+\.csv$`)

// cutLogs ends the tables of steps and of events at the span's last state, whose own rows stay. That state's events must not be added again.
func (f *Folder) cutLogs(span runlog.Span) error {
	f.reached = *span.Last
	return errors.Join(f.CloseLogs(), f.cutLog(runlog.Steps(), span), f.cutLog(runlog.Events(), span))
}

// cutLog warns of what is amiss with a log, and keeps a copy of one that loses more than its later rows.
func (f *Folder) cutLog(format runlog.Format, span runlog.Span) error {
	log, err := runlog.Scan(f.File(format.Name), format, span)
	name := f.unusedName(damagedPrefix + strings.TrimSuffix(format.Name, ".csv") + "_%d.csv")
	switch {
	case errors.Is(err, runlog.ErrOtherRun):
		f.Warn(fmt.Sprintf("%v; it is now %s, and a new one takes the later rows", err, f.File(name)))
		return os.Rename(f.File(format.Name), f.File(name))
	case errors.Is(err, fs.ErrNotExist) || errors.Is(err, runlog.ErrNotTable): // whoever is to write the log speaks of these
		return nil
	case err != nil:
		return err
	}
	for _, warning := range log.Warnings() {
		f.Warn(warning)
	}
	if log.IsDamaged() {
		if err := f.copy(format.Name, name); err != nil {
			return err
		}
		f.Warn(fmt.Sprintf("%s keeps its good rows, and the file as it was is %s", log.Path, f.File(name)))
	}
	return log.CutBack(Replace)
}

// spanUpTo returns what the snapshots that lead up to a saved file say of the logs, once they have been indexed.
func (f *Folder) spanUpTo(from *Saved) runlog.Span {
	// A run without an ID began without logs, and so has no rows for its start.
	if f.Run != "" {
		for _, entry := range f.index {
			if first, err := snapshotfile.Head(f.File(entry.Name)); err == nil {
				return runlog.SpanOf(&first.Summary, &from.Summary)
			}
		}
	}
	return runlog.SpanOf(nil, &from.Summary)
}

// WarnOfLostLog warns if a run that goes on from one of the folder's saved files will have to begin a log anew.
func (f *Folder) WarnOfLostLog(name string, from *Saved) {
	if from != nil && from.Run != "" && f.Has(from) && !exists(f.File(name)) {
		f.Warn(fmt.Sprintf("%s is missing, so its rows up to t = %.8g (step %d) are lost; a new one takes the later rows", f.File(name), from.Time, from.Step))
	}
}

// removeLogs leaves alone a user's file that has the name of a log.
func (f *Folder) removeLogs() error {
	for _, format := range []runlog.Format{runlog.Steps(), runlog.Events()} {
		_, err := runlog.Scan(f.File(format.Name), format, runlog.Span{})
		if err == nil {
			err = f.remove(format.Name)
		}
		if unlessMissing(err) != nil && !errors.Is(err, runlog.ErrNotTable) {
			return err
		}
	}
	return nil
}

func (f *Folder) copy(name, to string) error {
	return withFile(f.File(name), func(file *os.File) error { return Replace(f.File(to), file) })
}

// checkInterval is how long a log is written without a look at the lock. A run that has been
// suspended may have lost its folder to another, which goes on with the same file.
const checkInterval = time.Second

// AddStep appends a state's row to the table of steps. If a user's file has its name, that is left alone, with a warning.
func (f *Folder) AddStep(state *model.State, row []quantity.Cell) error {
	f.row = row
	table, err := f.writer(runlog.Steps(), f.reached)
	f.reached = runlog.MarkOf(*state)
	switch {
	case table != nil:
		return table.AddStep(state.Step, row)
	case errors.Is(err, runlog.ErrNotTable):
		f.Warn(fmt.Sprintf("%v. It is left alone, so this run keeps no such table, and its means will be over its snapshots", err))
		return nil
	}
	return err
}

// Conclude notes in the table of steps why the run ended at a step.
func (f *Folder) Conclude(step int, reason string) error {
	table, err := f.writer(runlog.Steps(), f.reached)
	switch {
	case table != nil:
		return table.Conclude(step, reason)
	case errors.Is(err, runlog.ErrNotTable): // AddStep has warned of that
		return nil
	}
	return err
}

// CheckEvents refuses a folder in which a user's file is in the way of the table of events.
func (f *Folder) CheckEvents() error {
	_, err := runlog.Scan(f.File(naming.Events), runlog.Events(), runlog.Span{})
	if errors.Is(err, runlog.ErrNotTable) {
		return fmt.Errorf("%s is not a table that dropflow wrote, and this run needs its name; rename it, or choose another folder", f.File(naming.Events))
	}
	return unlessMissing(err)
}

// AddEvents appends those of a state to their table. They are on disk when it returns, and so before any snapshot that has their drops.
func (f *Folder) AddEvents(state *model.State) error {
	before := runlog.MarkOf(*state)
	for _, e := range state.Events {
		before.NextID -= len(e.Children)
	}
	table, err := f.writer(runlog.Events(), before)
	if table == nil {
		return cmp.Or(f.CheckEvents(), err)
	}
	return table.AddEvents(state)
}

// writer returns that of a log, which it opens or creates at its first use. If something
// else has changed the log, it is first mended and cut back to a mark. A log that has failed to open stays nil.
func (f *Folder) writer(format runlog.Format, at runlog.Mark) (w *runlog.Writer, err error) {
	w, opened := f.writers[format.Name]
	changed := w != nil && !w.IsUntouched()
	if changed || time.Since(f.checked) >= checkInterval { // the change may be that another run has taken the folder
		if err := f.Check(); err != nil {
			return nil, err
		}
		f.checked = time.Now()
	}
	if changed {
		f.Warn(fmt.Sprintf("%s was changed or removed while the run was writing it, so it may lack rows up to t = %.8g (step %d)", f.File(format.Name), at.Time, at.Step))
		delete(f.writers, format.Name)
		if err := errors.Join(w.Close(), f.cutLog(format, runlog.Span{Last: &at})); err != nil {
			return nil, err
		}
	}
	if changed || !opened {
		w, err = runlog.Append(f.File(format.Name), format, f.row)
		f.writers[format.Name] = w
	}
	return w, err
}

// CloseLogs closes those that have been added to.
func (f *Folder) CloseLogs() (err error) {
	for _, w := range f.writers {
		if w != nil {
			err = errors.Join(err, w.Close())
		}
	}
	clear(f.writers)
	return err
}
