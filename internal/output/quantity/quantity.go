// Package quantity defines each number that a run records: its path in a snapshot, its columns in
// the report, and how it is computed over all ranks. A new one is an entry in [System], [PerSolid] or [PerDrop].
package quantity

import (
	"path"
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
	name       func(int) string // of a group, which the report gives as text

	// These point to a value, which is saved from there and put back there when a run is resumed.
	inState func(*model.State) any
	inDrop  func(*Drop) any
	// These compute a value. The first is called on every rank, and may reduce over the drops.
	of     func(*system) any
	ofDrop func(*Drop) any
}

// A kind is what one row holds. The zero value is a real number.
type kind int

const (
	count kind = iota + 1
	vector
	tensor
)

func (q *Quantity) suffixes() []string {
	switch q.kind {
	case vector:
		return []string{"_x", "_y"}
	case tensor:
		return []string{"_xx", "_xy", "_yx", "_yy"}
	}
	return []string{""}
}

// Width returns how many numbers make a row.
func (q *Quantity) Width() int { return len(q.suffixes()) }

// Shape returns the shape of a row.
func (q *Quantity) Shape() []int { return []int{2, 2}[:q.Width()/2] }

// Stored returns the numbers in the type that a file has them in: []int for a count, or else []float64.
func (q *Quantity) Stored() any {
	if q.kind != count {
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

// Columns returns the report's names for the components, with a tag, or nil if the report leaves the quantity out.
func (q *Quantity) Columns(tag string) (names []string) {
	if q.unreported {
		return nil
	}
	for component := range q.Width() {
		names = append(names, q.column(component, tag))
	}
	return names
}

// IsCount reports whether the numbers are whole.
func (q *Quantity) IsCount() bool { return q.kind == count }

// IsGroup reports whether the numbers stand for groups, which the report gives by name.
func (q *Quantity) IsGroup() bool { return q.name != nil }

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
			cell := Cell{q.column(i, tag), number}
			if q.kind == count {
				cell.Value = int(number)
			}
			if q.name != nil {
				cell.Value = q.name(int(number))
			}
			cells = append(cells, cell)
		}
	}
	return cells
}

// Summary is what is recorded of a state, apart from its single drops.
type Summary struct {
	System, PerSolid    Table
	Channel, Surfactant bool
	Sheared, Unbounded  bool
	StopReason          string
	firstSolid          int // the number of the solid in the first row of PerSolid

	// These repeat the few of System that the program itself goes by. [Summary.Fill] sets them.
	Time, Capillary                              float64
	Step, DropCount, DropPoints                  int
	ParticleCount, ParticlePoints, OutlinePoints int
	Strain                                       float64
	Box, BoxCorner                               [2]float64
	DropStress                                   [2][2]float64
}

// Cells returns the system's row of the report.
func (s *Summary) Cells() []Cell {
	cells := s.System.Cells(0)
	for _, d := range Differences() {
		numbers := s.System.Numbers(d.Path)
		cells = append(cells, Cell{d.Column, numbers[d.Components[0]] - numbers[d.Components[1]]})
	}
	for k := range s.PerSolid.Rows() {
		cells = s.PerSolid.appendCells(cells, k, "_"+strconv.Itoa(s.firstSolid+k))
	}
	return append(cells, Cell{"stop_reason", s.StopReason})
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

// Drop returns the part of a drop that a row of [PerDrop] holds.
func (t Table) Drop(row int) model.Drop {
	var d Drop
	for _, q := range t {
		if q.inDrop != nil {
			assign(q.inDrop(&d), q.row(row))
		}
	}
	return d.Drop
}
