// Dropflow simulates deformable, surfactant-covered drops in two-dimensional Stokes flow.
package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"dropflow/internal/analysis/report"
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
	began := false // errors before that are about usage
	root.PersistentPreRunE = func(command *cobra.Command, _ []string) error {
		err := checkFlags(command)
		began = err == nil
		return err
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

// checkFlags refuses a count that is out of range, and a value that would stand for a flag that is not given.
// A flag's name means the same in every command.
func checkFlags(command *cobra.Command) error {
	const mostThreads = 1024
	flags := command.Flags()
	for name, most := range map[string]int{
		"threads": mostThreads, "profile": report.MostBins, "sizes": report.MostBins,
		"frames": math.MaxInt32, "nodes": math.MaxInt32, "ntasks": math.MaxInt32, "cpus-per-task": math.MaxInt32,
	} {
		if count, _ := flags.GetInt(name); flags.Changed(name) && (count < 1 || count > most) {
			return fmt.Errorf("--%s must be from 1 to %d", name, most)
		}
	}
	for _, name := range []string{"wall-time", "progress"} {
		if duration, _ := flags.GetDuration(name); flags.Changed(name) && duration <= 0 {
			return fmt.Errorf("--%s must be positive", name)
		}
	}
	for _, name := range []string{"resume-from", "harmonic", "plot"} {
		if text, _ := flags.GetString(name); flags.Changed(name) && strings.TrimSpace(text) == "" {
			return fmt.Errorf("--%s needs a value", name)
		}
	}
	return cmp.Or(command.ValidateRequiredFlags(), command.ValidateFlagGroups())
}

// needs refuses flags that are given without the one that they depend on.
func needs(command *cobra.Command, needed string, names ...string) error {
	given := command.Flags().Changed
	if k := slices.IndexFunc(names, given); k >= 0 && !given(needed) {
		return fmt.Errorf("--%s needs --%s", names[k], needed)
	}
	return nil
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
