// Scaling counts what each rank does in one step of the suspension benchmark, on up to 256 ranks that are
// goroutines, and predicts from that the efficiency of 100,000 drops on a cluster. It prints the counts and the efficiencies of
// docs/performance.md, in about ten minutes on two cores.
package main

import (
	"cmp"
	"fmt"
	"log"
	"runtime/debug"
	"slices"
)

func main() {
	debug.SetGCPercent(25) // the ranks share one heap
	fmt.Println("| drops | ranks | mean work, ms | most work, ms | messages | MB sent | reductions | kB reduced |\n|---|---|---|---|---|---|---|---|")
	var counts, alone []count
	// One rank is counted three times, since a machine's speed wanders.
	for _, sizes := range [][]size{
		{{2000, 2}, {2000, 4}, {2000, 256}},
		{{3125, 8}, {6250, 16}, {12500, 32}},
		{{3125, 32}, {6250, 64}, {12500, 128}, {12500, 256}},
	} {
		alone = append(alone, measured(size{2000, 1}))
		for _, s := range sizes {
			counts = append(counts, measured(s))
		}
	}
	slices.SortFunc(alone, func(a, b count) int { return cmp.Compare(a.meanWork, b.meanWork) })
	fmt.Println("\n| ranks | GB/s a rank | work, ms | network, ms | output, ms | efficiency |\n|---|---|---|---|---|---|")
	for _, ranks := range []int{256, 1024} {
		for _, bandwidth := range []float64{3e9, 1.5e9, 0.4e9} {
			p, err := predict(alone[1], counts, 100_000, ranks, network{latency: 2e-6, bandwidth: bandwidth})
			if err != nil {
				log.Fatal(err)
			}
			fmt.Printf("| %d | %.1f | %.1f | %.1f | %.1f | %.0f %% |\n", ranks, bandwidth/1e9, 1e3*p.work, 1e3*p.network, 1e3*p.output, 100*p.efficiency)
		}
	}
}

// measured prints a count, and returns it.
func measured(s size) count {
	c, err := measure(s)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("| %d | %d | %.2f | %.2f | %.0f | %.2f | %.1f | %.0f |\n",
		c.drops, c.ranks, 1e3*c.meanWork, 1e3*c.mostWork, c.messages, c.bytes/1e6, c.reductions, c.reduced/1e3)
	return c
}
