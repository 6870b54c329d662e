package report

import (
	"errors"
	"fmt"
	"iter"
	"slices"

	"dropflow/internal/model/inputerror"
)

// ErrEmpty says that a report has no row.
var ErrEmpty = errors.New("nothing to report")

// Rows returns the report, which for snapshots and steps is read as it is used. The rows all have the same
// columns. An error is an [inputerror] unless a solve has failed.
func (s *Source) Rows(q Query) (iter.Seq[Row], error) {
	if err := q.Check(); err != nil {
		return nil, inputerror.Of(err)
	}
	if s.Cases != nil {
		return s.sweepRows(q)
	}
	return s.runRows(q)
}

// A failure is an error that is no fault of the query.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

func isFailure(err error) bool {
	_, failed := errors.AsType[failure](err)
	return failed
}

func (s *Source) runRows(q Query) (iter.Seq[Row], error) {
	rows, err := s.choose(q)
	if err == nil || isFailure(err) {
		return rows, err
	}
	return nil, inputerror.Of(fmt.Errorf("%s: %w", s.Path, err))
}

func (s *Source) choose(q Query) (iter.Seq[Row], error) {
	var means func(Query, *estimator) ([]Row, error)
	switch {
	case q.Steps:
		return s.stepRows()
	case q.Sizes > 0 && q.After == nil:
		return s.sizeRows(q)
	case q.Sizes > 0:
		means = s.meanSizes
	case q.Profile > 0:
		means = s.profile
	case q.Displacement:
		means = s.displacement
	case q.Harmonic != "":
		means = s.moduli
	case q.After == nil:
		return s.snapshotRows(q, func(now frame) []Row { return now.rows }), nil
	case q.Drops || q.Particles:
		means = s.bodyMeans
	default:
		means = s.systemMeans
	}
	e := &estimator{query: q}
	rows, err := means(q, e)
	if err != nil {
		return nil, err
	}
	if doubt := e.doubt(); doubt != nil {
		s.warn(fmt.Errorf("%s: %w", s.Path, doubt))
	}
	return slices.Values(rows), checkNames(rows)
}

// checkNames refuses groups whose names make two columns alike, as a and a_error do.
func checkNames(rows []Row) error {
	if len(rows) == 0 {
		return nil
	}
	names := slices.Sorted(slices.Values(rows[0].Names()))
	for i := 1; i < len(names); i++ {
		if names[i] == names[i-1] {
			return fmt.Errorf("a group's name makes two columns of the name %s; leave out --errors", names[i])
		}
	}
	return nil
}

// snapshotRows yields the rows of each snapshot.
func (s *Source) snapshotRows(q Query, tabulate func(frame) []Row) iter.Seq[Row] {
	return func(yield func(Row) bool) {
		var columns []string
		for now := range Read(s, slices.All(s.Snapshots), q.read) {
			for _, row := range tabulate(now) {
				if columns == nil {
					columns = row.Names()
				}
				if !slices.Equal(columns, row.Names()) {
					s.warn(fmt.Errorf("%s: skipping step %v, which is from a different job", s.Path, now.Step))
				} else if !yield(row) {
					return
				}
			}
		}
	}
}
