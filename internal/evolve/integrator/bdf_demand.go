package integrator

import (
	"math"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/ranks/collectives"
)

const (
	// meanShare is the part of the worst body's error that the mean of all may reach. Among many bodies each is the worst
	// only now and then, but a lone one is so at every step, and its errors add up.
	meanShare = 1. / 4
	// mostOvershoot is the most, in tolerances, that a step may leave in a sum over the bodies. The next step aims well below that,
	// but it cannot foresee a sudden change, such as the onset of a contact.
	mostOvershoot = 1.25
	// startingWeight is how many times the errors of a body's first steps count. At their low orders they all have one sign,
	// and since the steps grow fast it costs little to keep them small.
	startingWeight = 10
	// mostStrain is the largest Δt |∂u/∂s|. The geometry of the layers is explicit, so ripples grow in longer steps.
	mostStrain = 5
)

// A measure is one kind of error: its size in the step just taken, in tolerances, and 1/Δt for the longest next step that it allows.
type measure struct{ size, rate float64 }

// A demand is what a body asks of the steps (time-stepping.md, "Step and order").
type demand struct {
	own      measure // the gravest of its error and its use of the leeway
	accruing measure // its error alone, which adds up over the steps
	// sensitivity is the error that it leaves in the stress, over that error.
	sensitivity float64
	strain      float64 // Δt |∂u/∂s|
}

// assess returns the demand of a corrected body, and chooses its next order. pressed is its [bdf.contactError].
func (m bdf) assess(w *curve.Workspace, p *prediction, d *model.Drop, sizes derivativeSizes, pressed float64) demand {
	tolerance, times, dt := m.Schedule.Tolerance, d.Fields[model.PastShape].Times, p.end-p.past.times[0]
	both := sizes.withLeeway()
	var longest float64
	d.Order, longest = both.nextOrder(p.order, times, p.end, tolerance)
	longest = min(longest, dt*math.Pow(bdfTarget*tolerance/pressed, 1/float64(p.order+1)))
	weight := 1.0
	if len(times) < model.MaxOrder {
		weight = startingWeight
	}
	return demand{
		own: measure{max(both.errorOf(p.order, p.past.times, p.end), pressed/2) / tolerance, 1 / longest},
		accruing: measure{
			weight * sizes.errorOf(p.order, p.past.times, p.end) / tolerance,
			math.Sqrt(weight) / max(longest, sizes.longestStep(d.Order, times, p.end, bdfTarget*tolerance)),
		},
		sensitivity: sizes.sensitivity, strain: dt * strainRate(w, d, p.frame),
	}
}

// together returns the graver of two measures of all ranks' bodies: their mean error over meanShare, and the error of their mean stress.
// The bodies' errors in the stress are independent, so that one falls as the root of their number. ownRate is the largest
// of any body's own measure. It is collective.
func (m bdf) together(demands []demand, ownRate float64) measure {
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
		add(&stress.size, math.Pow(d.sensitivity*now, 2))
		add(&stress.rate, math.Pow(d.sensitivity*next, 2))
	}
	count := float64(len(demands))
	collectives.SumEach(m.Comm, &mean.size, &mean.rate, &stress.size, &stress.rate, &count)
	count = max(count, 1)
	return measure{
		size: max(mean.size/meanShare, math.Sqrt(stress.size)) / count,
		rate: ownRate * math.Pow(max(mean.rate/meanShare, math.Sqrt(stress.rate))/count, 1./power),
	}
}
