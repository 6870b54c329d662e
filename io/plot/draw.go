// Package plot draws runs: drops in their geometry, animations, and charts of the report's columns.
// A file's extension chooses its format: .png, .svg, .pdf, or .gif for an animation.
package plot

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"dropflow/internal/analysis/drawing"
	"dropflow/internal/analysis/field"
	"dropflow/internal/analysis/report"
)

// Options say what to draw. With the zero value, a picture shows the whole box at the last time.
type Options struct {
	Times  []float64 // overlay the snapshots nearest to these, or make them an animation's frames
	Frames int       // the most frames of an animation, spread evenly in time; 0 means 100
	View   []float64 // x and y of the lower left corner, then of the upper right
	// Streamlines solves the flow again for each frame, or for the last of a picture's times.
	Streamlines bool

	Columns    []string // chart these columns of the report, in place of the geometry
	Against    string   // the horizontal axis; by default time, or a sweep's first key
	Drops      bool     // take the report with a row for each drop
	Particles  bool     // or that with a row for each rigid particle
	After      *float64 // for a sweep, chart means from this time on
	LogX, LogY bool

	Warn func(error) // hears of what is skipped; may be nil
}

// Draw writes a picture of a snapshot, a run's folder or a sweep's folder to the file output.
// The context can interrupt the solves for streamlines.
func Draw(ctx context.Context, output, input string, o Options) error {
	animated := strings.EqualFold(filepath.Ext(output), ".gif")
	if err := o.check(output, animated); err != nil {
		return err
	}
	if o.Warn == nil {
		o.Warn = func(error) {}
	}
	source, err := report.Open(input, o.Warn)
	switch {
	case err != nil:
		return err
	case len(o.Columns) > 0:
		return chartColumns(output, source, o)
	case source.Cases != nil:
		return fmt.Errorf("%s is a sweep: chart a column of its report, or draw one case, such as %s", input, source.FirstCase())
	}
	look := drawing.Look{View: o.View}
	if o.Streamlines {
		look.Velocity = func(path string, points []complex128) ([]complex128, error) { return field.Velocity(ctx, path, points) }
	}
	if animated {
		return drawing.SaveAnimation(output, report.Read(source, slices.All(o.choose(source)), drawing.ReadScene), look)
	}
	if len(o.Times) > 0 {
		return drawing.SavePicture(output, slices.Collect(report.Read(source, slices.All(o.choose(source)), drawing.ReadScene)), look)
	}
	for last := range report.Read(source, slices.Backward(source.Snapshots), drawing.ReadScene) {
		return drawing.SavePicture(output, []*drawing.Scene{last}, look)
	}
	return drawing.ErrNoScene
}

func (o *Options) check(output string, animated bool) error {
	if err := report.CheckChoice(o.Times, o.View); err != nil {
		return err
	}
	switch {
	case o.Frames < 0:
		return errors.New("the number of frames cannot be negative")
	case animated && len(o.Columns) == 0:
		return nil
	}
	return drawing.CheckFormat(output)
}

// choose returns the snapshots nearest to the wanted times, or else an animation's frames.
func (o *Options) choose(source *report.Source) (paths []string) {
	var chosen []report.Dated
	if len(o.Times) > 0 {
		chosen = source.Nearest(o.Times)
	} else {
		chosen = source.Spread(cmp.Or(o.Frames, 100))
	}
	for _, d := range chosen {
		paths = append(paths, d.Path)
	}
	return paths
}
