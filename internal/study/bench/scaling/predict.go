package main

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

const stepsPerSaved = 100

// network is what each rank has: seconds for a message, and bytes a second.
type network struct{ latency, bandwidth float64 }

// prediction is the seconds that a step takes, by cause, and what it would take if the work of one rank alone divided perfectly.
type prediction struct{ work, network, output, ideal float64 }

// predict extrapolates the counts. Nothing overlaps, a reduction is a tree of log₂ P messages up and as many down, and the ranks
// wait while a snapshot is written.
func predict(alone count, counts []count, ranks int, net network) prediction {
	at := func(of func(count) float64) float64 { return extrapolate(counts, of, ranks) }
	last, levels := counts[len(counts)-1], math.Log2(float64(ranks))
	return prediction{
		ideal: alone.meanWork * allDrops / float64(alone.drops*ranks),
		work:  at(func(c count) float64 { return c.meanWork }) * last.mostWork / last.meanWork,
		network: net.latency*(at(func(c count) float64 { return c.messages })+2*levels*last.reductions) +
			(at(func(c count) float64 { return c.bytes })+2*levels*at(func(c count) float64 { return c.reduced }))/net.bandwidth,
		output: last.snapshot * allDrops / float64(last.drops) / stepsPerSaved,
	}
}

// extrapolate fits a + b·ranks to counts that all have the same load on a rank. The first term is a rank's own strip, and the
// second is what grows with its peers or with the whole job, which cannot be negative.
func extrapolate(counts []count, of func(count) float64, ranks int) float64 {
	var sizes, values []float64
	for _, c := range counts {
		sizes, values = append(sizes, float64(c.ranks)), append(values, of(c))
	}
	own, perRank := stat.LinearRegression(sizes, values, nil, false)
	if perRank < 0 {
		return stat.Mean(values, nil)
	}
	return own + perRank*float64(ranks)
}
