package sweep

import (
	"errors"
	"fmt"
	"io/fs"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"dropflow/internal/output/folder"
	"dropflow/jobs"
)

// A caseTable is cases.csv: a header, and then the name of each case's folder and its values.
type caseTable struct {
	rows     [][]string
	names    []string // of this sweep's cases, in its order
	replaced []string // of the cases that are being overwritten
}

// tabulate returns what the folder's table should become. A sweep that resumes keeps the rows that
// are there, and adds those for new values.
func (s *Sweep) tabulate(o jobs.Options) (*caseTable, error) {
	if o.Folder == "" {
		return nil, errors.New("the output folder has no name")
	}
	former, err := folder.ReadCases(o.Folder)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	fresh := s.extend([][]string{append([]string{folder.CaseColumn}, s.keys...)})
	switch {
	case o.ResumeFrom != "":
		return nil, errors.New("--resume-from is for one run, not a sweep")
	case folder.HoldsRun(o.Folder):
		return nil, fmt.Errorf("%s holds a single run; choose another folder for the sweep", o.Folder)
	case former == nil:
		return fresh, nil
	case o.Overwrite:
		for _, row := range former[1:] {
			fresh.replaced = append(fresh.replaced, row[0])
		}
		return fresh, nil
	case o.Resume && !slices.Equal(former[0][1:], s.keys):
		return nil, fmt.Errorf("cannot resume %s: its sweep is over %s", o.Folder, strings.Join(former[0][1:], ", "))
	case o.Resume:
		return s.extend(former), nil
	case slices.EqualFunc(former, fresh.rows, slices.Equal):
		return fresh, nil // each case's folder says whether it has run
	}
	return nil, fmt.Errorf("%s already holds a sweep; go on with --resume, or replace it with --overwrite", o.Folder)
}

func (s *Sweep) extend(rows [][]string) *caseTable {
	t := &caseTable{rows: rows}
	named, taken := map[string]string{}, map[string]bool{}
	for _, row := range rows[1:] {
		named[identity(row[1:]...)], taken[row[0]] = row[0], true
	}
	number := 0
	for _, c := range s.cases {
		name, found := named[identity(c.values...)]
		for ; !found; number++ {
			name = fmt.Sprintf("case_%03d", number)
			if found = !taken[name]; found {
				t.rows = append(t.rows, append([]string{name}, c.values...))
			}
		}
		t.names = append(t.names, name)
	}
	return t
}

// identity is the same for values that differ only in how their numbers are written: 1, 1.0, 1e0.
func identity(values ...string) string {
	values = slices.Clone(values)
	for i, value := range values {
		if number, ok := new(big.Rat).SetString(value); ok {
			values[i] = number.String()
		}
	}
	return fmt.Sprintf("%q", values)
}

// install clears the cases that are overwritten, so that none is left under another's values, and
// writes the table.
func (t *caseTable) install(path string) error {
	for _, name := range t.replaced {
		held, err := folder.Claim(filepath.Join(path, name))
		if err != nil {
			return err
		}
		err = held.Clear()
		held.Release()
		if err != nil {
			return err
		}
		_ = os.Remove(filepath.Join(path, name)) // unless the user has files there
	}
	return folder.WriteCases(path, t.rows)
}
