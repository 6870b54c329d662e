// Package report turns a run, a sweep or a snapshot into rows of named numbers.
// docs/analysis.md defines the columns, and the Python package gives the same ones.
package report

import "dropflow/internal/output/quantity"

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
