package main

import (
	"fmt"
	"io"
	"math"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"dropflow/internal/analysis/drawing"
	"dropflow/internal/model/inputerror"
	"dropflow/jobs"
)

func newCheckCommand() *cobra.Command {
	var picture string
	var overrides []string
	command := &cobra.Command{
		Use:   "check JOB.toml",
		Short: "Report every fault in a job, or tell its size",
		Long: `Report every fault in a job, with its line and key. For a valid job, print the least gap, and the
points, unknowns, Ewald parameters and memory at the start. Nothing is solved.`,
		Example: `  dropflow check constriction.toml --plot start.png
  dropflow check suspension.toml --set channel.length=800 --set suspension.0.count=10000`,
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: cobra.FixedCompletions([]string{"toml"}, cobra.ShellCompDirectiveFilterFileExt),
		RunE: func(command *cobra.Command, arguments []string) error {
			if err := drawing.CheckFormat(picture); picture != "" && err != nil {
				return inputerror.Of(err)
			}
			job, err := jobs.Load(arguments[0], overrides...)
			if err != nil {
				return inputerror.Of(err)
			}
			plan, err := job.Plan()
			if err != nil {
				return inputerror.Of(fmt.Errorf("%s: %w", arguments[0], err))
			}
			for _, warning := range plan.Warnings {
				printWarning(command.ErrOrStderr(), warning)
			}
			if err = printPlan(command.OutOrStdout(), arguments[0], plan); err != nil || picture == "" {
				return err
			}
			return drawingError(plan.Draw(picture))
		},
	}
	command.Flags().StringVar(&picture, "plot", "", "draw the start in this `FILE`: .png, .svg or .pdf")
	command.Flags().StringArrayVar(&overrides, "set", nil, "set a `key=value` of the job; repeatable")
	return command
}

func printPlan(to io.Writer, path string, p *jobs.Plan) error {
	table := tabwriter.NewWriter(to, 0, 0, 2, ' ', 0)
	box, method, parameters := p.Describe()
	fmt.Fprintf(table, "Job\t%s is valid\n", path)
	fmt.Fprintf(table, "Box\t%s\n", box)
	moving, kinds := count(p.Drops, "drop"), "drops"
	if p.Particles > 0 {
		moving, kinds = moving+" and "+count(p.Particles, "particle"), "drops and particles"
	}
	fmt.Fprintf(table, "Bodies\t%s at an area fraction of %.3g, %s\n", moving, p.AreaFraction, count(p.Solids, "solid"))
	if !math.IsInf(p.LeastGap, 1) {
		fmt.Fprintf(table, "Least gap\t%.3g\n", p.LeastGap)
	}
	fmt.Fprintf(table, "Points\t%d, with %d on %s\n", p.Points, p.DropPoints, kinds)
	fmt.Fprintf(table, "Unknowns\t%d\n", p.Unknowns)
	fmt.Fprintf(table, "%s\t%s\n", method, parameters)
	fmt.Fprintf(table, "Memory\tabout %s, shared among the ranks\n", byteSize(p.Memory))
	fmt.Fprintf(table, "Snapshot\tabout %s\n", byteSize(p.SnapshotBytes))
	return table.Flush()
}

func byteSize(bytes float64) string {
	units := []string{"kB", "MB", "GB", "TB"}
	for bytes /= 1000; bytes >= 995 && len(units) > 1; bytes /= 1000 {
		units = units[1:]
	}
	if bytes < 10 {
		return fmt.Sprintf("%.1f %s", bytes, units[0])
	}
	return fmt.Sprintf("%.0f %s", bytes, units[0])
}
