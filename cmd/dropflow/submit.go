package main

import (
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"dropflow/internal/model/inputerror"
	"dropflow/internal/text/textfile"
	"dropflow/slurm"
)

type submitFlags struct {
	studyFlags
	request slurm.Request
	site    string
	dryRun  bool
}

func newSubmitCommand() *cobra.Command {
	var f submitFlags
	command := &cobra.Command{
		Use:   "submit JOB.toml",
		Short: "Submit a job to SLURM",
		Long: `Check a job, submit it to SLURM and print its id. Before each time limit the run saves and
requeues itself, until it ends. A sweep becomes a job array, or several if it is large.`,
		Example: `  dropflow submit suspension.toml --nodes 4 --ntasks 64 --cpus-per-task 4 --time 24:00:00
  dropflow submit shear.toml --sweep flow.capillary=0.1,0.2,0.4 --preamble 'module load openmpi'
  dropflow submit suspension.toml --ntasks 16 --sbatch-option=--mem=0 --dry-run`,
		RunE: func(command *cobra.Command, arguments []string) error { return f.submit(command, arguments[0]) },
	}
	f.declare(command)
	flags, r := command.Flags(), &f.request
	flags.IntVarP(&r.Nodes, "nodes", "N", 0, "the number of nodes")
	flags.IntVarP(&r.Tasks, "ntasks", "n", 0, "the number of MPI ranks")
	flags.IntVarP(&r.CPUsPerTask, "cpus-per-task", "c", 0, "the threads of each rank")
	flags.StringVarP(&r.Time, "time", "t", "", "the `limit` of one stretch in the queue, as in 12:00:00, 2-00:00:00 or 12h")
	flags.StringVarP(&r.Partition, "partition", "p", "", "the `partition`")
	flags.StringVarP(&r.Account, "account", "A", "", "the `account` to charge")
	flags.StringArrayVar(&r.Options, "sbatch-option", nil, "a further `option` of sbatch; repeatable")
	flags.StringArrayVar(&r.Preamble, "preamble", nil, "a `line` of shell to run first; repeatable")
	flags.StringVar(&f.site, "site", os.Getenv("DROPFLOW_SITE"), "a `file` of #SBATCH lines and shell to add (default $DROPFLOW_SITE)")
	flags.StringVar(&r.Launcher, "launcher", "", "the `command` that starts the ranks, in place of srun or mpirun")
	flags.BoolVar(&f.dryRun, "dry-run", false, "print the script, and neither submit nor change anything")
	return command
}

func (f *submitFlags) submit(command *cobra.Command, path string) error {
	f.nameFolder(command, path)
	r := f.request
	r.Job, r.Overrides, r.Axes = path, f.overrides, f.axes
	r.Folder, r.Resume, r.Overwrite, r.Kernel = f.Folder, f.Resume, f.Overwrite, f.Kernel
	r.Warn = func(message string) { printWarning(command.ErrOrStderr(), message) }
	if f.site != "" {
		data, err := textfile.Read(f.site, 1)
		if err == nil {
			r.Site, err = textfile.Decode(data)
		}
		if err != nil {
			return inputerror.Of(fmt.Errorf("--site: %w", err))
		}
	}
	var answer string
	var err error
	if f.dryRun {
		answer, err = slurm.Script(r)
	} else {
		answer, err = slurm.Submit(command.Context(), r)
	}
	if err == nil {
		_, err = fmt.Fprintln(command.OutOrStdout(), strings.TrimSuffix(answer, "\n"))
	}
	return err
}
