package report

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"

	"dropflow/internal/model"
	"dropflow/internal/output/quantity"
	"dropflow/internal/output/runlog"
	"dropflow/internal/output/snapshotfile"
)

// scan finds the good rows of one of the run's logs, and warns of what is amiss with it. It returns nil if there is no such file.
func (s *Source) scan(format runlog.Format, last *latest) (*runlog.Log, error) {
	path, span := filepath.Join(s.Path, format.Name), runlog.SpanOf(s.firstLogged(), &last.Summary)
	if s.run == nil {
		path = filepath.Join(filepath.Dir(s.Path), format.Name)
	}
	log, err := runlog.Scan(path, format, span)
	if errors.Is(err, fs.ErrNotExist) {
		if warning := runlog.Absence(path, format, span); warning != "" {
			s.warn(errors.New(warning))
		}
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	for _, warning := range log.Warnings() {
		s.warn(errors.New(warning))
	}
	return log, nil
}

// firstLogged returns the snapshot from which the logs must be whole, or nil for a run that began without them, in format 1.
func (s *Source) firstLogged() *quantity.Summary {
	if s.run == nil || *s.run == "" {
		return nil
	}
	for first := range Read(s, func(f *snapshotfile.File) (quantity.Summary, error) { return f.Summary, nil }) {
		return &first
	}
	return nil
}

// Events returns the breakups and coalescences of a run, or of the run in whose folder a snapshot lies.
func (s *Source) Events() (events []model.Event, err error) {
	last, err := s.latest()
	if err != nil {
		return nil, err
	}
	log, err := s.scan(runlog.Events(), last)
	if errors.Is(err, runlog.ErrNotTable) { // a run without events may have a user's file of that name
		s.warn(fmt.Errorf("%w; going on without events", err))
		return nil, nil
	}
	if log == nil {
		return nil, err
	}
	err = log.Each(func(_ runlog.Row, cells []string) bool {
		event, _ := runlog.ParseEvent(cells) // the scan has passed the row
		events = append(events, event)
		return true
	})
	return events, err
}
