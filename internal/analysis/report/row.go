// Package report turns a run, a sweep or a snapshot into rows of named numbers.
// docs/analysis.md defines the columns, and the Python package gets them from here.
package report

import (
	"math"

	"dropflow/internal/output/quantity"
)

// Row is one line of a report.
type Row []quantity.Cell

// Get returns the value in a column, or nil if the row has none.
func (r Row) Get(name string) any {
	for _, cell := range r {
		if cell.Name == name {
			return cell.Value
		}
	}
	return nil
}

// Names returns the row's columns.
func (r Row) Names() []string {
	names := make([]string, len(r))
	for i, cell := range r {
		names[i] = cell.Name
	}
	return names
}

// OrEmpty returns the value of a quantity's cell, which is nil if the quantity could not be found.
func OrEmpty(value float64) any {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return nil
	}
	return value
}

func measured(name string, value float64) quantity.Cell {
	return quantity.Cell{Name: name, Value: OrEmpty(value)}
}

// isAveraged reports whether a cell has a mean over time. The time, counts and text keep their last values.
func isAveraged(cell quantity.Cell) bool {
	_, isReal := cell.Value.(float64)
	return isReal && cell.Name != "time"
}

// Number returns the number that is a cell's value, or NaN.
func Number(value any) float64 {
	switch v := value.(type) {
	case float64:
		return v
	case int:
		return float64(v)
	}
	return math.NaN()
}

// byGroup returns the name of a column, and then its name for each group.
func byGroup(name string, groups []string) []string {
	names := []string{name}
	for _, group := range groups {
		names = append(names, name+"_"+group)
	}
	return names
}
