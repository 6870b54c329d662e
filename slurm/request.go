// Package slurm submits jobs to SLURM. A submitted job saves before its time limit and requeues
// itself until it ends; a sweep becomes a job array.
package slurm

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"dropflow/internal/model/inputerror"
	"dropflow/internal/study/sweep"
	"dropflow/jobs"
	"dropflow/parallel"
)

// Request is a job and the resources for it. A zero value leaves a setting to SLURM.
type Request struct {
	Job               string   // the path of the job file
	Overrides         []string // each "key=value", as for dropflow run --set
	Axes              []string // each "key=value,value,…", as for --sweep; with none there is one run
	Folder            string
	Resume, Overwrite bool
	Kernel            string

	Nodes, Tasks, CPUsPerTask int
	Time                      string // in a form that sbatch takes, or as in 23h50m
	Partition, Account        string

	// These four are the user's own shell text, and go into the script as they are.
	Site     string   // a site's #SBATCH lines, which all other settings override, and its shell
	Options  []string // further options of sbatch, such as "--mem=0"
	Preamble []string // lines to run first, such as "module load openmpi"
	Launcher string   // in place of the srun or mpirun that suits the MPI library

	Program string // dropflow as the nodes see it; by default the running program, so any other must set it

	Warn func(message string) // may be nil
}

// A plan is a request that has been checked, with absolute paths.
type plan struct {
	Request
	Directory string   // in which it was made
	Cases     []string // the names of a sweep's folders
	limit     time.Duration
	prepare   func(jobs.Options) error
	library   string  // the name of the MPI library
	memory    float64 // the bytes of the largest run at its start; 0 leaves the memory to SLURM
	arraySize int     // the most cases in one job array
}

func (r Request) plan() (*plan, error) {
	p := &plan{Request: r, library: parallel.Version(), arraySize: defaultArraySize}
	if p.Warn == nil {
		p.Warn = func(string) {}
	}
	for _, step := range []func() error{p.checkResources, p.validateJob, p.locate} {
		if err := step(); err != nil {
			return nil, inputerror.Of(err)
		}
	}
	return p, nil
}

var plainWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

func (p *plan) checkResources() (err error) {
	switch {
	case min(p.Nodes, p.Tasks, p.CPUsPerTask) < 0:
		return errors.New("--nodes, --ntasks and --cpus-per-task must be positive")
	case p.Tasks > 0 && p.Tasks < p.Nodes:
		return fmt.Errorf("%d tasks cannot use %d nodes", p.Tasks, p.Nodes)
	case max(p.Nodes, p.Tasks) > 1 && p.library == "none":
		return errors.New("this dropflow was built without MPI: ask for one task, with --cpus-per-task")
	case !slices.Contains([]string{"", "auto", "avx512", "avx2", "portable"}, p.Kernel):
		return fmt.Errorf("--kernel must be auto, avx512, avx2 or portable, not %q", p.Kernel)
	case strings.ContainsAny(strings.Join(p.Options, "")+p.Partition+p.Account, "\n\r"):
		return errors.New("an option of sbatch must fit on one line")
	}
	for _, option := range p.Options {
		if !strings.HasPrefix(option, "-") {
			return fmt.Errorf("an option of sbatch starts with a dash, as in --mem=0; %q does not", option)
		}
		if _, closed := splitDirective(option); !closed {
			return fmt.Errorf("a quote is not closed in the sbatch option %s", option)
		}
	}
	if p.Time != "" {
		p.limit, err = parseLimit(p.Time)
	}
	return err
}

func (p *plan) options() jobs.Options {
	return jobs.Options{Folder: p.Folder, Resume: p.Resume, Overwrite: p.Overwrite, Comm: parallel.Single()}
}

func (p *plan) validateJob() error {
	if len(p.Axes) == 0 {
		job, err := jobs.Load(p.Job, p.Overrides...)
		if err != nil {
			return err
		}
		p.prepare = job.Prepare
		if err = job.Validate(p.options()); err == nil {
			p.memory, err = job.Memory()
		}
		return err
	}
	study, err := sweep.Load(parallel.Single(), p.Job, p.Axes, p.Overrides...)
	if err != nil {
		return err
	}
	cases, err := study.Validate(p.options())
	if err != nil {
		return err
	}
	for _, c := range cases {
		p.Cases = append(p.Cases, filepath.Base(c.Folder))
	}
	p.prepare = study.Prepare
	p.memory, err = study.Memory()
	return err
}

func (p *plan) locate() (err error) {
	if p.Program == "" {
		if p.Program, err = os.Executable(); err != nil {
			return err
		}
	}
	p.Directory, err = os.Getwd()
	for _, path := range []*string{&p.Job, &p.Folder} {
		if !filepath.IsAbs(*path) {
			*path = filepath.Join(p.Directory, *path)
		}
	}
	return err
}

var slurmTime = regexp.MustCompile(`^(?:(\d{1,5})-)?(\d{1,6})(?::(\d{1,6}))?(?::(\d{1,6}))?$`)

// parseLimit reads one of sbatch's forms m, m:s, h:m:s, d-h, d-h:m and d-h:m:s, or one of Go's. It
// rounds up to a minute, as SLURM does. No limit is 0.
func parseLimit(text string) (time.Duration, error) {
	limit, err := time.ParseDuration(text)
	if fields := slurmTime.FindStringSubmatch(text); fields != nil {
		units := []time.Duration{24 * time.Hour, time.Hour, time.Minute, time.Second}
		if fields[1] == "" && fields[4] == "" {
			units = []time.Duration{0, time.Minute, time.Second, 0}
		}
		limit, err = 0, nil
		for i, unit := range units {
			count, _ := strconv.Atoi(cmp.Or(fields[i+1], "0"))
			limit += time.Duration(count) * unit
		}
	}
	switch {
	case strings.EqualFold(text, "unlimited") || strings.EqualFold(text, "infinite"):
		return 0, nil
	case err != nil || limit < 0:
		return 0, fmt.Errorf("--time %q is not a time such as 90, 12:00:00, 2-00:00:00 or 12h", text)
	}
	return (limit + time.Minute - 1).Truncate(time.Minute), nil
}
