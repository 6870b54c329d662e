package main

import (
	"errors"
	"io/fs"

	"github.com/spf13/cobra"

	"dropflow/internal/output/folder"
	"dropflow/io/plot"
)

func newPlotCommand() *cobra.Command {
	var output string
	options := plot.Options{Warn: warnOfSkipped}
	command := &cobra.Command{
		Use:   "plot DIR|SNAPSHOT -o FILE",
		Short: "Draw a snapshot, an animation, or a column of the report",
		Long: `Draw the drops at the last time or at chosen times (.png, .svg, .pdf), animate
them (.gif), or with --column chart the report of a run or a sweep.`,
		Example: `  dropflow plot constriction --times 0,1,2,3,4,5 -o constriction.pdf
  dropflow plot constriction --times 2 --streamlines -o flow.png
  dropflow plot constriction -o constriction.gif
  dropflow plot constriction --column area_drift --log-y -o drift.png`,
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, arguments []string) (err error) {
			if options.After, err = afterFlag(command); err != nil {
				return badInput(err)
			}
			if err = checkChartFlags(command); err != nil {
				return badInput(err)
			}
			return drawingError(plot.Draw(command.Context(), output, arguments[0], options))
		},
	}
	flags := command.Flags()
	flags.StringVarP(&output, "output", "o", "", "the `FILE` to write: .png, .svg, .pdf or .gif")
	flags.Float64SliceVar(&options.Times, "times", nil, "draw the snapshots nearest to these `TIMES`")
	flags.Float64SliceVar(&options.View, "view", nil, "show the rectangle `X0,Y0,X1,Y1` in place of the box")
	flags.BoolVar(&options.Streamlines, "streamlines", false, "draw streamlines, of the last of the times")
	flags.IntVar(&options.Frames, "frames", 100, "the most frames of an animation")
	flags.StringSliceVar(&options.Columns, "column", nil, "chart these `COLUMNS` of the report")
	flags.StringVar(&options.Against, "against", "", "the chart's horizontal `COLUMN` (default: time, or a sweep's first key)")
	flags.BoolVar(&options.Drops, "drops", false, "chart the report of drops, a line for each")
	flags.BoolVar(&options.Particles, "particles", false, "chart the report of particles, a line for each")
	flags.Float64("after", 0, "chart a sweep's means over the time from `T` on")
	flags.BoolVar(&options.LogX, "log-x", false, "make the chart's horizontal axis logarithmic")
	flags.BoolVar(&options.LogY, "log-y", false, "make the chart's vertical axis logarithmic")
	_ = command.MarkFlagRequired("output") // fails only for a flag that does not exist
	return command
}

// drawingError tells a picture that the disk would not take from a fault in what was asked for.
func drawingError(err error) error {
	if failure, ok := errors.AsType[*fs.PathError](err); ok && failure.Op == "write" || folder.IsFull(err) {
		return err
	}
	return badInput(err)
}

// checkChartFlags refuses a flag that would do nothing.
func checkChartFlags(command *cobra.Command) error {
	chart := command.Flags().Changed("column")
	unused, reason := []string{"against", "drops", "particles", "after", "log-x", "log-y"}, " needs --column"
	if chart {
		unused, reason = []string{"times", "view", "frames", "streamlines"}, " does not go with --column"
	}
	for _, name := range unused {
		if command.Flags().Changed(name) {
			return errors.New("--" + name + reason)
		}
	}
	return nil
}
