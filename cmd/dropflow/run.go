package main

import (
	"cmp"
	"context"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"dropflow/internal/model/inputerror"
	"dropflow/internal/study/sweep"
	"dropflow/jobs"
	"dropflow/parallel"
)

// studyFlags are the flags that run and submit share.
type studyFlags struct {
	jobs.Options
	overrides, axes []string
}

func (f *studyFlags) declare(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVarP(&f.Folder, "output", "o", "", "the run's `folder` (default: the job's name without .toml)")
	flags.StringArrayVar(&f.overrides, "set", nil, "set a `key=value` of the job; repeatable")
	flags.StringArrayVar(&f.axes, "sweep", nil, "run once for each of `key=value,value,…`; repeat it for all combinations")
	flags.BoolVar(&f.Resume, "resume", false, "go on from the folder's newest whole snapshot, if it has one")
	flags.BoolVar(&f.Overwrite, "overwrite", false, "replace an earlier run in the folder")
	flags.StringVar(&f.Kernel, "kernel", "auto", "the `level` of vector instructions: auto, avx512, avx2 or portable")
	_ = command.MarkFlagDirname("output")
	_ = command.RegisterFlagCompletionFunc("kernel",
		cobra.FixedCompletions([]string{"auto", "avx512", "avx2", "portable"}, cobra.ShellCompDirectiveNoFileComp))
	command.Args = cobra.ExactArgs(1)
	command.ValidArgsFunction = cobra.FixedCompletions([]string{"toml"}, cobra.ShellCompDirectiveFilterFileExt)
}

// nameFolder applies the default of --output.
func (f *studyFlags) nameFolder(command *cobra.Command, job string) {
	if !command.Flags().Changed("output") {
		f.Folder = filepath.Base(job)
		if extension := filepath.Ext(f.Folder); strings.EqualFold(extension, ".toml") {
			f.Folder = strings.TrimSuffix(f.Folder, extension)
		}
	}
}

type runFlags struct {
	studyFlags
	wallTime time.Duration
	progress time.Duration
	only     int
	quiet    bool
}

func newRunCommand() *cobra.Command {
	var f runFlags
	command := &cobra.Command{
		Use:   "run JOB.toml",
		Short: "Simulate a job",
		Long: `Simulate a job, saving snapshots in a folder. Under mpirun or srun the ranks share the work.

On SIGUSR1, SIGTERM or Ctrl-C, or before --wall-time runs out, the last accepted step is saved.

Exit status: 0 finished; 1 failed, with the last good state saved; 2 bad job, flag or folder,
with nothing changed; 75 stopped early, and --resume goes on.`,
		Example: `  dropflow run constriction.toml
  dropflow run constriction.toml --resume --set time.end=10
  dropflow run shear.toml --sweep flow.capillary=0.1,0.2,0.4
  mpirun -n 64 dropflow run suspension.toml --resume --wall-time 23h50m`,
		RunE: func(command *cobra.Command, arguments []string) error { return f.run(command, arguments[0]) },
	}
	f.declare(command)
	flags := command.Flags()
	flags.StringVar(&f.ResumeFrom, "resume-from", "", "go on from this `snapshot`, setting later ones aside")
	flags.DurationVar(&f.wallTime, "wall-time", 0, "save and stop before this much time has passed, as in 23h50m")
	flags.IntVar(&f.Threads, "threads", 0, "threads of each rank (default: the cores that it was given)")
	flags.IntVar(&f.only, "case", 0, "of a sweep, run only the case of this `number`, from 0")
	flags.DurationVar(&f.progress, "progress", 0, "print a line of progress this often, as in 30s, in place of the bar")
	flags.BoolVarP(&f.quiet, "quiet", "q", false, "print no progress or summary, only warnings and errors")
	_ = command.MarkFlagFilename("resume-from", "hdf")
	return command
}

func (f *runFlags) run(command *cobra.Command, path string) error {
	if f.wallTime > 0 {
		f.Deadline = time.Now().Add(f.wallTime)
	}
	f.nameFolder(command, path)
	ctx := stopOnSignals(command.Context())
	boundGarbage()
	return withRanks(func(comm *parallel.Comm) error {
		// This also meets the ranks whose command lines are at fault.
		if err := inputerror.Agree(comm, needs(command, "sweep", "case")); err != nil {
			return err
		}
		f.Comm, f.Threads = comm, cmp.Or(f.Threads, parallel.Cores())
		screen := &console{results: command.OutOrStdout(), messages: command.ErrOrStderr(), quiet: f.quiet || comm.Rank() > 0,
			terminal: term.IsTerminal(int(os.Stderr.Fd())), ranks: comm.Size(), threads: f.Threads, lineEvery: f.progress}
		f.Warn, f.Progress, f.Preparing = screen.warn, screen.progress, screen.preparing
		if f.axes != nil {
			study, err := sweep.Load(comm, path, f.axes, f.overrides...)
			if err == nil && command.Flags().Changed("case") {
				err = study.Only(f.only)
			}
			if err = inputerror.Agree(comm, err); err != nil {
				return err
			}
			return study.Run(ctx, f.Options, screen.summariseCase)
		}
		job, err := jobs.LoadOn(comm, path, f.overrides...)
		if err != nil {
			return inputerror.Of(err)
		}
		result, err := job.Run(ctx, f.Options)
		screen.summarise(result)
		return err
	})
}

// stopOnSignals returns a context that ends on a request to stop. A second Ctrl-C ends the process;
// other signals may come twice, from the scheduler and from the launcher.
func stopOnSignals(parent context.Context) context.Context {
	ctx, stop := context.WithCancel(parent)
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, syscall.SIGUSR1, syscall.SIGTERM, os.Interrupt)
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signal.Notify(signals, syscall.SIGHUP)
	}
	signal.Ignore(syscall.SIGPIPE) // Ctrl-C also ends a tee that reads the messages
	go func() {
		if <-signals == os.Interrupt {
			signal.Reset(os.Interrupt)
		}
		stop()
	}()
	return ctx
}
