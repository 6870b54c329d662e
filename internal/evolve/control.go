package evolve

import (
	"math"

	"dropflow/internal/model"
)

// The step controller is proportional–integral. Errors are in units of the tolerance.
const (
	targetError      = 0.6
	integralGain     = 0.6 / errorOrder
	proportionalGain = 0.2 / errorOrder
	maxGrowth        = 3.0
	maxShrinkage     = 0.2
	// faultShrinkage is for a step that failed without an error estimate.
	faultShrinkage = 0.25
	// maxStretch lets a step exceed its proposal a little, where that saves one before a landing.
	maxStretch = 1.03
	// sameTime is the relative difference within which two times are one.
	sameTime = 1e-12
	// collapseRatio is the shortest step worth trying, relative to the drops' fastest time scale.
	collapseRatio = 1e-8
)

// controller holds the proposed step, and the error of the step before; 0 if there is none.
type controller struct{ proposal, lastError float64 }

// accept updates the proposal after a step of length dt.
func (c *controller) accept(dt, stepError float64) {
	if dt < c.proposal/4 && stepError < targetError/16 {
		return // a landing so short says nothing of a whole step
	}
	// Judge the step that was proposed, so that landing on a time does not shorten the next.
	e := max(stepError*math.Pow(c.proposal/dt, errorOrder), 1e-6)
	factor := math.Pow(targetError/e, 1./errorOrder)
	if c.lastError > targetError/8 && e > targetError/8 {
		factor = math.Pow(targetError/e, integralGain) * math.Pow(c.lastError/e, proportionalGain)
	}
	c.proposal *= min(max(factor, maxShrinkage), maxGrowth)
	c.lastError = e
}

// retryStep returns the step to try after one of length dt that was too inaccurate.
func retryStep(dt, stepError float64) float64 {
	return dt * max(0.9*math.Pow(targetError/stepError, 1./errorOrder), maxShrinkage)
}

// firstStep returns a step that should meet the tolerance, for drops that change at the given rate.
func firstStep(tolerance, rate float64) float64 {
	return math.Pow(tolerance, 1./errorOrder) / (2 * rate)
}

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
