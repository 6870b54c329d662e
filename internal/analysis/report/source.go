package report

import (
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"strings"

	"dropflow/internal/output/naming"
	"dropflow/internal/output/snapshotfile"
)

// Source is a snapshot, a run's folder or a sweep's folder. A run may be going on.
type Source struct {
	Path      string
	Snapshots []string            // in order of step; none for a sweep
	Cases     []Row               // a sweep's: the case's folder, then the value of each swept key
	run       *snapshotfile.RunID // that of the folder; nil for a single snapshot
	warn      func(error)
}

// Open looks at what path holds. Warn hears, once, of each snapshot or case that is skipped later, and of each doubt.
func Open(path string, warn func(error)) (*Source, error) {
	if filepath.Base(path) == naming.Index {
		path = filepath.Dir(path)
	}
	s := &Source{Path: path, Snapshots: []string{path}, warn: once(warn)}
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s holds no run: it does not exist", path)
	} else if err != nil {
		return nil, err
	}
	if !info.IsDir() {
		if !strings.EqualFold(filepath.Ext(path), ".hdf") {
			return nil, fmt.Errorf("%s is neither a run's folder nor a snapshot (a .hdf file)", path)
		}
		return s, nil
	}
	run := snapshotfile.FolderRun(path)
	s.run = &run
	if s.Snapshots, err = snapshotfile.List(path); err != nil || len(s.Snapshots) > 0 {
		return s, err
	}
	if s.Cases, err = readCases(path); errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s holds no run: it has no step_*.hdf, and no %s of a sweep", path, naming.Cases)
	}
	return s, err
}

// once passes on each message only the first time.
func once(warn func(error)) func(error) {
	told := map[string]bool{}
	return func(err error) {
		if !told[err.Error()] {
			told[err.Error()] = true
			warn(err)
		}
	}
}

// Read yields what read makes of each of the source's snapshots, skipping those that are damaged or of another run.
func Read[T any](s *Source, read func(*snapshotfile.File) (T, error)) iter.Seq[T] {
	return func(yield func(T) bool) {
		for _, path := range s.Snapshots {
			if value, ok := readOne(s, path, read); ok && !yield(value) {
				return
			}
		}
	}
}

// readOne warns of a snapshot that it cannot read.
func readOne[T any](s *Source, path string, read func(*snapshotfile.File) (T, error)) (T, bool) {
	value, err := snapshotfile.Read(path, func(f *snapshotfile.File) (none T, err error) {
		if s.run != nil && f.Run != *s.run {
			return none, s.run.Check(path, f.Run)
		}
		return read(f)
	})
	if err != nil {
		s.warn(fmt.Errorf("skipping %w", err))
	}
	return value, err == nil
}
