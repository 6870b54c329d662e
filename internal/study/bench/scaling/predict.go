package main

import "math"

const stepsPerSaved = 100

// network is what each rank has: seconds for a message, and bytes a second.
type network struct{ latency, bandwidth float64 }

// prediction is the seconds that a step takes, by cause, and what it would take if the work of one rank alone divided perfectly.
type prediction struct{ work, network, output, ideal float64 }

// counts are those of a rank alone, of a few with their true load, and of some and of many with a light one.
type counts struct{ alone, few, lightSome, lightMany count }

// predict gives the time of a step on all ranks. Nothing overlaps, a reduction is a tree of log₂ P messages up and as many down, and the ranks
// wait while a snapshot is written.
func (c counts) predict(ranks int, net network) prediction {
	// This is the count of the few, and for each further rank what one adds to the light counts: in a step, or in as many sums if that is more.
	at := func(of func(count) float64) float64 {
		added := max(of(c.lightMany)-of(c.lightSome), c.few.sums*(of(c.lightMany)/c.lightMany.sums-of(c.lightSome)/c.lightSome.sums), 0)
		return of(c.few) + added*float64(ranks-c.few.ranks)/float64(c.lightMany.ranks-c.lightSome.ranks)
	}
	levels := math.Log2(float64(ranks))
	return prediction{
		ideal: c.alone.meanWork * allDrops / float64(c.alone.drops*ranks),
		work:  at(func(c count) float64 { return c.meanWork }) + c.few.mostWork - c.few.meanWork,
		network: net.latency*(at(func(c count) float64 { return c.messages })+2*levels*c.few.reductions) +
			(at(func(c count) float64 { return c.bytes })+2*levels*at(func(c count) float64 { return c.reduced }))/net.bandwidth,
		output: c.few.snapshot * allDrops / float64(c.few.drops) / stepsPerSaved,
	}
}
