package jobs

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"dropflow/internal/teamwork"
	"dropflow/kernels"
)

// Case is one run of a sweep.
type Case struct {
	Folder   string
	Settings []string // "key=value" for each swept key
	job      *Job
}

// Validate makes every check that [Sweep.Run] makes before it starts, changes nothing, and returns
// the cases that would run.
func (s *Sweep) Validate(o Options) ([]Case, error) {
	cases, _, err := s.plan(o.complete())
	return cases, err
}

func (s *Sweep) plan(o Options) (cases []Case, table *caseTable, err error) {
	_, err = kernels.Choose(o.Kernel)
	if err = errors.Join(err, o.check()); err == nil {
		table, err = s.tabulate(o)
	}
	if err = refuse(o.Comm, err); err != nil {
		return nil, nil, err
	}
	o.Warn = func(string) {} // the run will say it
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

func (c Case) options(o Options) Options {
	o.Folder = c.Folder
	return o
}

// begin checks every case, and then writes the table.
func (s *Sweep) begin(o Options) ([]Case, error) {
	cases, table, err := s.plan(o)
	if err != nil {
		return nil, err
	}
	return cases, teamwork.Agree(o.Comm, onFirstRank(o.Comm, func() error { return table.install(o.Folder) }))
}

// Prepare writes the table of cases, and calls [Job.Prepare] for each.
func (s *Sweep) Prepare(o Options) error {
	cases, err := s.begin(o.complete())
	for _, c := range cases {
		if err == nil {
			err = c.job.Prepare(c.options(o))
		}
	}
	return err
}

// Run runs the cases one after another, as [Job.Run] does. A case that fails does not end the
// sweep. After each, rank 0 calls done, which may be nil.
func (s *Sweep) Run(ctx context.Context, o Options, done func(Case, Result, error)) error {
	o = o.complete()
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
		if errors.Is(err, ErrStopped) {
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
