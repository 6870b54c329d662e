// Package plot draws runs: drops in their geometry, animations, and charts of the report's columns.
// A file's extension chooses its format: .png, .svg, .pdf, or .gif for an animation.
package plot

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"path/filepath"
	"slices"
	"strings"

	"dropflow/internal/analysis/drawing"
	"dropflow/internal/analysis/field"
	"dropflow/internal/analysis/measure"
	"dropflow/internal/analysis/report"
	"dropflow/internal/output/snapshotfile"
)

// Options say what to draw. With the zero value, a picture shows the whole box at the last time.
// Each is the flag of dropflow plot that has its name, and docs/analysis.md says more.
type Options struct {
	Times  []float64 // overlay the snapshots nearest to these, or make them an animation's frames
	Frames int       // the most frames of an animation, spread evenly in time; 0 means 100, or all for a profile
	View   []float64 // x and y of the lower left corner, then of the upper right
	Color  string    // what fills the drops: "group" or "", "number", "deformation", "speed", "radius" or "none"
	Follow *int      // the number of a drop, or with Particles of a particle, in whose frame to draw
	// Streamlines and Map solve the flow again for each frame, or for the last of a picture's times.
	Streamlines bool
	Map         string // what colours the fluid: "speed", "pressure", "vorticity" or ""
	Threads     int    // for those solves; 0 for all cores

	Columns        []string // chart these columns of the report, in place of the geometry
	Against        string   // the horizontal axis; by default time, or a sweep's first key
	LogX, LogY     bool
	XLabel, YLabel string // in place of the axes' own names

	// At most one of these chooses another report than the system's.
	Drops        bool   // a row for each drop
	Particles    bool   // a row for each rigid particle
	Steps        bool   // a row for each step
	Profile      int    // a row for each of so many layers
	Sizes        int    // a row for each of so many classes of radius
	Displacement bool   // a row for each lag
	Harmonic     string // a sweep's moduli at this frequency

	After  *float64 // chart means from this time on
	Errors bool     // with error bars

	Warn func(error) // hears of what is skipped; may be nil
}

const mostThreads = 1024

// Draw writes a picture of a snapshot, a run's folder or a sweep's folder to the file output.
// The context can interrupt the solves for the flow.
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
		return chartColumns(ctx, output, source, o)
	case source.Cases != nil:
		return fmt.Errorf("%s is a sweep: chart a column of its report, or draw one case, such as %s", input, source.FirstCase())
	}
	look := drawing.Look{View: o.View, Map: drawing.Map(o.Map), Streamlines: o.Streamlines, Flow: field.Flow(ctx, o.Threads)}
	if o.Color != "group" {
		look.Fill = drawing.Fill(o.Color)
	}
	if err := look.Check(); err != nil {
		return err
	}
	scenes, err := o.scenes(source, o.choose(source, animated))
	if err != nil {
		return err
	}
	if animated {
		return drawing.SaveAnimation(output, scenes, look)
	}
	return drawing.SavePicture(output, slices.Collect(scenes), look)
}

func (o *Options) check(output string, animated bool) error {
	if err := report.CheckChoice(o.Times, o.View); err != nil {
		return err
	}
	switch {
	case o.Frames < 0:
		return errors.New("the number of frames cannot be negative")
	case o.Threads < 0 || o.Threads > mostThreads:
		return fmt.Errorf("--threads must be from 1 to %d", mostThreads)
	case animated && len(o.Columns) == 0:
		return nil
	}
	return drawing.CheckFormat(output)
}

// choose returns the snapshots nearest to the wanted times, or else an animation's frames or the last that can be drawn.
func (o *Options) choose(source *report.Source, animated bool) []report.Dated {
	switch {
	case len(o.Times) > 0:
		return source.Nearest(o.Times)
	case animated:
		return report.Spread(source.Whole(), cmp.Or(o.Frames, 100))
	}
	if last, err := report.Last(source, drawing.ReadScene); err == nil {
		return []report.Dated{{Path: last.Path, Time: last.Time}}
	}
	return nil
}

// scenes reads the chosen snapshots, in the frame of the body that is followed if there is one. It refuses a body that one of them lacks.
func (o *Options) scenes(source *report.Source, chosen []report.Dated) (iter.Seq[*drawing.Scene], error) {
	if o.Follow == nil || len(chosen) == 0 {
		return report.Read(source.Only(chosen...), drawing.ReadScene), nil
	}
	events, err := source.Events()
	if err != nil {
		return nil, err
	}
	id, lineage, followed := measure.ID{Kind: o.kind(), Number: *o.Follow}, measure.NewLineage(events), map[string]measure.ID{}
	for _, dated := range chosen {
		for all := range report.Read(source.Only(dated), measure.ReadBodies) {
			heir, found := lineage.Find(id, all)
			if !found {
				return nil, fmt.Errorf("%s has no %v to follow; `dropflow report` lists those that it has with --drops or --particles", dated.Path, id)
			}
			followed[dated.Path] = heir
		}
	}
	return report.Read(source.Only(chosen...), func(f *snapshotfile.File) (*drawing.Scene, error) {
		scene, err := drawing.ReadScene(f)
		if err == nil {
			scene.Follow(followed[f.Path])
		}
		return scene, err
	}), nil
}

// kind returns that of the bodies that are followed or charted.
func (o *Options) kind() measure.Kind {
	if o.Particles {
		return measure.Particle
	}
	return measure.Drop
}
