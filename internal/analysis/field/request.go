// Package field evaluates a run's velocity, pressure and vorticity off the boundaries, and writes
// them as CSV or as images for ParaView. It solves each snapshot's integral equation again.
package field

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strings"

	"dropflow/internal/analysis/report"
)

const (
	// maxNodes is the largest grid, whose image takes 9.6 GB.
	maxNodes = 100_000_000
	// maxPeriods is how far away a point may be. There, its place in the box has only eight digits.
	maxPeriods = 1e8
)

var errNoSnapshot = errors.New("there is no whole snapshot to evaluate")

// Request says where and when to evaluate the flow. It has either Points or a Grid.
type Request struct {
	Input  string // a snapshot, or a run's folder
	Output string // a .csv file, a .hdf image or a folder for a series; "" prints CSV

	Points []complex128
	Grid   [2]int    // nodes along x and y
	View   []float64 // the grid's lower left x and y, then its upper right; nil for the box
	Times  []float64 // take the snapshots nearest to these; nil for all

	Threads int         // 0 for all cores
	Warn    func(error) // hears of what is skipped; may be nil
}

// Task is a request that has been checked.
type Task struct {
	request   Request
	source    *report.Source
	snapshots []report.Dated
	ofRun     bool // the input is a folder, so that the output has times
}

// Prepare checks a request, and changes nothing.
func Prepare(r Request) (*Task, error) {
	if err := r.check(); err != nil {
		return nil, err
	}
	if r.Warn == nil {
		r.Warn = func(error) {}
	}
	source, err := report.Open(r.Input, r.Warn)
	if err != nil {
		return nil, err
	}
	if source.Cases != nil {
		return nil, fmt.Errorf("%s is a sweep: give one case, such as %s", r.Input, source.FirstCase())
	}
	t := &Task{request: r, source: source, ofRun: source.Snapshots[0] != source.Path}
	if len(r.Times) > 0 {
		t.snapshots = source.Nearest(r.Times)
	} else {
		t.snapshots = source.Whole()
	}
	if len(t.snapshots) == 0 {
		return nil, fmt.Errorf("%s: %w", r.Input, errNoSnapshot)
	}
	return t, cmp.Or(r.checkReach(t.snapshots[0].Box), t.checkOutput())
}

func (r *Request) checkReach(box [2]float64) error {
	points := r.Points
	if v := r.View; len(v) > 0 {
		points = []complex128{complex(v[0], v[1]), complex(v[2], v[3])}
	}
	for _, z := range points {
		if !(math.Abs(real(z)) <= maxPeriods*box[0] && math.Abs(imag(z)) <= maxPeriods*box[1]) {
			return fmt.Errorf("the point (%g, %g) is more than %g box lengths away, too far to be placed in the box", real(z), imag(z), maxPeriods)
		}
	}
	return nil
}

func (r *Request) check() error {
	switch nx, ny := r.Grid[0], r.Grid[1]; {
	case (r.Points == nil) == (r.Grid == [2]int{}):
		return errors.New("give either points or a grid")
	case r.Points != nil && r.View != nil:
		return errors.New("a view goes with a grid, not with points")
	case r.Points != nil && !r.wantsTable():
		return fmt.Errorf("%s: values at points go to a .csv file; an image needs a grid", r.Output)
	case r.Points == nil && (nx < 2 || ny < 2):
		return fmt.Errorf("a grid of %d × %d is too small: it needs 2 nodes each way", nx, ny)
	case r.Points == nil && nx > maxNodes/ny:
		return fmt.Errorf("a grid of %d × %d is beyond the limit of %d nodes", nx, ny, maxNodes)
	}
	return report.CheckChoice(r.Times, r.View)
}

func (r *Request) wantsTable() bool {
	return r.Output == "" || strings.EqualFold(filepath.Ext(r.Output), ".csv")
}

// Run evaluates the flow and writes it. Each file appears whole or not at all. CSV that has no file
// goes to out.
func (t *Task) Run(ctx context.Context, out io.Writer) error {
	if t.request.Output == "" {
		return t.printTable(ctx, out)
	}
	save := t.saveImages
	if t.request.wantsTable() {
		save = t.saveTable
	}
	switch err := save(ctx); {
	case err == nil:
		return nil
	case ctx.Err() != nil:
		return fmt.Errorf("interrupted before %s was complete", t.request.Output)
	default:
		return fmt.Errorf("making %s: %w", t.request.Output, err)
	}
}

// eachFlow solves one snapshot after another, skipping those that turn out to be damaged.
func (t *Task) eachFlow(ctx context.Context, use func(*flow) error) error {
	err := fmt.Errorf("%s: %w", t.request.Input, errNoSnapshot)
	for f := range report.Read(t.source.Only(t.snapshots...), readFlow) {
		if err = f.solve(ctx, t.request.Threads); err == nil {
			err = use(f)
		}
		if err != nil {
			break
		}
	}
	return err
}
