package integrator

import (
	"math"
)

// ARK4's step controller is proportional–integral. Errors are in units of the tolerance.
const (
	targetError      = 0.6
	integralGain     = 0.6 / errorOrder
	proportionalGain = 0.2 / errorOrder
	maxGrowth        = 3.0
	maxShrinkage     = 0.2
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
