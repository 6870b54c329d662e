package integrator

import (
	"math"

	"dropflow/internal/ranks/collectives"
)

const (
	// meanShare is the part of the worst body's error that the mean of all may reach. Among many bodies each is the worst
	// only now and then, but a lone one is so at every step, and its errors add up.
	meanShare = 1. / 4
	// mostOvershoot is the most, in tolerances, that a step may leave in a sum over the bodies. The next step aims well below that,
	// but it cannot foresee a sudden change, such as the onset of a contact.
	mostOvershoot = 1.25
	// The mean error of a run's first step counts startingWeight times, and that falls evenly to 1 over startingSteps. At their low orders
	// these errors all have one sign, and the flow has longest to magnify them. The steps grow fast then, so it costs few more.
	startingWeight, startingSteps = 40., 14.
	// mostStrain is the largest Δt |∂u/∂s|. The geometry of the layers is explicit, so ripples grow in longer steps.
	mostStrain = 5
)

// A measure is one kind of error: its size in the step just taken, in tolerances, and 1/Δt for the longest next step that it allows.
type measure struct{ size, rate float64 }

// A Demand is what a variable asks of the steps (time-stepping.md, "Step and order").
type Demand struct {
	own                 measure // the gravest of its error and its use of the leeway
	accruing            measure // its error alone, which adds up over the steps
	sensitivity, strain float64 // as in [Errors]
}

// Assess returns a corrected variable's next order, its demand, and the size of its gravest error.
// The order goes by the error alone. The leeway would often prefer a low one, whose errors add up.
func (p *Prediction) Assess(e *Errors) (order int, demand Demand, size float64) {
	order, longest := e.accruing.nextOrder(p.Order, p.times, p.End, p.Tolerance)
	accruing := measure{e.accruing.errorOf(p.Order, p.times, p.End) / p.Tolerance, 1 / longest}
	own := measure{
		size: max(accruing.size, e.ofLeeway.errorOf(p.Order, p.times, p.End)/p.Tolerance, e.Missed/2/p.Tolerance),
		rate: max(accruing.rate, 1/e.ofLeeway.longestStep(order, p.times, p.End, bdfTarget*p.Tolerance),
			math.Pow(e.Missed/(bdfTarget*p.Tolerance), 1/float64(p.Order+1))/(p.End-p.Now)),
	}
	return order, Demand{own, accruing, e.Sensitivity, e.SurfaceStrain}, own.size * p.Tolerance
}

// together returns the graver of two measures of all ranks' bodies: their mean error over meanShare, and the error of their mean stress.
// The bodies' errors in the stress are independent, so that one falls as the root of their number. ownRate is the largest
// of any body's own measure, and step is the number of steps before this one. It is collective.
func (m bdf) together(demands []Demand, ownRate float64, step int) measure {
	// After equal steps at order 5, the error of the next goes as its length to this power: 2 + 1/2 + 1/3 + 1/4 + 1/5.
	const power, grain = 3.3, 0x1p-20
	var mean, stress measure
	add := func(sum *float64, term float64) {
		if term > 0 {
			*sum += grain * math.Round(term/grain) // so that the sum does not depend on the ranks
		}
	}
	for _, d := range demands {
		now, next := d.accruing.size, math.Pow(d.accruing.rate/ownRate, power)
		add(&mean.size, now)
		add(&mean.rate, next)
		now, next = d.sensitivity*now, d.sensitivity*next
		add(&stress.size, now*now)
		add(&stress.rate, next*next)
	}
	count := float64(len(demands))
	collectives.SumEach(m.Comm, &mean.size, &mean.rate, &stress.size, &stress.rate, &count)
	count = max(count, 1)
	weight := math.Pow(startingWeight, max(1-float64(step)/startingSteps, 0)) / meanShare
	return measure{
		size: max(weight*mean.size, math.Sqrt(stress.size)) / count,
		rate: ownRate * math.Pow(max(weight*mean.rate, math.Sqrt(stress.rate))/count, 1./power),
	}
}
