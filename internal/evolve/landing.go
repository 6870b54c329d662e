package evolve

import (
	"math"

	"dropflow/internal/model"
)

const (
	// maxStretch lets a step exceed its proposal a little, where that saves one before a landing.
	maxStretch = 1.03
	sameTime   = model.SameTime
)

// nextLanding returns the first time after now that a step must end on.
func nextLanding(schedule model.Schedule, now float64) float64 {
	if schedule.Interval > 0 {
		next := (math.Floor(now/schedule.Interval*(1+sameTime)) + 1) * schedule.Interval
		if next < schedule.End*(1-sameTime) {
			return next
		}
	}
	return schedule.End
}

// nextTime returns the end of the next step. The way to a landing is cut into equal steps, so
// that none is a sliver.
func nextTime(schedule model.Schedule, now, proposal float64) float64 {
	landing, longest := nextLanding(schedule, now), maxStretch*proposal
	if schedule.MaxStep > 0 {
		longest = min(longest, schedule.MaxStep*(1+sameTime))
	}
	steps := math.Ceil((landing - now) / longest)
	switch {
	case steps <= 1:
		return landing
	case steps <= 8:
		return now + (landing-now)/steps
	}
	return now + min((landing-now)/steps, proposal)
}
