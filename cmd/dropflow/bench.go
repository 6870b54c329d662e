package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"dropflow/ewald"
	"dropflow/internal/model/inputerror"
	"dropflow/internal/numerics/fft"
	"dropflow/internal/study/bench"
	"dropflow/kernels"
)

// A benchmarker prints each result as it comes, or keeps them all for JSON.
type benchmarker struct {
	Yardstick float64           `json:"yardstick_seconds"`
	Sums      []bench.SumResult `json:"sums,omitempty"`
	Jobs      []bench.JobResult `json:"jobs"`

	asJSON    bool
	yardstick time.Duration
	out       io.Writer
}

func newBenchCommand() *cobra.Command {
	var b benchmarker
	command := &cobra.Command{
		Use:   "bench",
		Short: "Time the Ewald sum and whole jobs on this machine",
		Long: `Time the Ewald sum at four sizes, with both windows and each kernel level, and then whole jobs.
It takes some minutes. Times are also given in Y, the time of one 1024 × 1024 real FFT in the same run.`,
		Example: "  dropflow bench\n  dropflow bench jobs slug\n  dropflow bench sum --points 16384 --window kaiser-bessel --json",
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			b.begin(command)
			for _, points := range []int{1 << 10, 1 << 14, 1 << 17, 1 << 20} {
				sum, err := bench.NewSum(points)
				if err == nil {
					err = b.timeSum(sum, kernels.Available(), ewald.Gaussian, ewald.KaiserBessel)
				}
				if err != nil {
					return err
				}
			}
			return b.timeJobs(command, bench.Jobs())
		},
	}
	command.PersistentFlags().BoolVar(&b.asJSON, "json", false, "print the results as JSON")
	command.AddCommand(newBenchSumCommand(&b), newBenchJobsCommand(&b))
	return command
}

func newBenchSumCommand(b *benchmarker) *cobra.Command {
	var points int
	var windowName, kernel string
	command := &cobra.Command{
		Use:     "sum",
		Short:   "Time one Stokeslet and stresslet sum to 1e-10, on one thread",
		Example: "  dropflow bench sum --points 131072 --kernel avx2",
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			window := slices.Index(bench.WindowNames(), windowName)
			if window < 0 {
				return inputerror.Of(fmt.Errorf("--window must be gaussian or kaiser-bessel, not %q", windowName))
			}
			level, err := kernels.Choose(kernel)
			if err != nil {
				return inputerror.Of(err)
			}
			sum, err := bench.NewSum(points)
			if err != nil {
				return inputerror.Of(fmt.Errorf("--points: %w", err))
			}
			b.begin(command)
			if err := b.timeSum(sum, []kernels.Level{level}, ewald.Window(window)); err != nil {
				return err
			}
			return b.finish(struct {
				bench.SumResult
				Yardstick float64 `json:"yardstick_seconds"`
			}{b.Sums[0], b.Yardstick})
		},
	}
	command.Flags().IntVar(&points, "points", 16384, "the `number` of points, a multiple of 128")
	command.Flags().StringVar(&windowName, "window", "gaussian", "the `window`: gaussian or kaiser-bessel")
	command.Flags().StringVar(&kernel, "kernel", "auto", "the `level` of vector instructions: auto, avx512, avx2 or portable")
	return command
}

func newBenchJobsCommand(b *benchmarker) *cobra.Command {
	all := bench.Jobs()
	var names []string
	for _, job := range all {
		names = append(names, job.Name)
	}
	return &cobra.Command{
		Use:   "jobs [NAME...]",
		Short: "Time the whole jobs, or those named, and check their accuracy",
		Long: "Time the whole jobs, or those named. A job with a known answer shows its errors beside the time,\n" +
			"and the exit status is 1 if one is beyond its limit. The jobs are:\n\n  " + strings.Join(names, "\n  "),
		Example:   "  dropflow bench jobs\n  dropflow bench jobs emulsion slug --json",
		ValidArgs: names,
		RunE: func(command *cobra.Command, wanted []string) error {
			if len(wanted) == 0 {
				wanted = names
			}
			var chosen []bench.Job
			for _, name := range wanted {
				k := slices.Index(names, name)
				if k < 0 {
					return inputerror.Of(fmt.Errorf("there is no job %q; the jobs are %s", name, strings.Join(names, ", ")))
				}
				chosen = append(chosen, all[k])
			}
			b.begin(command)
			return b.timeJobs(command, chosen)
		},
	}
}

func (b *benchmarker) begin(command *cobra.Command) {
	b.out, b.yardstick = command.OutOrStdout(), fft.Yardstick()
	b.Yardstick = b.yardstick.Seconds()
	b.printf("Y = %.2f ms\n", 1000*b.Yardstick)
}

func (b *benchmarker) timeSum(sum *bench.Sum, levels []kernels.Level, windows ...ewald.Window) error {
	if b.Sums == nil {
		b.printf("\n%9s  %-13s  %-8s  %9s  %8s  %7s\n", "points", "window", "kernel", "seconds", "Y", "error")
	}
	for _, window := range windows {
		for _, level := range levels {
			r, err := sum.Run(window, level, b.yardstick)
			if err != nil {
				return err
			}
			b.Sums = append(b.Sums, r)
			b.printf("%9d  %-13s  %-8s  %9.5f  %8.2f  %7.1e\n", r.Points, r.Window, r.Kernel, r.Seconds, r.InY, r.Error)
		}
	}
	return nil
}

// timeJobs ends the benchmarks.
func (b *benchmarker) timeJobs(command *cobra.Command, jobs []bench.Job) error {
	program, err := os.Executable()
	if err != nil {
		return err
	}
	best := slices.Max(kernels.Available())
	b.printf("\n%-19s  %7s  %-8s  %9s  %8s  %s\n", "job", "threads", "kernel", "seconds", "Y", "errors")
	for _, job := range jobs {
		levels := []kernels.Level{best}
		if job.Name == "suspension" && best != kernels.Portable {
			levels = append(levels, kernels.Portable)
		}
		for _, level := range levels {
			r, err := job.Run(command.Context(), program, level.String(), b.yardstick)
			if err != nil {
				return err
			}
			b.Jobs = append(b.Jobs, r)
			b.printf("%-19s  %7d  %-8s  %9.2f  %8.0f", r.Name, r.Threads, r.Kernel, r.Seconds, r.InY)
			for _, c := range r.Checks {
				b.printf("  %s %.1e (limit %.0e)", c.Quantity, c.Error, c.Limit)
			}
			b.printf("\n")
		}
	}
	return b.finish(b)
}

func (b *benchmarker) printf(format string, values ...any) {
	if !b.asJSON {
		_, _ = fmt.Fprintf(b.out, format, values...) // a closed pipe ends the program by its signal
	}
}

// finish prints the results if they are wanted as JSON, and returns an error for each job that was not accurate.
func (b *benchmarker) finish(results any) error {
	var failures []error
	if b.asJSON {
		encoder := json.NewEncoder(b.out)
		encoder.SetIndent("", "  ")
		failures = append(failures, encoder.Encode(results))
	}
	for _, job := range b.Jobs {
		failures = append(failures, job.Inaccuracy())
	}
	return errors.Join(failures...)
}
