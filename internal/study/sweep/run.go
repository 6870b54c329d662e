package sweep

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"dropflow/internal/model/inputerror"
	"dropflow/internal/output/folder"
	"dropflow/internal/ranks/collectives"
	"dropflow/jobs"
	"dropflow/parallel"
)

// Case is one run of a sweep.
type Case struct {
	Folder   string
	Settings []string // "key=value" for each swept key
	job      *jobs.Job
}

// Validate makes every check that [Sweep.Run] makes before it starts, changes nothing, and returns
// the cases that would run.
func (s *Sweep) Validate(o jobs.Options) ([]Case, error) {
	cases, _, err := s.plan(withComm(o))
	return cases, err
}

func withComm(o jobs.Options) jobs.Options {
	if o.Comm == nil {
		o.Comm = parallel.Single()
	}
	return o
}

func (s *Sweep) plan(o jobs.Options) (cases []Case, table *caseTable, err error) {
	table, err = s.tabulate(o)
	if err = inputerror.Agree(o.Comm, err); err != nil {
		return nil, nil, err
	}
	o.Warn = nil // the run itself gives these warnings
	for i, name := range table.names {
		if s.only < 0 || s.only == i {
			c := Case{filepath.Join(o.Folder, name), s.settings(i), s.cases[i].job}
			if err := c.job.Validate(c.options(o)); err != nil {
				return nil, nil, err
			}
			cases = append(cases, c)
		}
	}
	if s.only >= 0 { // other processes may be running the rest
		table.replaced = nil
	}
	return cases, table, nil
}

func (c Case) options(o jobs.Options) jobs.Options {
	o.Folder = c.Folder
	return o
}

// begin checks every case, and then writes the table.
func (s *Sweep) begin(o jobs.Options) ([]Case, error) {
	cases, table, err := s.plan(o)
	if err != nil {
		return nil, err
	}
	if o.Comm.Rank() == 0 {
		err = table.install(o.Folder)
	}
	return cases, collectives.Agree(o.Comm, err)
}

// Prepare writes the table of cases, and calls [jobs.Job.Prepare] for each.
func (s *Sweep) Prepare(o jobs.Options) error {
	cases, err := s.begin(withComm(o))
	for _, c := range cases {
		if err == nil {
			err = c.job.Prepare(c.options(o))
		}
	}
	return err
}

// Run runs the cases one after another, as [jobs.Job.Run] does. A case that fails does not end the
// sweep, unless it has lost its folder: the next cases' may then be another sweep's.
// After each, rank 0 calls done, which may be nil.
func (s *Sweep) Run(ctx context.Context, o jobs.Options, done func(Case, jobs.Result, error)) error {
	o = withComm(o)
	cases, err := s.begin(o)
	if err != nil {
		return err
	}
	var failed []string
	for _, c := range cases {
		result, err := c.job.Run(ctx, c.options(o))
		if done != nil && o.Comm.Rank() == 0 {
			done(c, result, err)
		}
		if errors.Is(err, jobs.ErrStopped) || collectives.Any(o.Comm, errors.Is(err, folder.ErrLost)) {
			return fmt.Errorf("%s: %w", c.Folder, err)
		} else if err != nil {
			failed = append(failed, filepath.Base(c.Folder))
		}
	}
	if failed != nil {
		return fmt.Errorf("%d of %d cases failed: %s", len(failed), len(cases), strings.Join(failed, ", "))
	}
	return nil
}
