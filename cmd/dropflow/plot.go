package main

import (
	"cmp"
	"errors"
	"io/fs"

	"github.com/spf13/cobra"

	"dropflow/internal/analysis/report"
	"dropflow/internal/model/inputerror"
	"dropflow/io/plot"
)

func newPlotCommand() *cobra.Command {
	var output string
	var query report.Query
	var followed int
	options := plot.Options{Warn: warnOfSkipped}
	command := &cobra.Command{
		Use:   "plot DIR|SNAPSHOT -o FILE",
		Short: "Draw a snapshot, an animation, or a column of the report",
		Long: `Draw the drops at the last time or at chosen times (.png, .svg, .pdf), animate
them (.gif), or with --column chart the report of a run or a sweep.`,
		Example: `  dropflow plot constriction --times 0,1,2,3,4,5 -o constriction.pdf
  dropflow plot constriction --times 2 --map pressure --color speed -o flow.png
  dropflow plot constriction --follow 0 --streamlines -o constriction.gif
  dropflow plot constriction --column area_drift --log-y -o drift.png
  dropflow plot sweep --column relative_viscosity --after 10 --errors -o curve.pdf`,
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, arguments []string) error {
			if err := cmp.Or(checkPlotFlags(command), query.Check()); err != nil {
				return inputerror.Of(err)
			}
			if command.Flags().Changed("follow") {
				options.Follow = &followed
			}
			options.Drops, options.Particles, options.Steps, options.Displacement = query.Drops, query.Particles, query.Steps, query.Displacement
			options.Profile, options.Sizes, options.Harmonic = query.Profile, query.Sizes, query.Harmonic
			options.After, options.Errors = query.After, query.Errors
			return drawingError(plot.Draw(command.Context(), output, arguments[0], options))
		},
	}
	declareQuery(command, &query)
	flags := command.Flags()
	flags.StringVarP(&output, "output", "o", "", "the `FILE` to write: .png, .svg, .pdf or .gif")
	flags.Float64SliceVar(&options.Times, "times", nil, "draw the snapshots nearest to these `TIMES`")
	flags.Float64SliceVar(&options.View, "view", nil, "show the rectangle `X0,Y0,X1,Y1` in place of the box")
	flags.StringVar(&options.Color, "color", "group", "fill drops by this `PROPERTY`: group, number, deformation, speed, radius or none")
	flags.StringVar(&options.Map, "map", "", "colour the fluid by this `FIELD`: speed, pressure or vorticity")
	flags.IntVar(&followed, "follow", 0, "draw in the frame of the drop, or with --particles the particle, of this `NUMBER`")
	flags.BoolVar(&options.Streamlines, "streamlines", false, "draw streamlines, of the last of the times")
	flags.IntVar(&options.Frames, "frames", 0, "the most frames of an animation (default 100), or snapshots of a profile (default: all)")
	flags.IntVar(&options.Threads, "threads", 0, "threads for a map, streamlines or a profile's velocity (default: all cores)")
	flags.StringSliceVar(&options.Columns, "column", nil, "chart these `COLUMNS` of the report")
	flags.StringVar(&options.Against, "against", "", "the chart's horizontal `COLUMN` (default: time, or a sweep's first key)")
	flags.BoolVar(&options.LogX, "log-x", false, "make the chart's horizontal axis logarithmic")
	flags.BoolVar(&options.LogY, "log-y", false, "make the chart's vertical axis logarithmic")
	flags.StringVar(&options.XLabel, "x-label", "", "the `TEXT` along the chart's horizontal axis")
	flags.StringVar(&options.YLabel, "y-label", "", "the `TEXT` along the chart's vertical axis")
	_ = command.MarkFlagRequired("output") // fails only for a flag that does not exist
	return command
}

// drawingError tells a picture that the disk would not take from a fault in what was asked for.
func drawingError(err error) error {
	if failure, ok := errors.AsType[*fs.PathError](err); ok && failure.Op == "write" {
		return err
	}
	return inputerror.Of(err)
}

// checkPlotFlags refuses a flag that would do nothing.
func checkPlotFlags(command *cobra.Command) error {
	given := command.Flags().Changed
	reason := " needs --column"
	unused := []string{"against", "drops", "particles", "steps", "profile", "sizes", "displacement", "harmonic",
		"after", "errors", "log-x", "log-y", "x-label", "y-label"}
	if given("column") {
		reason, unused = " does not go with --column", []string{"times", "view", "frames", "streamlines", "color", "map", "follow"}
	}
	exceptWith := map[string]string{"particles": "follow", "times": "sizes", "frames": "profile"}
	for _, name := range unused {
		if given(name) && !given(exceptWith[name]) {
			return errors.New("--" + name + reason)
		}
	}
	return nil
}
