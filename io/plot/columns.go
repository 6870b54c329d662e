package plot

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"gonum.org/v1/plot/plotter"

	"dropflow/internal/analysis/drawing"
	"dropflow/internal/analysis/report"
	"dropflow/internal/model/formula"
)

// chartColumns draws a line for each column, each drop, and each value of the swept keys that are
// not on the horizontal axis.
func chartColumns(output string, source *report.Source, o Options) error {
	x, groups := drawing.Axis{Name: cmp.Or(o.Against, "time"), Log: o.LogX}, []string(nil)
	if source.Cases != nil {
		keys := source.Cases[0].Names()[1:]
		x.Name = cmp.Or(o.Against, cmp.Or(keys...))
		if at := slices.Index(keys, x.Name); len(keys) > 0 {
			groups = slices.Delete(keys, max(at, 0), max(at, 0)+1) // a measured x stands for the first key
		}
	} else if o.After != nil {
		return errors.New("means after a time can be charted only for a sweep")
	}
	switch {
	case o.Drops && o.Particles:
		return errors.New("a chart takes the report of drops or that of particles, not both")
	case o.Drops:
		groups = append(groups, "drop")
	case o.Particles:
		groups = append(groups, "particle")
	}
	var series []drawing.Series
	position := map[string]int{}
	for row := range source.Rows(report.Query{Drops: o.Drops, Particles: o.Particles, After: o.After}) {
		if series == nil {
			if err := checkColumns(row.Names(), append([]string{x.Name}, o.Columns...), o.Drops || o.Particles); err != nil {
				return err
			}
		}
		text, swept := row.Get(x.Name).(string)
		if swept && source.Cases != nil && !(math.Abs(number(text)) < math.Inf(1)) {
			o.Warn(fmt.Errorf("leaving out %v: its %s, %s, is not a finite number", row[0].Value, x.Name, text))
		}
		for _, column := range o.Columns {
			name := seriesName(row, groups, column, len(o.Columns) > 1)
			if _, known := position[name]; !known {
				position[name], series = len(series), append(series, drawing.Series{Name: name})
			}
			s := &series[position[name]]
			s.Points = append(s.Points, plotter.XY{X: number(row.Get(x.Name)), Y: number(row.Get(column))})
		}
	}
	if source.Cases != nil {
		for _, s := range series {
			slices.SortStableFunc(s.Points, func(a, b plotter.XY) int { return cmp.Compare(a.X, b.X) })
		}
	}
	return drawing.SaveChart(output, x, drawing.Axis{Name: strings.Join(o.Columns, ", "), Log: o.LogY}, series)
}

func checkColumns(available, wanted []string, drops bool) error {
	for _, name := range wanted {
		if !slices.Contains(available, name) {
			hint := "; the report of drops has others"
			if drops {
				hint = ""
			}
			return fmt.Errorf("the report has no column %q, only %s%s", name, strings.Join(available, ", "), hint)
		}
	}
	return nil
}

func seriesName(row report.Row, groups []string, column string, nameColumn bool) string {
	var parts []string
	if nameColumn {
		parts = []string{column}
	}
	for _, group := range groups {
		if value := row.Get(group); value != nil {
			parts = append(parts, fmt.Sprintf("%s = %v", group, value))
		}
	}
	return strings.Join(parts, ", ")
}

// number returns a cell's value, or NaN if it is not a number. Swept values are text, and may be expressions.
func number(cell any) float64 {
	switch v := cell.(type) {
	case float64:
		return v
	case int:
		return float64(v)
	case string:
		return sweptNumber(v)
	}
	return math.NaN()
}

// sweptNumber reads a value as --set does: as TOML, or else as a bare expression.
func sweptNumber(text string) float64 {
	var parsed struct{ Value any }
	if toml.Unmarshal([]byte("value = "+text), &parsed) == nil {
		text = fmt.Sprint(parsed.Value)
	}
	f, err := formula.Parse(text)
	if err != nil {
		return math.NaN()
	}
	return f.At(0, 0)
}
