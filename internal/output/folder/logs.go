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

// cutLogs ends the tables of steps and of events at the span's last state, whose own rows stay. That state's events must not be added again.
func (f *Folder) cutLogs(span runlog.Span) error {
	f.reached = *span.Last
	return errors.Join(f.CloseLogs(), f.cutLog(runlog.Steps(), span), f.cutLog(runlog.Events(), span))
}

// cutLog warns of what is amiss with a log, and keeps a copy of one that loses more than its later rows.
func (f *Folder) cutLog(format runlog.Format, span runlog.Span) error {
	log, err := runlog.Scan(f.File(format.Name), format, span)
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, runlog.ErrNotTable) { // whoever is to write the log speaks of these
		return nil
	} else if err != nil {
		return err
	}
	name := f.unusedName(damagedLogPrefix(format) + "%d.csv")
	if err := log.CheckOwner(); err != nil {
		f.Warn(fmt.Sprintf("%v; it is now %s, and a new one takes the later rows", err, f.File(name)))
		return os.Rename(log.Path, f.File(name))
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

func damagedLogPrefix(format runlog.Format) string {
	return damagedPrefix + strings.TrimSuffix(format.Name, ".csv") + "_"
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
	return withFile(f.File(name), func(file *os.File) error { return Replace(f.File(to), file) })
}
