package main

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"dropflow/internal/model"
	"dropflow/internal/output/quantity"
	"dropflow/internal/output/snapshotfile"
)

// A part is some columns of a table. A snapshot takes the first of its layouts that fits.
type part []layout

// A layout fits a snapshot that has any of the paths in When, and all snapshots if there are none.
type layout struct {
	When    []string `json:"when,omitempty"`
	Sources []source `json:"sources"`
}

// A source is an attribute or a dataset, and the columns that are made of it.
type source struct {
	Path    string   `json:"path"`
	Columns []string `json:"columns"`
	// Kind is real, count, group, text, difference (of Components) or lengths (between offsets).
	Kind       string `json:"kind"`
	Components []int  `json:"components,omitempty"`
	// Absent is what stands in where a snapshot lacks the path: zero, or the row's number.
	Absent string `json:"absent,omitempty"`
}

// describe returns the text of the file.
func describe() ([]byte, error) {
	var d describer
	tables := map[string][]part{
		"system": {{
			d.system(quantity.Summary{Unbounded: true}, quantity.GradientPath),
			d.system(quantity.Summary{Sheared: true}, quantity.StrainPath),
			d.system(quantity.Summary{Channel: true}, quantity.FlowRatePath),
			d.system(quantity.Summary{}),
		}, always(differences()...)},
		"solids": {always(d.sources(quantity.PerSolid(), "_{solid}")...)},
		"ending": {always(source{Path: snapshotfile.StopReasonPath, Columns: []string{"stop_reason"}, Kind: "text"})},
		"drops": {
			{
				{[]string{snapshotfile.ElasticityPath, snapshotfile.ConcentrationPath}, d.sources(quantity.PerDrop(true), "")},
				{nil, d.sources(quantity.PerDrop(false), "")},
			},
			{{[]string{quantity.GroupPath}, d.sources(quantity.PerMaterial(&model.Problem{}), "")}},
			always(pointCounts()),
		},
	}
	if d.err != nil {
		return nil, d.err
	}
	text, err := json.Marshal(tables)
	// Each source gets a line, so that a change is easy to review.
	return []byte(strings.ReplaceAll(string(text), `{"path"`, "\n"+`{"path"`) + "\n"), err
}

func always(sources ...source) part { return part{{Sources: sources}} }

func differences() (sources []source) {
	for _, d := range quantity.Differences() {
		sources = append(sources, source{Path: d.Path, Columns: []string{d.Column}, Kind: "difference", Components: d.Components[:]})
	}
	return sources
}

func pointCounts() source {
	counts := quantity.PointCounts([]int{0})
	return source{Path: snapshotfile.DropOffsetsPath, Columns: counts.Columns(""), Kind: "lengths"}
}

// A describer turns quantities into sources, and keeps the error of one that the file cannot express.
type describer struct{ err error }

func (d *describer) system(domain quantity.Summary, when ...string) layout {
	return layout{when, d.sources(domain.WithAmbient(quantity.System(domain.Channel)), "")}
}

func (d *describer) sources(table quantity.Table, tag string) (sources []source) {
	for _, q := range table {
		if columns := q.Columns(tag); columns != nil {
			sources = append(sources, source{Path: q.Path, Columns: columns, Kind: kindOf(&q), Absent: d.absent(&q)})
		}
	}
	return sources
}

func kindOf(q *quantity.Quantity) string {
	switch {
	case q.IsGroup():
		return "group"
	case q.IsCount():
		return "count"
	}
	return "real"
}

// absent names the rule of a quantity's IfAbsent, which it tells by the first few rows.
func (d *describer) absent(q *quantity.Quantity) string {
	if q.IfAbsent == nil {
		return ""
	}
	first := []float64{q.IfAbsent(0), q.IfAbsent(1), q.IfAbsent(2)}
	switch {
	case slices.Equal(first, []float64{0, 0, 0}):
		return "zero"
	case slices.Equal(first, []float64{0, 1, 2}):
		return "row"
	}
	d.err = fmt.Errorf("%s has an IfAbsent that python/dropflow/_columns.py does not know", q.Path)
	return ""
}
