package main

import (
	"errors"
	"math"

	"github.com/spf13/cobra"

	"dropflow/internal/analysis/report"
)

func newReportCommand() *cobra.Command {
	var query report.Query
	command := &cobra.Command{
		Use:   "report DIR|SNAPSHOT",
		Short: "Print a run's or a sweep's numbers as CSV",
		Long: `Print CSV with a row for each snapshot of a run, or for each case of a sweep.
docs/analysis.md defines the columns. A damaged snapshot is named and skipped.`,
		Example: `  dropflow report constriction > constriction.csv
  dropflow report constriction --drops
  dropflow report sweep --after 10`,
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, arguments []string) (err error) {
			if query.After, err = afterFlag(command); err != nil {
				return badInput(err)
			}
			source, err := report.Open(arguments[0], warnOfSkipped)
			if err != nil {
				return badInput(err)
			}
			if err = source.WriteCSV(command.OutOrStdout(), query); errors.Is(err, report.ErrEmpty) {
				return badInput(err)
			}
			return err
		},
	}
	command.Flags().BoolVar(&query.Drops, "drops", false, "a row for each drop")
	command.Flags().BoolVar(&query.Particles, "particles", false, "a row for each rigid particle")
	command.MarkFlagsMutuallyExclusive("drops", "particles")
	command.Flags().Float64("after", 0, "give means over the time from `T` on")
	return command
}

// afterFlag returns the value of --after, or nil if it was not given.
func afterFlag(command *cobra.Command) (*float64, error) {
	if !command.Flags().Changed("after") {
		return nil, nil
	}
	after, err := command.Flags().GetFloat64("after")
	if math.IsNaN(after) {
		err = errors.New("--after must be a time")
	}
	return &after, err
}
