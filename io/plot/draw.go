// Package plot draws runs: drops in their geometry, animations, and charts of the report's columns.
// A file's extension chooses its format: .png, .svg, .pdf, or .gif for an animation.
package plot

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"dropflow/internal/quadrature"
	"dropflow/internal/report"
	"dropflow/internal/store"
)

// Options say what to draw. With the zero value, a picture shows the whole box at the last time.
type Options struct {
	Times  []float64 // overlay the snapshots nearest to these, or make them an animation's frames
	Frames int       // the most frames of an animation, spread evenly in time; 0 means 100
	View   []float64 // x and y of the lower left corner, then of the upper right
	// Velocity, if not nil, gives streamlines. It is called once for each picture or frame, with
	// the path of the snapshot that is drawn last, and returns NaN for points inside solids.
	Velocity func(snapshot string, points []complex128) ([]complex128, error)

	Columns    []string // chart these columns of the report, in place of the geometry
	Against    string   // the horizontal axis; by default time, or a sweep's first key
	Drops      bool     // take the report with a row for each drop
	After      *float64 // for a sweep, chart means from this time on
	LogX, LogY bool

	Warn func(error) // hears of what is skipped; may be nil
}

// Draw writes a picture of a snapshot, a run's folder or a sweep's folder to the file output.
func Draw(output, input string, o Options) error {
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
	l := look{view: regionOf(o.View), velocity: o.Velocity}
	if animated {
		return saveAnimation(output, report.Read(source, slices.All(o.choose(source)), readScene), l)
	}
	if len(o.Times) > 0 {
		return savePicture(output, slices.Collect(report.Read(source, slices.All(o.choose(source)), readScene)), l)
	}
	for last := range report.Read(source, slices.Backward(source.Snapshots), readScene) {
		return savePicture(output, []*scene{last}, l)
	}
	return errNoScene
}

var errNoScene = errors.New("there is no whole snapshot to draw")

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
	return CheckFormat(output)
}

func regionOf(corners []float64) region {
	if len(corners) == 0 {
		return region{}
	}
	return region{interval{corners[0], corners[2]}, interval{corners[1], corners[3]}}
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

func readScene(path string, f *store.File) (*scene, error) {
	interfaces, err := f.Interfaces()
	if err != nil {
		return nil, err
	}
	solids, err := f.Solids()
	if err != nil {
		return nil, err
	}
	s := &scene{Path: path, Time: f.Time, Corner: complex(f.BoxCorner[0], f.BoxCorner[1]), Box: f.Box}
	for _, drop := range interfaces {
		s.Drops = append(s.Drops, surface{complexes(drop.Position), drop.Concentration})
	}
	rule := quadrature.NewRule()
	for k, nodes := range solids {
		polygon := alongPanels(rule, complexes(nodes))
		if f.Channel && k >= len(solids)-2 {
			s.Walls = append(s.Walls, polygon)
		} else {
			s.Solids = append(s.Solids, polygon)
		}
	}
	return s, nil
}

func complexes(pairs [][2]float64) []complex128 {
	points := make([]complex128, len(pairs))
	for j, p := range pairs {
		points[j] = complex(p[0], p[1])
	}
	return points
}
