package folder

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"dropflow/internal/output/naming"
	"dropflow/internal/output/runlog"
	"dropflow/internal/output/snapshotfile"
)

const damagedPrefix = "damaged_"

// Saved is a snapshot or checkpoint that has been found whole.
type Saved struct {
	*snapshotfile.File // which is closed again
	Job                []byte
}

// Inspect checks all of a snapshot.
func Inspect(path string) (*Saved, error) {
	return snapshotfile.Read(path, func(file *snapshotfile.File) (*Saved, error) {
		job, err := file.Job()
		if err != nil {
			return nil, err
		}
		return &Saved{file, job}, nil
	})
}

// Newest returns the newest whole snapshot or checkpoint in a folder, or nil, and warns of each
// damaged one or stranger that it passes over. It changes nothing.
func Newest(path string, warn func(string)) (*Saved, error) {
	files, err := naming.List(path)
	run := snapshotfile.FolderRun(path)
	for _, file := range slices.Backward(files) {
		saved, err := Inspect(filepath.Join(path, file.Name()))
		if err == nil {
			err = run.Check(saved.Path, saved.Run)
		}
		if !errors.Is(err, snapshotfile.ErrDamaged) && !errors.Is(err, snapshotfile.ErrStranger) {
			return saved, err
		}
		warn(fmt.Sprintf("%v; passing over it", err))
	}
	return nil, err
}

// Has reports whether a saved file is one of the folder's own.
func (f *Folder) Has(saved *Saved) bool {
	return f.HasSnapshot(saved) || SameFile(saved.Path, f.File(naming.Checkpoints.Name(saved.Step)))
}

// HasSnapshot is like Has, but false for a checkpoint.
func (f *Folder) HasSnapshot(saved *Saved) bool {
	return SameFile(saved.Path, f.File(naming.Snapshots.Name(saved.Step)))
}

// SameFile reports whether two paths lead to one file or folder.
func SameFile(a, b string) bool {
	first, err := os.Stat(a)
	second, otherErr := os.Stat(b)
	return err == nil && otherErr == nil && os.SameFile(first, second)
}

// Rewind makes the folder ready to go on from a saved file, or from the start if that is nil. Later
// files and strangers move to a new folder within it, or are renamed if damaged, and the index and the logs are made true.
func (f *Folder) Rewind(from *Saved) error {
	later, damaged, err := f.sortOut(from)
	if err == nil && HoldsRun(f.path) {
		err = f.writeIndex()
	}
	if err == nil && len(later) > 0 {
		err = f.setAside(later)
	}
	if err != nil {
		return err
	}
	if from == nil {
		err = f.removeLogs()
	} else {
		err = f.cutLogs(f.spanUpTo(from))
	}
	return errors.Join(err, f.move(damaged, damagedPrefix), f.removeAll(isUnfinished))
}

// sortOut indexes the snapshots that lead up to a saved file, and returns the files that must go.
func (f *Folder) sortOut(from *Saved) (later, damaged []string, err error) {
	files, err := naming.List(f.path)
	times := map[string]float64{}
	for _, e := range naming.ReadIndex(f.path).Files {
		times[e.Name] = e.Time
	}
	f.index = nil
	for _, file := range files {
		name := file.Name()
		time, indexed := times[name]
		isFrom := from != nil && file.Step == from.Step && (f.HasSnapshot(from) || SameFile(from.Path, f.File(name)))
		isLater := !isFrom && (from == nil || file.Step >= from.Step)
		if !indexed || isLater {
			saved, err := Inspect(f.File(name))
			switch {
			case errors.Is(err, snapshotfile.ErrDamaged):
				damaged = append(damaged, name)
				continue
			case err != nil:
				return nil, nil, err
			}
			time, isLater = saved.Time, isLater || saved.Run != f.Run
		}
		if isLater || !isFrom && time >= from.Time {
			later = append(later, name)
		} else if file.Series == naming.Snapshots {
			f.index = append(f.index, naming.Entry{Name: name, Time: time})
		}
	}
	return later, damaged, err
}

// setAside moves saved files to a new folder, which gets copies of the logs too.
func (f *Folder) setAside(names []string) error {
	aside := f.unusedName("set_aside_%d/")
	f.Warn(fmt.Sprintf("setting aside what was saved later or by another run, from %s on, in %s", names[0], f.File(aside)))
	if err := os.Mkdir(f.File(aside), 0o777); err != nil {
		return err
	}
	keep := func(log string) error { return unlessMissing(f.copy(log, aside+log)) }
	return errors.Join(keep(naming.Steps), keep(naming.Events), f.move(names, aside))
}

// move puts a prefix on the names of files, the last first, so that those left have no gap.
func (f *Folder) move(names []string, prefix string) error {
	for _, name := range slices.Backward(names) {
		if err := os.Rename(f.File(name), f.File(prefix+name)); err != nil {
			return err
		}
	}
	return nil
}

// GoBack removes all that a run under way has saved after one of its states. Nothing else may be writing to the folder.
func (f *Folder) GoBack(to runlog.Mark) error {
	isLater := func(name string) bool {
		file, isSaved := naming.Parse(name)
		return isSaved && file.Step > to.Step
	}
	f.index = slices.DeleteFunc(f.index, func(e naming.Entry) bool { return isLater(e.Name) })
	if err := f.writeIndex(); err != nil {
		return err
	}
	return errors.Join(f.removeAll(isLater), f.cutLogs(runlog.Span{Last: &to}))
}
