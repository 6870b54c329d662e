// Scaling counts what each rank does in one step of the suspension benchmark, on up to 256 ranks that are
// goroutines, and predicts from that the efficiency of 100,000 drops on a cluster. It prints the tables of
// docs/performance.md, in about ten minutes on two cores.
package main

import (
	"fmt"
	"log"
)

func main() {
	const few, many = 2000, 12500
	var counts []count
	fmt.Println("| drops | ranks | mean work, ms | most work, ms | messages | MB sent | reductions | kB reduced |\n|---|---|---|---|---|---|---|---|")
	for _, run := range [][2]int{
		{few, 1}, {few, 2}, {few, 4}, {few, 8}, {few, 16}, {few, 32}, {few, 64}, {few, 128}, {few, 256},
		{many, 32}, {many, 64}, {many, 128},
	} {
		c, err := measure(size{run[0], run[1]})
		if err != nil {
			log.Fatal(err)
		}
		counts = append(counts, c)
		fmt.Printf("| %d | %d | %.2f | %.2f | %.0f | %.2f | %.1f | %.0f |\n",
			c.drops, c.ranks, 1e3*c.meanWork, 1e3*c.mostWork, c.messages, c.bytes/1e6, c.reductions, c.reduced/1e3)
	}
	fmt.Println("\n| ranks | GB/s a rank | work, ms | network, ms | output, ms | efficiency |\n|---|---|---|---|---|---|")
	for _, ranks := range []int{256, 1024} {
		for _, bandwidth := range []float64{3e9, 1.5e9, 0.4e9} {
			p, err := predict(counts, 100_000, ranks, network{latency: 2e-6, bandwidth: bandwidth})
			if err != nil {
				log.Fatal(err)
			}
			fmt.Printf("| %d | %.1f | %.1f | %.1f | %.1f | %.0f %% |\n", ranks, bandwidth/1e9, 1e3*p.work, 1e3*p.network, 1e3*p.output, 100*p.efficiency)
		}
	}
}
