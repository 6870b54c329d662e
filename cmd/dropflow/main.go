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

// exitError gives an error an exit status. A silent one has been reported already.
type exitError struct {
	error
	status int
	silent bool
}

func (e *exitError) Unwrap() error { return e.error }

func isReported(err error) bool {
	var exit *exitError
	return errors.As(err, &exit) && exit.silent
}

// badInput marks err, unless it is nil, as a fault in a job, a flag or a folder.
func badInput(err error) error {
	if err == nil {
		return nil
	}
	return &exitError{error: err, status: statusBadInput}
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
	var exit *exitError
	if !errors.As(err, &exit) && !began {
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
	var exit *exitError
	switch {
	case errors.As(err, &exit):
		return exit.status
	case errors.Is(err, jobs.ErrRefused):
		return statusBadInput
	case errors.Is(err, jobs.ErrStopped):
		return statusStopped
	}
	return statusFailed
}
