package jobs

import (
	"cmp"
	"time"

	"dropflow/internal/model"
	"dropflow/internal/output/quantity"
	"dropflow/internal/output/runlog"
	"dropflow/internal/output/steptable"
)

// claimCheckInterval is how long the table is written without a look at the lock. A run that has been
// suspended may have lost its folder to another, which goes on with the same file.
const claimCheckInterval = time.Second

// A stepLog keeps a run's table of steps. All ranks measure, and rank 0 writes.
type stepLog struct {
	meter  *quantity.Meter
	claim  *claim // nil except on rank 0
	failed func()

	opened  bool
	table   *steptable.Writer // nil if a user's file has its name
	last    runlog.Mark       // of the last row
	checked time.Time
	err     error
}

// add writes a state's row. It is collective.
func (l *stepLog) add(state model.State) {
	row := l.meter.StepRow(state)
	if l.table != nil && !l.table.IsUntouched() {
		l.reopen(func() error { return l.claim.MendLog(runlog.Steps(), l.last, l.claim.options.Warn) })
	}
	l.last = runlog.MarkOf(state)
	if l.claim != nil && !l.opened {
		l.reopen(func() error { return nil })
	}
	if l.table != nil {
		l.attempt(func() error { return l.table.Add(state.Step, row) })
	}
}

// reopen closes the table if it is open, lets something else change its file, and opens it.
func (l *stepLog) reopen(change func() error) {
	l.opened = true
	l.attempt(func() (err error) {
		if l.table != nil {
			err, l.table = l.table.Close(), nil
		}
		if err = cmp.Or(err, change()); err == nil {
			l.table, err = l.claim.AppendSteps(l.claim.options.Warn)
		}
		return err
	})
}

// conclude notes why the run ended.
func (l *stepLog) conclude(reason string) {
	if l.table != nil && l.table.IsUntouched() { // in any other file the place of the last cell is not known
		l.attempt(func() error { return l.table.Conclude(reason) })
	}
}

// attempt changes the table if the folder is still the run's. After a failure it changes nothing more.
func (l *stepLog) attempt(change func() error) {
	if l.err == nil && time.Since(l.checked) >= claimCheckInterval {
		l.err, l.checked = l.claim.Check(), time.Now()
	}
	if l.err == nil {
		l.err = change()
	}
	if l.err != nil {
		l.failed()
	}
}

// close returns the first failure.
func (l *stepLog) close() error {
	if l.table == nil {
		return l.err
	}
	return cmp.Or(l.err, l.table.Close())
}
