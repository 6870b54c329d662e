package main

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"dropflow/ewald"
	"dropflow/internal/numerics/fft"
	"dropflow/internal/study/bench"
	"dropflow/kernels"
)

// A benchmarker prints each result as it comes, or keeps them all for JSON.
type benchmarker struct {
	Yardstick float64           `json:"yardstick_seconds"`
	Sums      []bench.SumResult `json:"sums"`
	Jobs      []bench.JobResult `json:"jobs"`

	asJSON    bool
	yardstick time.Duration
	out       io.Writer
}

func newBenchCommand() *cobra.Command {
	var b benchmarker
	command := &cobra.Command{
		Use:   "bench",
		Short: "Time the Ewald sum and three whole jobs on this machine",
		Long: `Time the Ewald sum at four sizes, with both windows and each kernel level, and then three whole jobs.
It takes a few minutes. Times are also given in Y, the time of one 1024 × 1024 real FFT in the same run.`,
		Example: "  dropflow bench\n  dropflow bench sum --points 16384 --window kaiser-bessel --json",
		Args:    cobra.NoArgs,
		RunE:    func(command *cobra.Command, _ []string) error { return b.all(command) },
	}
	command.PersistentFlags().BoolVar(&b.asJSON, "json", false, "print the results as JSON")
	command.AddCommand(newBenchSumCommand(&b))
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
				return badInput(fmt.Errorf("--window must be gaussian or kaiser-bessel, not %q", windowName))
			}
			level, err := kernels.Choose(kernel)
			if err != nil {
				return badInput(err)
			}
			sum, err := bench.NewSum(points)
			if err != nil {
				return badInput(fmt.Errorf("--points: %w", err))
			}
			b.begin(command)
			if err := b.timeSum(sum, ewald.Window(window), level); err != nil {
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

func (b *benchmarker) begin(command *cobra.Command) {
	b.out, b.yardstick = command.OutOrStdout(), fft.Yardstick()
	b.Yardstick = b.yardstick.Seconds()
	b.printf("Y = %.2f ms\n\n%9s  %-13s  %-8s  %9s  %8s  %7s\n", 1000*b.Yardstick, "points", "window", "kernel", "seconds", "Y", "error")
}

func (b *benchmarker) all(command *cobra.Command) error {
	b.begin(command)
	for _, points := range []int{1 << 10, 1 << 14, 1 << 17, 1 << 20} {
		sum, err := bench.NewSum(points)
		for window := range bench.WindowNames() {
			for _, level := range kernels.Available() {
				if err == nil {
					err = b.timeSum(sum, ewald.Window(window), level)
				}
			}
		}
		if err != nil {
			return err
		}
	}
	if err := b.timeJobs(command); err != nil {
		return err
	}
	return b.finish(b)
}

func (b *benchmarker) timeSum(sum *bench.Sum, window ewald.Window, level kernels.Level) error {
	r, err := sum.Run(window, level, b.yardstick)
	if err == nil {
		b.Sums = append(b.Sums, r)
		b.printf("%9d  %-13s  %-8s  %9.5f  %8.2f  %7.1e\n", r.Points, r.Window, r.Kernel, r.Seconds, r.InY, r.Error)
	}
	return err
}

func (b *benchmarker) timeJobs(command *cobra.Command) error {
	program, err := os.Executable()
	if err != nil {
		return err
	}
	best, err := kernels.Choose("auto")
	if err != nil {
		return err
	}
	b.printf("\n%-15s  %7s  %-8s  %9s  %8s\n", "job", "threads", "kernel", "seconds", "Y")
	for _, job := range bench.Jobs() {
		levels := []kernels.Level{best}
		if job.Threads == 1 && best != kernels.Portable {
			levels = append(levels, kernels.Portable)
		}
		for _, level := range levels {
			r, err := job.Run(command.Context(), program, level.String(), b.yardstick)
			if err != nil {
				return err
			}
			b.Jobs = append(b.Jobs, r)
			b.printf("%-15s  %7d  %-8s  %9.2f  %8.0f\n", r.Name, r.Threads, r.Kernel, r.Seconds, r.InY)
		}
	}
	return nil
}

func (b *benchmarker) printf(format string, values ...any) {
	if !b.asJSON {
		_, _ = fmt.Fprintf(b.out, format, values...) // a closed pipe ends the program by its signal
	}
}

func (b *benchmarker) finish(results any) error {
	if !b.asJSON {
		return nil
	}
	encoder := json.NewEncoder(b.out)
	encoder.SetIndent("", "  ")
	return encoder.Encode(results)
}
