package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"dropflow/internal/evolve"
	"dropflow/internal/study/sweep"
	"dropflow/jobs"
)

const (
	barSteps = 1000
	// In a log, lines of progress come at doubling intervals between these two.
	firstLine, slowestLine = 5 * time.Second, 5 * time.Minute
)

// A console shows one run after another: a bar on a terminal, and a line now and then in a log.
type console struct {
	results, messages io.Writer
	quiet, terminal   bool
	ranks, threads    int

	// Of the run under way.
	began    time.Time // zero between runs
	from     float64   // its first simulated time
	nextLine time.Duration
	bar      *progressbar.ProgressBar
}

func newConsole(command *cobra.Command, quiet bool, ranks, threads int) *console {
	c := &console{results: command.OutOrStdout(), messages: command.ErrOrStderr(), quiet: quiet, ranks: ranks, threads: threads}
	if file, ok := c.messages.(*os.File); ok {
		c.terminal = term.IsTerminal(int(file.Fd()))
	}
	return c
}

func (c *console) warn(message string) {
	if c.bar != nil {
		_ = c.bar.Clear()
	}
	printWarning(c.messages, message)
}

func (c *console) progress(p jobs.Progress) {
	if c.began.IsZero() {
		c.began, c.from, c.nextLine = time.Now(), p.Time, 0
	}
	elapsed := time.Since(c.began)
	if c.quiet || p.End <= c.from || elapsed < c.nextLine {
		return
	}
	done := (p.Time - c.from) / (p.End - c.from)
	where := fmt.Sprintf("t = %-9.5g of %g, step %d, Δt = %.1e", p.Time, p.End, p.Step, p.StepSize)
	if done > 0 {
		where += ", " + evolve.Duration(elapsed.Seconds()*(1-done)/done) + " left"
	}
	if !c.terminal {
		fmt.Fprintln(c.messages, where)
		c.nextLine = elapsed + min(max(elapsed, firstLine), slowestLine)
		return
	}
	if c.bar == nil {
		c.bar = progressbar.NewOptions(barSteps, progressbar.OptionSetWriter(c.messages), progressbar.OptionSetWidth(16),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false), progressbar.OptionShowDescriptionAtLineEnd())
	}
	c.bar.Describe(where)
	_ = c.bar.Set(min(int(barSteps*p.Time/p.End), barSteps-1))
	c.nextLine = elapsed + 100*time.Millisecond
}

// summarise ends the run under way.
func (c *console) summarise(r jobs.Result) {
	c.endRun()
	if c.quiet || r.Path == "" {
		return
	}
	s, table := &r.Last, tabwriter.NewWriter(c.results, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "Saved\t%s\n", r.Path)
	fmt.Fprintf(table, "Reached\tt = %.10g%s\n", s.Time, parenthesis(s.StopReason))
	fmt.Fprintf(table, "Steps\t%d, and %d rejected\n", s.Step, s.RejectedSteps)
	fmt.Fprintf(table, "Solves\t%d, with %d GMRES iterations\n", s.VelocitySolves, s.GMRESIterations)
	fmt.Fprintf(table, "Points\t%d on %s, %d on solids and walls\n", s.DropPoints, count(s.DropCount, "drop"), s.SolidPoints)
	if s.Surfactant {
		fmt.Fprintf(table, "Drift\t%.1e in area, %.1e in surfactant mass\n", s.AreaDrift, s.MassDrift)
	} else if s.DropCount > 0 {
		fmt.Fprintf(table, "Drift\t%.1e in area\n", s.AreaDrift)
	}
	if s.AreaCorrection > 0 {
		fmt.Fprintf(table, "Restored\t%.1e of a drop's area, in all\n", s.AreaCorrection)
	}
	fmt.Fprintf(table, "Time\t%.2f s on %s of %s\n", r.Elapsed.Seconds(), count(c.ranks, "rank"), count(c.threads, "thread"))
	_ = table.Flush()
	for _, phase := range r.Phases {
		fmt.Fprintf(c.results, "  %-19s %9.2f s %5.1f %%\n", phase.Name, phase.Time.Seconds(), 100*phase.Time.Seconds()/r.Elapsed.Seconds())
	}
}

// summariseCase ends one run of a sweep.
func (c *console) summariseCase(which sweep.Case, r jobs.Result, err error) {
	c.endRun()
	if !c.quiet {
		fmt.Fprintf(c.results, "\n%s: %s\n", which.Folder, strings.Join(which.Settings, ", "))
	}
	c.summarise(r)
	if err != nil && !errors.Is(err, jobs.ErrStopped) {
		fmt.Fprintf(c.messages, "dropflow: %s: %v\n", which.Folder, err)
	}
}

func (c *console) endRun() {
	if c.bar != nil {
		_ = c.bar.Clear()
	}
	c.began, c.bar = time.Time{}, nil
}

func parenthesis(text string) string {
	if text == "" {
		return ""
	}
	return " (" + text + ")"
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}
