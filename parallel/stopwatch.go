package parallel

import "time"

// Stopwatch times a rank's own work: it stands still while the rank communicates.
type Stopwatch struct {
	comm   *Comm
	began  time.Time
	waited time.Duration
}

// Stopwatch starts one.
func (c *Comm) Stopwatch() Stopwatch { return Stopwatch{c, time.Now(), c.traffic.Waiting} }

// Lap returns the time since the start or the last lap.
func (s *Stopwatch) Lap() time.Duration {
	before := *s
	*s = s.comm.Stopwatch()
	return s.began.Sub(before.began) - (s.waited - before.waited)
}
