package main

import "github.com/spf13/cobra"

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "dropflow",
		Short: "Simulate deformable, surfactant-covered drops in 2D Stokes flow",
		Example: `  dropflow example constriction > constriction.toml
  dropflow run constriction.toml
  dropflow report constriction`,
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	commands := []func() *cobra.Command{
		newRunCommand,
		newCheckCommand,
		newExampleCommand,
		newSubmitCommand,
		newVersionCommand,
		newReportCommand,
		newPlotCommand,
		newFieldCommand,
		newBenchCommand,
	}
	for _, newCommand := range commands {
		root.AddCommand(newCommand())
	}
	return root
}
