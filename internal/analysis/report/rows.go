package report

import (
	"errors"
	"fmt"
	"iter"
	"slices"

	"dropflow/internal/analysis/measure"
	"dropflow/internal/model/inputerror"
	"dropflow/internal/output/quantity"
	"dropflow/internal/output/snapshotfile"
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
	var means func(*estimator) ([]Row, error)
	switch {
	case q.Steps:
		h, err := s.history()
		return h.rows, err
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
	e := &estimator{Query: q}
	rows, err := means(e)
	if err != nil {
		return nil, err
	}
	if doubt := e.doubt(); doubt != nil {
		s.warn(fmt.Errorf("%s: %w", s.Path, doubt))
	}
	if len(rows) > 0 && len(slices.Compact(slices.Sorted(slices.Values(rows[0].Names())))) < len(rows[0]) {
		return nil, errors.New("the names of two groups, like a and a_error, make two columns alike; leave out --errors")
	}
	return slices.Values(rows), nil
}

// snapshotRows yields the rows of each snapshot.
func (s *Source) snapshotRows(q Query, tabulate func(frame) []Row) iter.Seq[Row] {
	return func(yield func(Row) bool) {
		var columns []string
		for now := range Read(s, q.read) {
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

// A frame is what a query needs of one snapshot: its bodies, or else its rows.
type frame struct {
	Dated
	bodies []measure.Body
	rows   []Row
}

func (q Query) read(f *snapshotfile.File) (now frame, err error) {
	now.Dated, _ = readDated(f)
	var bodies quantity.Table
	switch {
	case q.Profile > 0:
		now.bodies, err = measure.ReadOutlined(f)
	case q.Displacement:
		now.bodies, err = measure.ReadBodies(f)
	case q.Sizes > 0:
		now.bodies, err = measure.ReadBodies(f)
		now.bodies = now.bodies[:min(len(now.bodies), f.DropCount)]
	case q.Drops:
		bodies, err = f.Drops()
	case q.Particles:
		bodies, err = f.Particles()
	default:
		now.rows = []Row{f.Cells()}
	}
	for k := 0; err == nil && bodies != nil && k < bodies.Rows(); k++ {
		now.rows = append(now.rows, now.stamp(bodies.Cells(k)))
	}
	return now, err
}

// stamp puts the frame's time and step before a row.
func (f frame) stamp(row Row) Row {
	return append(Row{{Name: "time", Value: f.Time}, {Name: "step", Value: f.Step}}, row...)
}
