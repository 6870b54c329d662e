// Package quantity defines each number that a run records: its path in a snapshot, its columns in
// the report, and how it is computed over all ranks. A new one is an entry in [System], [PerSolid], [PerDrop] or [PerParticle].
package quantity

import (
	"encoding/json"
	"path"
	"reflect"
	"strconv"

	"dropflow/internal/model"
)

// A Quantity is a definition and, once it has been measured or read, its values.
type Quantity struct {
	Path string
	// IfAbsent gives the value of each row where a snapshot is too old to have it. If it is nil, all snapshots must.
	IfAbsent func(row int) float64
	Numbers  []float64 // row after row

	kind       kind
	columns    []string // nil for the path's last part, with a suffix for each component
	unreported bool
	groups     []string // their names, for a quantity of that kind

	// These point to a value, which is saved from there and put back there when a run is resumed.
	inState func(*model.State) any
	inDrop  func(*Drop) any
	// of computes a value of the system. It is called on every rank, and may reduce over the drops.
	of func(*system) any
}

// A kind is what one row holds. The zero value is a real number.
type kind int

const (
	count kind = iota + 1
	group      // a number that the report gives as a name; −1 for none
	vector
	tensor
	stresses // the list of [model.State.Stresses]
)

func (q *Quantity) suffixes() []string {
	switch q.kind {
	case vector:
		return []string{"_x", "_y"}
	case tensor:
		return []string{"_xx", "_xy", "_yx", "_yy"}
	case stresses:
		return make([]string, len(model.State{}.Stresses)*len(model.State{}.Stresses[0]))
	}
	return []string{""}
}

// Width returns how many numbers make a row.
func (q *Quantity) Width() int { return len(q.suffixes()) }

// Shape returns the shape of a row.
func (q *Quantity) Shape() []int {
	if q.kind == stresses {
		return []int{q.Width()}
	}
	return []int{2, 2}[:q.Width()/2]
}

// Stored returns the numbers in the type that a file has them in: []int for a count or a group, or else []float64.
func (q *Quantity) Stored() any {
	if q.kind != count && q.kind != group {
		return q.Numbers
	}
	var counts []int
	assign(&counts, q.Numbers)
	return counts
}

// column returns the report's name for a component. The tag tells one solid's columns from another's.
func (q *Quantity) column(component int, tag string) string {
	if q.columns != nil {
		return q.columns[component] + tag
	}
	return path.Base(q.Path) + tag + q.suffixes()[component]
}

// value returns a number as the report has it.
func (q *Quantity) value(number float64) any {
	switch whole := int(number); {
	case q.kind == count:
		return whole
	case q.kind != group:
		return number
	case whole >= 0 && whole < len(q.groups):
		return q.groups[whole]
	}
	return ""
}

func (q *Quantity) row(k int) []float64 { return q.Numbers[k*q.Width():][:q.Width()] }

// A Table is quantities with the same number of rows.
type Table []Quantity

// Rows returns that number.
func (t Table) Rows() int { return len(t[0].Numbers) / t[0].Width() }

// Numbers returns those of the quantity with a path, or nil if the table lacks it.
func (t Table) Numbers(path string) []float64 {
	for _, q := range t {
		if q.Path == path {
			return q.Numbers
		}
	}
	return nil
}

// A Cell holds a float64 for a quantity, an int for a count or a number, or a string.
type Cell struct {
	Name  string
	Value any
}

// Cells returns the report's columns for one row.
func (t Table) Cells(row int) []Cell { return t.appendCells(nil, row, "") }

func (t Table) appendCells(cells []Cell, row int, tag string) []Cell {
	for _, q := range t {
		if q.unreported {
			continue
		}
		for i, number := range q.row(row) {
			cells = append(cells, Cell{q.column(i, tag), q.value(number)})
		}
	}
	return cells
}

// Add appends a body's row to the quantities of its kind.
func (t Table) Add(d *Drop) {
	for i := range t {
		t[i].Numbers = flatten(t[i].Numbers, reflect.ValueOf(t[i].inDrop(d)))
	}
}

// Restore undoes [Table.Add].
func (t Table) Restore(d *Drop, row int) {
	for _, q := range t {
		assign(q.inDrop(d), q.row(row))
	}
}

// Summary is what is recorded of a state, apart from its single drops.
type Summary struct {
	System, PerSolid Table
	Domain           model.DomainKind
	Surfactant       bool
	StopReason       string
	firstSolid       int // the number of the solid in the first row of PerSolid

	// These repeat the little that the program itself goes by. [Summary.Fill] sets them.
	Channel        bool       `saved:"channel"`
	Sheared        bool       `saved:"sheared"`
	Unbounded      bool       `saved:"unbounded"`
	Time           float64    `saved:"/time"`
	Step           int        `saved:"/step"`
	Capillary      float64    `saved:"/capillary"`
	Strain         float64    `saved:"/strain"`
	Box            [2]float64 `saved:"/box"`
	BoxCorner      [2]float64 `saved:"/box_corner"`
	DropCount      int        `saved:"/drop_count"`
	DropPoints     int        `saved:"/drop_points"`
	ParticleCount  int        `saved:"/particle_count"`
	ParticlePoints int        `saved:"/particle_points"`
	OutlinePoints  int        `saved:"/restart/outline_points"`
}

// Cells returns the system's row of the report.
func (s *Summary) Cells() []Cell {
	stress := s.System.Numbers("/drop_stress")
	cells := append(s.System.Cells(0), Cell{"normal_stress_difference", stress[0] - stress[3]})
	for k := range s.PerSolid.Rows() {
		cells = s.PerSolid.appendCells(cells, k, "_"+strconv.Itoa(s.firstSolid+k))
	}
	return append(cells, Cell{"stop_reason", s.StopReason})
}

// A source is an attribute or a dataset, and the report's columns that are made of it.
type source struct {
	Path    string   `json:"path"`
	Columns []string `json:"columns"`
}

func (t Table) sources(tag string) (sources []source) {
	for _, q := range t {
		s := source{Path: q.Path}
		for component := range q.Width() {
			s.Columns = append(s.Columns, q.column(component, tag))
		}
		if !q.unreported {
			sources = append(sources, s)
		}
	}
	return sources
}

// Columns returns, as JSON, where a snapshot has the report's columns. So Python makes its tables without the program.
func (s *Summary) Columns(perDrop Table) string {
	text, _ := json.Marshal(map[string][]source{ // it cannot fail on strings
		"system": s.System.sources(""), "solids": s.PerSolid.sources("_{solid}"), "drops": perDrop.sources(""),
	})
	return string(text)
}

// State returns the part of a state that the summary holds.
func (s *Summary) State() (state model.State) {
	for _, table := range []Table{s.System, s.PerSolid} {
		for _, q := range table {
			if q.inState != nil {
				assign(q.inState(&state), q.Numbers)
			}
		}
	}
	return state
}
