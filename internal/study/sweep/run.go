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
)

// Validate makes every check that [Sweep.Run] makes before it starts, changes nothing, and returns
// the cases that would run.
func (s *Sweep) Validate(o jobs.Options) ([]Case, error) {
	cases, _, err := s.plan(o)
	return cases, err
}

func (s *Sweep) plan(o jobs.Options) (cases []Case, table *caseTable, err error) {
	table, err = s.tabulate(o)
	if err = inputerror.Agree(o.Comm, err); err != nil {
		return nil, nil, err
	}
	o.Warn = nil // the run itself gives these warnings
	for i, c := range s.cases {
		if s.only < 0 || s.only == i {
			c.Folder = filepath.Join(o.Folder, table.names[i])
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
	cases, err := s.begin(o)
	for _, c := range cases {
		if err == nil {
			err = c.job.Prepare(c.options(o))
		}
	}
	return err
}

// Run runs the cases one after another, as [jobs.Job.Run] does. A case that fails does not end the
// sweep, unless it has lost its folder: the next cases' may then be another sweep's.
// After each, rank 0 calls done.
func (s *Sweep) Run(ctx context.Context, o jobs.Options, done func(Case, jobs.Result, error)) error {
	cases, err := s.begin(o)
	if err != nil {
		return err
	}
	var failed []string
	for _, c := range cases {
		result, err := c.job.Run(ctx, c.options(o))
		if o.Comm.Rank() == 0 {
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
