package plot

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"dropflow/internal/analysis/drawing"
	"dropflow/internal/analysis/field"
	"dropflow/internal/analysis/report"
	"dropflow/internal/model/formula"
	"dropflow/internal/output/folder"
)

// A chart gathers the rows of a report into lines.
type chart struct {
	Options
	x string // the column of the horizontal axis
	// splitters are the columns that have a line for each of their values.
	splitters []string
	// acrossCases says that a line joins the cases of a sweep. Otherwise it is of one run.
	acrossCases bool
	remarks     map[string]string // on the cases that ended unlike the others, by name

	series   []drawing.Series
	position map[string]int // of each series, by name
}

// chartColumns draws a line for each column, each drop, and each value of the swept keys that are
// not on the horizontal axis.
func chartColumns(ctx context.Context, output string, source *report.Source, o Options) error {
	query := report.Query{Drops: o.Drops, Particles: o.Particles, Steps: o.Steps, Profile: o.Profile, Sizes: o.Sizes,
		Displacement: o.Displacement, Harmonic: o.Harmonic, After: o.After, Errors: o.Errors, Frames: o.Frames,
		Flow: field.Flow(ctx, o.Threads)}
	if err := query.Check(); err != nil {
		return err
	}
	c, err := newChart(source, o)
	if err != nil {
		return err
	}
	if o.Sizes > 0 && len(o.Times) > 0 {
		source = source.Only(source.Nearest(o.Times)...)
	}
	query.Columns = append([]string{c.x}, o.Columns...)
	rows, err := source.Rows(query)
	if err != nil {
		return err
	}
	for row := range rows {
		if c.series == nil {
			if err := checkColumns(row.Names(), query); err != nil {
				return err
			}
		}
		c.add(row)
	}
	if c.acrossCases {
		for _, s := range c.series {
			slices.SortStableFunc(s.Points, func(a, b drawing.Point) int { return cmp.Compare(a.X, b.X) })
		}
	}
	x := drawing.Axis{Name: cmp.Or(oneLine(o.XLabel), labelOf(c.x).String()), Log: o.LogX}
	return drawing.SaveChart(output, x, drawing.Axis{Name: cmp.Or(oneLine(o.YLabel), jointLabel(o.Columns)), Log: o.LogY}, c.series)
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }

func newChart(source *report.Source, o Options) (*chart, error) {
	isSweep := source.Cases != nil
	along := o.rowsRunAlong(isSweep)
	c := &chart{Options: o, x: cmp.Or(o.Against, along), acrossCases: isSweep && along == "", position: map[string]int{}}
	switch {
	case o.Sizes > 0 && len(o.Times) > 0 && (isSweep || o.After != nil):
		return nil, errors.New("--times chooses among the snapshots of one run, so it goes neither with a sweep nor with --after")
	case isSweep:
		c.splitters, c.remarks = source.Cases[0].Names()[1:], remarksOn(source.StopReasons(), o.After != nil)
		if c.acrossCases && len(c.splitters) > 0 {
			c.x = cmp.Or(o.Against, c.splitters[0])
			if at := slices.Index(c.splitters, c.x); at >= 0 {
				c.splitters = slices.Delete(c.splitters, at, at+1)
			} else if !c.wouldPassForOneRun() {
				c.splitters = c.splitters[1:] // a measured x stands for the first key
			}
		}
	case along == "" && !((o.Drops || o.Particles) && o.Against != ""):
		return nil, errors.New("means after a time can be charted only for a sweep, since a run has one of each")
	}
	switch {
	case o.Drops || o.Particles:
		c.splitters = append(c.splitters, o.kind().String())
	case o.Sizes > 0 && o.After == nil && !isSweep && c.x == "radius":
		c.splitters = append(c.splitters, "time")
	case o.Sizes > 0 && o.After == nil && !isSweep:
		c.splitters = append(c.splitters, "radius")
	}
	return c, nil
}

// wouldPassForOneRun reports whether a line through the cases, against a measured x, would look like a body's track or a run's history.
func (c *chart) wouldPassForOneRun() bool {
	return c.Drops || c.Particles || slices.Contains([]string{"time", "step", "strain"}, c.x)
}

// rowsRunAlong returns the column in which the rows of one run differ, or "" if it has one row for the system or each body.
func (o *Options) rowsRunAlong(isSweep bool) string {
	switch {
	case o.Profile > 0:
		return "y"
	case o.Displacement:
		return "lag"
	case o.Sizes > 0 && (isSweep || o.After != nil || len(o.Times) > 0):
		return "radius"
	case o.Steps || !isSweep && o.After == nil:
		return "time"
	}
	return ""
}

func (c *chart) add(row report.Row) {
	if (c.Drops || c.Particles) && row.Get(c.kind().String()) == nil {
		return // the row of a case that has no such body, or has not started, belongs to no line
	}
	x := number(row.Get(c.x))
	name, _ := row.Get(folder.CaseColumn).(string)
	if text, swept := row.Get(c.x).(string); swept && c.acrossCases && !(math.Abs(x) < math.Inf(1)) {
		c.Warn(fmt.Errorf("leaving out %s: its %s, %s, is not a finite number", name, c.x, text))
	}
	remark := c.remarks[name]
	for _, column := range c.Columns {
		line, point := c.lineName(row, column), drawing.Point{X: x, Y: number(row.Get(column))}
		if c.Errors {
			point.XError, point.YError = number(row.Get(c.x+report.ErrorSuffix)), number(row.Get(column+report.ErrorSuffix))
		}
		if c.acrossCases {
			point.Remark = remark
		} else if remark != "" {
			line += " (" + remark + ")"
		}
		if _, known := c.position[line]; !known {
			c.position[line], c.series = len(c.series), append(c.series, drawing.Series{Name: line})
		}
		s := &c.series[c.position[line]]
		s.Points = append(s.Points, point)
	}
}

func checkColumns(available []string, q report.Query) error {
	for _, name := range q.Columns {
		if slices.Contains(available, name) {
			continue
		}
		hint := "; --drops, --particles, --profile, --sizes, --displacement and --harmonic give others"
		if q.Drops || q.Particles {
			hint = ""
		}
		return fmt.Errorf("the report has no column %q, only %s%s", name, strings.Join(available, ", "), hint)
	}
	return nil
}

func (c *chart) lineName(row report.Row, column string) string {
	var parts []string
	if len(c.Columns) > 1 {
		parts = []string{labelOf(column).String()}
	}
	for _, splitter := range c.splitters {
		switch value := row.Get(splitter).(type) {
		case int:
			parts = append(parts, fmt.Sprint(splitter, " ", value))
		case float64:
			digits := 6
			if splitter == "radius" { // the middle of a class is no round number, and needs only to differ from the next
				digits = len(fmt.Sprint(c.Sizes)) + 2
			}
			parts = append(parts, fmt.Sprintf("%s = %.*g", labelOf(splitter).short(), digits, value))
		case string:
			parts = append(parts, labelOf(splitter).short()+" = "+value)
		}
	}
	return strings.Join(parts, ", ")
}

// number returns a cell's value, or NaN if it is not a number. Swept values are text, which it reads as --set does:
// as TOML, or else as a bare expression.
func number(cell any) float64 {
	text, isSwept := cell.(string)
	if !isSwept {
		return report.Number(cell)
	}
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
