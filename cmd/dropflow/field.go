package main

import (
	"fmt"
	"regexp"

	"github.com/spf13/cobra"

	"dropflow/internal/analysis/field"
	"dropflow/internal/model/inputerror"
	"dropflow/internal/output/folder"
	"dropflow/io/table"
)

type fieldFlags struct {
	field.Request
	at, grid string
}

func newFieldCommand() *cobra.Command {
	f := fieldFlags{Request: field.Request{Warn: warnOfSkipped}}
	command := &cobra.Command{
		Use:   "field SNAPSHOT|DIR (--at POINTS.csv | --grid NXxNY)",
		Short: "Evaluate velocity, pressure and vorticity at points or on a grid",
		Long: `Evaluate the flow in the bulk and inside drops, and print CSV with the columns
x, y, u, v, pressure, vorticity, drop and solid. The last two give the body that
holds the point, or -1. For a run's folder there is a row for each point and time.

With --grid, -o NAME.hdf writes an image for ParaView, or for a run's folder a
series of them, NAME.hdf.series.`,
		Example: `  dropflow field constriction/step_00000000.hdf --at points.csv
  dropflow field constriction/step_00000000.hdf --grid 400x200 -o start.hdf
  dropflow field constriction --grid 200x200 --times 0,1,2,3,4,5 -o flow.hdf`,
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, arguments []string) error {
			f.Input = arguments[0]
			task, err := f.prepare(command)
			if err != nil {
				return inputerror.Of(err)
			}
			ctx := command.Context()
			if f.Output != "" { // so that no unfinished file is left
				ctx = stopOnSignals(ctx)
			}
			return task.Run(ctx, command.OutOrStdout())
		},
	}
	flags := command.Flags()
	flags.StringVar(&f.at, "at", "", "a `FILE` of points, with the columns x and y")
	flags.StringVar(&f.grid, "grid", "", "a grid of `NXxNY` nodes, as in 400x200")
	flags.Float64SliceVar(&f.View, "view", nil, "lay the grid on the rectangle `X0,Y0,X1,Y1` in place of the box")
	flags.Float64SliceVar(&f.Times, "times", nil, "of a run, take the snapshots nearest to these `TIMES` (default: all)")
	flags.StringVarP(&f.Output, "output", "o", "", "the `FILE` to write: .csv, or .hdf for ParaView; or a folder for a series")
	flags.IntVar(&f.Threads, "threads", 0, "threads to use (default: all cores)")
	command.MarkFlagsOneRequired("at", "grid")
	command.MarkFlagsMutuallyExclusive("at", "grid")
	return command
}

func (f *fieldFlags) prepare(command *cobra.Command) (_ *field.Task, err error) {
	switch {
	case command.Flags().Changed("grid"):
		f.Grid, err = parseGrid(f.grid)
	case folder.SameFile(f.at, f.Output):
		err = fmt.Errorf("%s would replace the points that it is made from", f.Output)
	default:
		var warnings []string
		f.Points, warnings, err = table.ReadPointsWithWarnings(f.at)
		for _, warning := range warnings {
			printWarning(command.ErrOrStderr(), warning)
		}
	}
	if err != nil {
		return nil, err
	}
	return field.Prepare(f.Request)
}

func parseGrid(text string) (nodes [2]int, err error) {
	match := regexp.MustCompile(`^ *0*([1-9]\d{0,17}) *[xX×,] *0*([1-9]\d{0,17}) *$`).FindStringSubmatch(text)
	if match == nil {
		return nodes, fmt.Errorf("--grid %q: expected the numbers of nodes along x and y, as in 400x200", text)
	}
	_, err = fmt.Sscan(match[1]+" "+match[2], &nodes[0], &nodes[1])
	return nodes, err
}
