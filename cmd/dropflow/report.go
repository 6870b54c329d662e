package main

import (
	"cmp"
	"strconv"

	"github.com/spf13/cobra"

	"dropflow/internal/analysis/field"
	"dropflow/internal/analysis/report"
	"dropflow/internal/model/inputerror"
)

func newReportCommand() *cobra.Command {
	var query report.Query
	var threads int
	var asJSON, noVelocity bool
	command := &cobra.Command{
		Use:   "report DIR|SNAPSHOT",
		Short: "Print a run's or a sweep's numbers as CSV",
		Long: `Print CSV with a row for each snapshot of a run, or for each case of a sweep; or
their means, profiles, displacements, moduli or sizes. docs/analysis.md defines
the columns. A damaged snapshot is named and skipped.`,
		Example: `  dropflow report constriction > constriction.csv
  dropflow report constriction --drops
  dropflow report sweep --after 10 --errors
  dropflow report channel --profile 40 --after 10
  dropflow report oscillatory-shear --harmonic omega --after 3`,
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, arguments []string) error {
			if err := cmp.Or(needs(command, "profile", "frames", "threads", "no-velocity"), query.Check()); err != nil {
				return inputerror.Of(err)
			}
			source, err := report.Open(arguments[0], warnOfSkipped)
			if err != nil {
				return inputerror.Of(err)
			}
			if !noVelocity {
				query.Flow = field.Flow(command.Context(), threads)
			}
			if asJSON {
				return source.WriteJSON(command.OutOrStdout(), query)
			}
			return source.WriteCSV(command.OutOrStdout(), query)
		},
	}
	declareQuery(command, &query)
	flags := command.Flags()
	flags.IntVar(&query.Frames, "frames", 0, "take a profile from at most `N` snapshots, spread evenly in time (default: all)")
	flags.IntVar(&threads, "threads", 0, "threads for a profile's velocity (default: all cores)")
	flags.BoolVar(&noVelocity, "no-velocity", false, "leave a profile's velocity empty, which spares the solves")
	flags.BoolVar(&asJSON, "json", false, "print each line as a JSON array")
	return command
}

// declareQuery adds the flags that choose a report, which plot takes too.
func declareQuery(command *cobra.Command, q *report.Query) {
	flags := command.Flags()
	flags.BoolVar(&q.Drops, "drops", false, "the report with a row for each drop")
	flags.BoolVar(&q.Particles, "particles", false, "the report with a row for each rigid particle")
	flags.BoolVar(&q.Steps, "steps", false, "the report with a row for each step, saved or not")
	flags.IntVar(&q.Profile, "profile", 0, "the area fraction and the velocity in each of `BINS` layers")
	flags.IntVar(&q.Sizes, "sizes", 0, "the number of drops in each of `BINS` classes of radius")
	flags.BoolVar(&q.Displacement, "displacement", false, "the mean square displacement in y, for each lag")
	flags.StringVar(&q.Harmonic, "harmonic", "", "the storage and loss moduli at `OMEGA`, a number or a constant's name")
	flags.Func("after", "means over the time from `T` on", func(text string) error {
		after, err := strconv.ParseFloat(text, 64)
		q.After = &after
		return err
	})
	flags.BoolVar(&q.Errors, "errors", false, "the standard error of each mean")
}
