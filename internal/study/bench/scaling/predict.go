package main

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

const (
	// The fit is to runs like those predicted: on several ranks, each with a slab of its own.
	leastRanks, leastDropsPerRank = 8, 40
	stepsPerSaved                 = 100
)

// network is what each rank has: seconds for a message, and bytes a second.
type network struct{ latency, bandwidth float64 }

// prediction is the seconds that a sum takes, by cause.
type prediction struct{ work, network, output, efficiency float64 }

// predict extrapolates the counts, and compares with that of a rank alone. Nothing overlaps, a reduction is a
// tree of log₂ P messages up and as many down, and the ranks wait while a snapshot is written.
func predict(alone count, counts []count, drops, ranks int, net network) (prediction, error) {
	counts = slices.DeleteFunc(slices.Clone(counts), func(c count) bool { return c.ranks < leastRanks || c.drops < leastDropsPerRank*c.ranks })
	var err error
	extrapolate := func(of func(count) float64) float64 {
		value, failure := fit(counts, of, drops, ranks)
		if failure != nil {
			err = failure
		}
		return value
	}
	alike := typical(counts, float64(drops)/float64(ranks))
	size, levels := float64(drops)/float64(alone.drops), math.Log2(float64(ranks))
	p := prediction{
		work:   extrapolate(func(c count) float64 { return c.meanWork }) * alike.mostWork / alike.meanWork,
		output: size * alone.snapshot / stepsPerSaved,
		network: net.latency*(extrapolate(func(c count) float64 { return c.messages })+2*levels*alike.reductions) +
			(extrapolate(func(c count) float64 { return c.bytes })+2*levels*extrapolate(func(c count) float64 { return c.reduced }))/net.bandwidth,
	}
	p.efficiency = size * alone.meanWork / float64(ranks) / (p.work + p.network + p.output)
	return p, err
}

// typical returns, of the counts with nearly the load of the nearest one, that with the median imbalance.
// A single count is spoilt if the machine stalls any of its ranks.
func typical(counts []count, dropsPerRank float64) count {
	mismatch := func(c count) float64 { return math.Abs(math.Log(float64(c.drops) / float64(c.ranks) / dropsPerRank)) }
	nearest := slices.MinFunc(counts, func(a, b count) int { return cmp.Compare(mismatch(a), mismatch(b)) })
	alike := slices.DeleteFunc(slices.Clone(counts), func(c count) bool { return mismatch(c) > mismatch(nearest)+0.1 })
	slices.SortFunc(alike, func(a, b count) int { return cmp.Compare(a.mostWork/a.meanWork, b.mostWork/b.meanWork) })
	return alike[len(alike)/2]
}

// fit finds a·drops/ranks + b·ranks + c·drops + d, with no negative coefficient, that is relatively nearest to the
// counts, and returns it at the given size. The terms are what is divided, what each peer costs, what is
// repeated on every rank, and the rest.
func fit(counts []count, of func(count) float64, drops, ranks int) (float64, error) {
	used := []int{0, 1, 2, 3}
	terms := func(drops, ranks int) (values []float64) {
		for _, k := range used {
			values = append(values, [...]float64{float64(drops) / float64(ranks), float64(ranks), float64(drops), 1}[k])
		}
		return values
	}
	for {
		var rows, ones []float64
		for _, c := range counts {
			for _, term := range terms(c.drops, c.ranks) {
				rows = append(rows, term/of(c))
			}
			ones = append(ones, 1)
		}
		var coefficients mat.VecDense
		if err := coefficients.SolveVec(mat.NewDense(len(ones), len(used), rows), mat.NewVecDense(len(ones), ones)); err != nil {
			return 0, err
		}
		negative := -1
		for k := range used {
			if coefficients.AtVec(k) < 0 {
				negative = k
			}
		}
		if negative < 0 {
			return mat.Dot(&coefficients, mat.NewVecDense(len(used), terms(drops, ranks))), nil
		}
		used = append(used[:negative], used[negative+1:]...)
	}
}
