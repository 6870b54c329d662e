package main

import (
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"dropflow/internal/model/inputerror"
	"dropflow/jobs"
)

func newExampleCommand() *cobra.Command {
	examples := jobs.Examples()
	var names []string
	for _, example := range examples {
		names = append(names, example.Name)
	}
	return &cobra.Command{
		Use:   "example [NAME]",
		Short: "List the built-in jobs, or print one",
		Example: `  dropflow example
  dropflow example constriction > constriction.toml`,
		Args:      cobra.MaximumNArgs(1),
		ValidArgs: names,
		RunE: func(command *cobra.Command, arguments []string) error {
			if len(arguments) == 0 {
				table := tabwriter.NewWriter(command.OutOrStdout(), 0, 0, 2, ' ', 0)
				for _, example := range examples {
					fmt.Fprintf(table, "%s\t%s\n", example.Name, example.Summary)
				}
				return table.Flush()
			}
			name := strings.ReplaceAll(strings.TrimSuffix(strings.ToLower(arguments[0]), ".toml"), "_", "-")
			if k := slices.Index(names, name); k >= 0 {
				_, err := fmt.Fprint(command.OutOrStdout(), examples[k].Text)
				return err
			}
			return inputerror.Of(fmt.Errorf("there is no example %q; there are %s", arguments[0], strings.Join(names, ", ")))
		},
	}
}
