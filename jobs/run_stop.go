package jobs

import (
	"context"
	"errors"
	"time"
)

// An interruption is why a run must stop before its end. A greater one prevails.
type interruption int

const (
	uninterrupted interruption = iota
	outOfTime
	signalled
	unsaved
)

// The stop reasons that are not the stepper's.
const (
	reasonWallTime = "wall_time"
	reasonSignal   = "signal"
	reasonFailed   = "failed"
)

var errOutOfTime = errors.New("out of time")

func interruptionOf(ctx context.Context) interruption {
	switch cause := context.Cause(ctx); {
	case cause == nil:
		return uninterrupted
	case errors.Is(cause, errUnsaved):
		return unsaved
	case errors.Is(cause, errOutOfTime) || errors.Is(cause, context.DeadlineExceeded):
		return outOfTime
	}
	return signalled
}

// An alarm ends a run early enough for it to save before a deadline.
type alarm struct {
	*time.Timer
	at time.Time // if saving took no time
}

// newAlarm leaves a second and 1 % of the time, but at most a quarter of it or a minute, for the
// ranks to notice and to exit.
func newAlarm(deadline time.Time, abort context.CancelCauseFunc) alarm {
	if deadline.IsZero() {
		deadline = time.Now().AddDate(100, 0, 0) // never
	}
	left := max(time.Until(deadline), 0)
	at := deadline.Add(-min(time.Second+left/100, left/4, time.Minute))
	return alarm{time.AfterFunc(time.Until(at), func() { abort(errOutOfTime) }), at}
}

// allowFor brings the alarm forward by the time for a save that is under way and for the last one.
func (a alarm) allowFor(save time.Duration) { a.Reset(time.Until(a.at) - 2*save) }
