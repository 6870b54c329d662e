package jobs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"dropflow/internal/model"
	"dropflow/internal/output/folder"
	"dropflow/internal/output/naming"
	"dropflow/internal/output/quantity"
	"dropflow/internal/output/runlog"
	"dropflow/internal/output/snapshotfile"
	"dropflow/internal/ranks/collectives"
	"dropflow/parallel"
)

// checkpointInterval is the most wall time that passes, but for a step under way, with nothing saved.
const checkpointInterval = 10 * time.Minute

// errUnsaved ends a run whose output has failed. Closing the output gives the cause.
var errUnsaved = errors.New("cannot save")

// An output saves a run's states in its folder.
type output struct {
	writer *snapshotfile.Writer
	meter  *quantity.Meter
	comm   *parallel.Comm
	abort  context.CancelCauseFunc

	outputMark
	spent time.Duration // by the caller, apart from communication

	// On rank 0 only.
	claim      *claim
	publisher  *folder.Publisher
	failure    error        // of the writer, whose goroutine owns it until close
	logFailure error        // of the table of steps, which is then left as it is
	slowest    atomic.Int64 // the longest that a file has taken, as a Duration
}

// An outputMark says how far an output has got.
type outputMark struct {
	step   int // of the last snapshot, or −1
	reason string
	saved  time.Time // when anything last was
}

func newOutput(writer *snapshotfile.Writer, meter *quantity.Meter, comm *parallel.Comm, from *origin, abort context.CancelCauseFunc) *output {
	o := &output{writer: writer, meter: meter, comm: comm, abort: abort, outputMark: outputMark{step: -1, saved: time.Now()}, claim: from.claim}
	if from.InFolder {
		o.step, o.reason = from.state.Step, from.stopReason
	}
	if o.claim != nil {
		o.publisher = o.claim.Publish(func(error) { abort(errUnsaved) })
	}
	return o
}

// record adds a state to the table of steps. It is collective.
func (o *output) record(state model.State) {
	watch := collectives.NewStopwatch(o.comm)
	row := o.meter.StepRow(state)
	o.log(func() error { return o.claim.AddStep(&state, row) })
	o.spent += watch.Lap()
}

// log changes the table of steps, on rank 0.
func (o *output) log(change func() error) {
	if o.claim != nil && o.logFailure == nil {
		if o.logFailure = change(); o.logFailure != nil {
			o.abort(errUnsaved)
		}
	}
}

// snapshot saves a state, again if only its stop reason is news. It is collective.
func (o *output) snapshot(state model.State, reason string) {
	if reason != "" {
		o.log(func() error { return o.claim.Conclude(state.Step, reason) })
	}
	if state.Step != o.step || reason != o.reason && reason != "" {
		o.step, o.reason = state.Step, reason
		o.save(naming.Snapshots, state, reason)
	}
}

func (o *output) save(series naming.Series, state model.State, reason string) {
	began, watch := time.Now(), collectives.NewStopwatch(o.comm)
	draft := folder.Draft{Series: series, Step: state.Step, Time: state.Time}
	if o.claim != nil {
		draft.Path = folder.Aside(o.claim.File(series.Name(state.Step)))
	}
	summary := o.writer.Write(draft.Path, state, reason, func(err error) {
		o.slowest.Store(max(o.slowest.Load(), int64(time.Since(began))))
		if err == nil {
			o.publisher.Add(draft)
		} else if o.failure == nil {
			o.failure = err
			o.abort(errUnsaved)
		}
	})
	if o.claim != nil && series == naming.Snapshots {
		o.claim.last = &summary
	}
	o.saved = time.Now()
	o.spent += watch.Lap()
}

// addEvents adds those of a state to the table of events. It is collective.
func (o *output) addEvents(state *model.State) error {
	err := onFirstRank(o.comm, func() error { return o.claim.AddEvents(state) })
	if err != nil {
		return fmt.Errorf("cannot save the events: %w\nWhat was saved earlier is intact, and --resume goes on from it", err)
	}
	return nil
}

// goBack removes all that was saved after a state, which the output had reached at a mark. It is collective.
func (o *output) goBack(mark outputMark, state model.State) error {
	o.writer.Drain()
	o.outputMark = mark
	err := onFirstRank(o.comm, func() error {
		if o.failure = cmp.Or(o.failure, o.publisher.Close()); o.failure == nil {
			o.log(func() error { return o.claim.GoBack(runlog.MarkOf(state)) })
		}
		o.claim.last, o.publisher = nil, o.claim.Publish(func(error) { o.abort(errUnsaved) })
		return cmp.Or(o.failure, o.logFailure)
	})
	if err != nil {
		o.abort(errUnsaved)
	}
	return err
}

// close waits until all is on disk, and returns rank 0's first failure.
func (o *output) close() error {
	began := time.Now()
	o.writer.Close()
	if o.claim != nil {
		o.failure = cmp.Or(o.failure, o.publisher.Close(), o.logFailure, o.claim.CloseLogs())
	}
	o.spent += time.Since(began)
	if o.failure == nil {
		return nil
	}
	o.claim.last = nil
	// The loss of the folder may first show as a file that cannot be found.
	if lost := o.claim.Check(); lost != nil {
		return fmt.Errorf("%w: %w", errUnsaved, lost)
	}
	return fmt.Errorf("%w: %w\nWhat was saved earlier is intact, and --resume goes on from it", errUnsaved, o.failure)
}
