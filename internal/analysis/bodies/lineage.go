package bodies

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"dropflow/internal/output/naming"
)

// A Lineage says which drops came from which, by breakup and coalescence.
type Lineage struct{ parents, children map[int][]int }

// ReadLineage reads the events of the run in a folder, which need have none.
func ReadLineage(folder string) (Lineage, error) {
	path := filepath.Join(folder, naming.Events)
	l := Lineage{map[int][]int{}, map[int][]int{}}
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return l, nil
	} else if err != nil {
		return l, err
	}
	text := string(data)
	if !strings.HasPrefix(text, "time,step,kind,") { // a run without events may have a user's file of that name
		return l, nil
	}
	rows, err := csv.NewReader(strings.NewReader(text[:strings.LastIndexByte(text, '\n')+1])).ReadAll() // the run may be adding a line
	if err != nil {
		return l, fmt.Errorf("%s: %w", path, err)
	}
	for line := 1; line < len(rows); line++ {
		parents, err1 := numbersIn(rows[0], rows[line], "parents")
		children, err2 := numbersIn(rows[0], rows[line], "children")
		if err := errors.Join(err1, err2); err != nil {
			return l, fmt.Errorf("%s:%d: %w", path, line+1, err)
		}
		for _, parent := range parents {
			l.children[parent] = children
		}
		for _, child := range children {
			l.parents[child] = parents
		}
	}
	return l, nil
}

func numbersIn(header, row []string, column string) (numbers []int, err error) {
	i := slices.Index(header, column)
	if i < 0 {
		return nil, fmt.Errorf("there is no column %s", column)
	}
	for word := range strings.FieldsSeq(row[i]) {
		number, err := strconv.Atoi(word)
		if err != nil {
			return nil, fmt.Errorf("%q is not the number of a drop", word)
		}
		numbers = append(numbers, number)
	}
	return numbers, nil
}

// Find returns the body that stands for an ID among those of one time: that body itself or, for a drop that is gone,
// the larger child of each event since; or, for one yet to come, the larger parent of each event until then.
func (l Lineage) Find(id ID, all []Body) (Body, bool) {
	present := make(map[int]*Body, len(all))
	for k := range all {
		if all[k].Rigid == id.Rigid {
			present[all[k].Number] = &all[k]
		}
	}
	if id.Rigid {
		l = Lineage{}
	}
	for _, kin := range []map[int][]int{l.children, l.parents} {
		search := kinSearch{kin, present, map[int]branch{}}
		if found := search.from(id.Number); found.heir != nil {
			return *found.heir, true
		}
	}
	return Body{}, false
}

// A kinSearch goes one way through the events, to the drops that are present.
type kinSearch struct {
	kin     map[int][]int
	present map[int]*Body
	known   map[int]branch
}

// A branch is all that a drop leads to. Its area stays the same through later breakups, so the choice of an heir does too.
type branch struct {
	area float64
	heir *Body
}

func (s kinSearch) from(number int) (whole branch) {
	if body := s.present[number]; body != nil {
		return branch{body.Area, body}
	}
	if known, seen := s.known[number]; seen {
		return known
	}
	s.known[number] = whole // a table that was edited may go round in a circle
	largest := 0.0
	for _, relative := range s.kin[number] {
		part := s.from(relative)
		whole.area += part.area
		if part.area > largest*(1+1e-6) { // of twins, always the first
			largest, whole.heir = part.area, part.heir
		}
	}
	s.known[number] = whole
	return whole
}
