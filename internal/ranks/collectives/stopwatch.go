package collectives

import (
	"time"

	"dropflow/parallel"
)

// Stopwatch times a rank's own work: it stands still while the rank communicates.
type Stopwatch struct {
	comm   *parallel.Comm
	began  time.Time
	waited time.Duration
}

// NewStopwatch starts one.
func NewStopwatch(comm *parallel.Comm) Stopwatch {
	return Stopwatch{comm, time.Now(), comm.Traffic().Waiting}
}

// Lap returns the time since the start or the last lap.
func (s *Stopwatch) Lap() time.Duration {
	before := *s
	*s = NewStopwatch(s.comm)
	return s.began.Sub(before.began) - (s.waited - before.waited)
}
