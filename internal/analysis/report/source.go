package report

import (
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"dropflow/internal/output/folder"
	"dropflow/internal/output/naming"
	"dropflow/internal/output/quantity"
	"dropflow/internal/output/snapshotfile"
)

// Source is a snapshot, a run's folder or a sweep's folder. A run may be going on.
type Source struct {
	Path      string
	Snapshots []string            // in order of step; none for a sweep
	Cases     []Row               // a sweep's: the case's folder, then the value of each swept key
	run       *snapshotfile.RunID // that of the folder; nil for a single snapshot
	warn      func(error)
	named     map[string]bool // the snapshots that warn has been told of
}

// Open looks at what path holds. Warn hears of each snapshot or case that is skipped later.
func Open(path string, warn func(error)) (*Source, error) {
	if filepath.Base(path) == naming.Index {
		path = filepath.Dir(path)
	}
	s := &Source{Path: path, Snapshots: []string{path}, warn: warn, named: map[string]bool{}}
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

// FirstCase returns the folder of a sweep's first case.
func (s *Source) FirstCase() string { return s.caseFolder(s.Cases[0]) }

func (s *Source) caseFolder(settings Row) string {
	return filepath.Join(s.Path, fmt.Sprint(settings[0].Value))
}

func readCases(path string) ([]Row, error) {
	records, err := folder.ReadCases(path)
	if err != nil {
		return nil, err
	}
	cases := make([]Row, len(records)-1)
	for k, record := range records[1:] {
		for i, value := range record {
			cases[k] = append(cases[k], quantity.Cell{Name: records[0][i], Value: value})
		}
	}
	return cases, nil
}

// Read yields what read makes of each of the given snapshots, skipping those that are damaged
// or of another run.
func Read[T any](s *Source, paths iter.Seq2[int, string], read func(path string, f *snapshotfile.File) (T, error)) iter.Seq[T] {
	return func(yield func(T) bool) {
		for _, path := range paths {
			value, err := readOne(s, path, read)
			if err == nil && !yield(value) {
				return
			}
			if err != nil && !s.named[path] {
				s.named[path] = true
				s.warn(fmt.Errorf("skipping %w", err))
			}
		}
	}
}

func readOne[T any](s *Source, path string, read func(string, *snapshotfile.File) (T, error)) (value T, err error) {
	f, err := snapshotfile.Open(path)
	if err != nil {
		return value, err
	}
	if s.run != nil {
		err = s.run.Check(path, f.Run)
	}
	if err == nil {
		value, err = read(path, f)
	}
	return value, errors.Join(err, f.Close())
}

// Query chooses the rows of a report.
type Query struct {
	Drops     bool     // a row for each drop, in place of one for the system
	Particles bool     // a row for each rigid particle, likewise
	After     *float64 // if not nil, means over the time from this on, in place of each snapshot or the last
}

// Rows yields the report, holding one snapshot of a run at a time. The rows of a run all have the
// same columns, and so do those of a sweep.
func (s *Source) Rows(q Query) iter.Seq[Row] {
	switch {
	case s.Cases != nil:
		return slices.Values(aligned(s.sweepRows(q)))
	case q.After != nil:
		return slices.Values(s.outcome(q))
	}
	return func(yield func(Row) bool) {
		for m := range Read(s, slices.All(s.Snapshots), q.read) {
			for _, row := range m.rows {
				if !yield(row) {
					return
				}
			}
		}
	}
}

// A moment is the rows of one snapshot.
type moment struct {
	time       float64
	stopReason string
	rows       []Row
}

func (q Query) read(_ string, f *snapshotfile.File) (moment, error) {
	m := moment{time: f.Time, stopReason: f.StopReason}
	if !q.Drops && !q.Particles {
		m.rows = []Row{f.Cells()}
		return m, nil
	}
	read := f.Drops
	if q.Particles {
		read = f.Particles
	}
	bodies, err := read()
	for k := range bodies.Rows() {
		m.rows = append(m.rows, append(Row{{Name: "time", Value: f.Time}, {Name: "step", Value: f.Step}}, bodies.Cells(k)...))
	}
	return m, err
}

// outcome returns a run's last rows, or their means.
func (s *Source) outcome(q Query) []Row {
	if q.After == nil {
		for m := range Read(s, slices.Backward(s.Snapshots), q.read) {
			return m.rows
		}
		return nil
	}
	rows, err := meanAfter(*q.After, Read(s, slices.All(s.Snapshots), q.read))
	if err != nil {
		s.warn(fmt.Errorf("%s: %w", s.Path, err))
	}
	return rows
}

// sweepRows keeps a row, without numbers, for a case that has not started.
func (s *Source) sweepRows(q Query) (rows []Row) {
	for _, settings := range s.Cases {
		var results []Row
		if run, err := Open(s.caseFolder(settings), s.warn); err != nil {
			s.warn(err)
		} else {
			results = run.outcome(q)
		}
		if results == nil {
			results = []Row{nil}
		}
		for _, result := range results {
			rows = append(rows, slices.Concat(settings, result))
		}
	}
	return rows
}

// aligned gives every row the columns of all.
func aligned(rows []Row) []Row {
	var blank Row
	position := map[string]int{}
	for _, row := range rows {
		for _, cell := range row {
			if _, known := position[cell.Name]; !known {
				position[cell.Name], blank = len(blank), append(blank, quantity.Cell{Name: cell.Name})
			}
		}
	}
	for k, row := range rows {
		rows[k] = slices.Clone(blank)
		for _, cell := range row {
			rows[k][position[cell.Name]] = cell
		}
	}
	return rows
}
