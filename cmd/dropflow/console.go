package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/schollz/progressbar/v3"

	"dropflow/internal/evolve"
	"dropflow/internal/study/sweep"
	"dropflow/jobs"
)

const (
	barSteps = 1000
	// In a log, lines of progress come at doubling intervals between these two.
	firstLine, slowestLine = 5 * time.Second, 5 * time.Minute
	// quietSetUp is how long the set-up may take before it is shown.
	quietSetUp = 2 * time.Second
)

// A console shows one run after another: a bar on a terminal, and a line now and then in a log.
type console struct {
	results, messages io.Writer
	quiet, terminal   bool
	ranks, threads    int
	lineEvery         time.Duration // if it is not 0, progress is a line this often, on a terminal too

	// Of the run under way.
	began          time.Time // zero between runs
	from           float64   // its first simulated time
	nextLine       time.Duration
	bar            *progressbar.ProgressBar
	preparingSince time.Time // zero unless the preconditioner is being built
}

func (c *console) warn(message string) {
	if c.bar != nil {
		_ = c.bar.Clear()
	}
	printWarning(c.messages, message)
}

// preparing shows the building of the preconditioner, if that takes long.
func (c *console) preparing(done float64) {
	if c.preparingSince.IsZero() {
		c.preparingSince, c.nextLine = time.Now(), quietSetUp
	}
	elapsed := time.Since(c.preparingSince)
	switch shown := c.nextLine != quietSetUp; {
	case c.quiet:
	case done == 1 && shown:
		c.show("set-up: done; solving", done, elapsed)
	case done < 1 && elapsed >= c.nextLine:
		c.show(fmt.Sprintf("set-up: %.0f %% of the solids' preconditioner", 100*done), done, elapsed)
	}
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
	c.show(where, p.Time/p.End, elapsed)
}

// show prints a line or moves the bar, and decides when to do so next.
func (c *console) show(where string, done float64, elapsed time.Duration) {
	if !c.terminal || c.lineEvery > 0 {
		fmt.Fprintln(c.messages, where)
		c.nextLine = elapsed + cmp.Or(c.lineEvery, min(max(elapsed, firstLine), slowestLine))
		return
	}
	if c.bar == nil {
		c.bar = progressbar.NewOptions(barSteps, progressbar.OptionSetWriter(c.messages), progressbar.OptionSetWidth(16),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false), progressbar.OptionShowDescriptionAtLineEnd())
	}
	c.bar.Describe(where)
	_ = c.bar.Set(min(int(barSteps*done), barSteps-1))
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
	reached := fmt.Sprintf("t = %.10g", s.Time)
	if s.StopReason != "" {
		reached += " (" + s.StopReason + ")"
	}
	fmt.Fprintf(table, "Reached\t%s\n", reached)
	fmt.Fprintf(table, "Steps\t%d, and %d rejected\n", s.Step, s.RejectedSteps)
	fmt.Fprintf(table, "Solves\t%d, with %d GMRES iterations\n", s.VelocitySolves, s.GMRESIterations)
	moving := fmt.Sprintf("%d on %s", s.DropPoints, count(s.DropCount, "drop"))
	if s.ParticleCount > 0 {
		moving += fmt.Sprintf(", %d on %s", s.ParticlePoints, count(s.ParticleCount, "particle"))
	}
	fmt.Fprintf(table, "Points\t%s, %d on solids and walls\n", moving, s.SolidPoints)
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
	c.began, c.preparingSince, c.bar = time.Time{}, time.Time{}, nil
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}
