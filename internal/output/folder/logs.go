package folder

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"

	"dropflow/internal/output/runlog"
	"dropflow/internal/output/snapshotfile"
)

func logFormats() []runlog.Format { return []runlog.Format{runlog.Steps(), runlog.Events()} }

// CutLogs ends the tables of steps and of events at a state of the run, whose own rows stay. A writer from
// [Folder.AppendSteps] must be closed before, and opened again after. That state's events must not be added again.
func (f *Folder) CutLogs(to runlog.Mark, warn func(string)) error {
	return f.cutLogs(runlog.Span{Last: &to}, warn)
}

func (f *Folder) cutLogs(span runlog.Span, warn func(string)) (err error) {
	for _, format := range logFormats() {
		err = errors.Join(err, f.cutLog(format, span, warn))
	}
	f.events = nil
	return err
}

// cutLog warns of what is amiss with a log, and keeps a copy of one that loses more than its later rows.
func (f *Folder) cutLog(format runlog.Format, span runlog.Span, warn func(string)) error {
	log, err := runlog.Scan(f.File(format.Name), format, span)
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, runlog.ErrNotTable) { // whoever is to write the log speaks of these
		return nil
	} else if err != nil {
		return err
	}
	name := f.unusedName(damagedLogPrefix(format) + "%d.csv")
	if err := log.CheckOwner(); err != nil {
		warn(fmt.Sprintf("%v; it is now %s, and a new one takes the later rows", err, f.File(name)))
		return os.Rename(log.Path, f.File(name))
	}
	for _, warning := range log.Warnings() {
		warn(warning)
	}
	if log.IsDamaged() {
		if err := f.copy(format.Name, name); err != nil {
			return err
		}
		warn(fmt.Sprintf("%s keeps its good rows, and the file as it was is %s", log.Path, f.File(name)))
	}
	return log.CutBack(Replace)
}

func damagedLogPrefix(format runlog.Format) string {
	return damagedPrefix + strings.TrimSuffix(format.Name, ".csv") + "_"
}

// spanUpTo returns what the snapshots that lead up to a saved file say of the logs, once they have been indexed.
func (f *Folder) spanUpTo(from *Saved) runlog.Span {
	// A run that dropflow 0.1.0 began has no rows for its start.
	if f.run != "" {
		for _, entry := range f.index {
			if first, err := snapshotfile.Open(f.File(entry.Name)); err == nil && first.Close() == nil {
				return runlog.SpanOf(&first.Summary, &from.Summary)
			}
		}
	}
	return runlog.SpanOf(nil, &from.Summary)
}

// WarnOfLostLog warns if a run that goes on from one of the folder's saved files will have to begin a log anew.
func (f *Folder) WarnOfLostLog(name string, from *Saved, warn func(string)) {
	if from != nil && from.Run != "" && f.Has(from) && !exists(f.File(name)) {
		warn(fmt.Sprintf("%s is missing, so its rows up to t = %.8g (step %d) are lost; a new one takes the later rows", f.File(name), from.Time, from.Step))
	}
}

// MendLog makes a log fit to be added to again, after something else has changed it while the run was at a state.
func (f *Folder) MendLog(format runlog.Format, at runlog.Mark, warn func(string)) error {
	if err := f.Check(); err != nil { // the change may be that another run has taken the folder
		return err
	}
	warn(fmt.Sprintf("%s was changed or removed while the run was writing it, so it may lack rows up to t = %.8g (step %d)", f.File(format.Name), at.Time, at.Step))
	return f.cutLog(format, runlog.Span{Last: &at}, warn)
}

// removeLogs leaves alone a user's file that has the name of a log.
func (f *Folder) removeLogs() error {
	for _, format := range logFormats() {
		_, err := runlog.Scan(f.File(format.Name), format, runlog.Span{})
		if err == nil {
			err = f.remove(format.Name)
		}
		if err != nil && !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, runlog.ErrNotTable) {
			return err
		}
	}
	return nil
}

// copyLogs gives the snapshots that are set aside their logs.
func (f *Folder) copyLogs(aside string) error {
	for _, format := range logFormats() {
		if err := f.copy(format.Name, aside+format.Name); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

func (f *Folder) copy(name, to string) error {
	file, err := os.Open(f.File(name))
	if err != nil {
		return err
	}
	return errors.Join(Replace(f.File(to), file), file.Close())
}
