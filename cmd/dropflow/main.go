// Dropflow simulates deformable, surfactant-covered drops in two-dimensional Stokes flow.
package main

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"dropflow/jobs"
	"dropflow/parallel"
)

// The exit statuses besides 0.
const (
	statusFailed   = 1
	statusBadInput = 2
	statusStopped  = 75 // EX_TEMPFAIL of sysexits.h
)

func main() { parallel.Exit(execute(os.Args[1:])) }

// A reported error has been printed already.
type reported struct{ error }

func (r reported) Unwrap() error { return r.error }

func isReported(err error) bool { return errors.As(err, new(reported)) }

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
	root.AddCommand(newRunCommand(), newCheckCommand(), newExampleCommand(), newSubmitCommand(), newVersionCommand(),
		newReportCommand(), newPlotCommand(), newFieldCommand(), newBenchCommand())
	return root
}

// execute runs a command line, reports its error and returns the exit status.
func execute(arguments []string) int {
	root := newRootCommand()
	root.SetArgs(arguments)
	began := false
	for _, command := range root.Commands() {
		noteBeginning(command, &began)
	}
	command, err := root.ExecuteC()
	if err == nil {
		return 0
	}
	if !began {
		err = refuseUsage(fmt.Errorf("%w\nSee '%s --help'", err, command.CommandPath()))
	}
	if !isReported(err) {
		printError(err)
	}
	return exitStatus(err)
}

// noteBeginning sets began when a command's own code starts. Errors before that are Cobra's, about usage.
func noteBeginning(command *cobra.Command, began *bool) {
	if run := command.RunE; run != nil {
		command.RunE = func(c *cobra.Command, arguments []string) error {
			*began = true
			return run(c, arguments)
		}
	}
	for _, child := range command.Commands() {
		noteBeginning(child, began)
	}
}

func printError(err error) { fmt.Fprintln(os.Stderr, "dropflow:", err) }

func printWarning(to io.Writer, message string) { fmt.Fprintln(to, "dropflow: warning:", message) }

func warnOfSkipped(err error) { printWarning(os.Stderr, err.Error()) }

func exitStatus(err error) int {
	switch {
	case errors.Is(err, jobs.ErrRefused):
		return statusBadInput
	case errors.Is(err, jobs.ErrStopped):
		return statusStopped
	}
	return statusFailed
}
