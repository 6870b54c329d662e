// Scaling counts what each rank does in a step of a suspension, on ranks that are goroutines, and predicts from that the efficiency
// of 100,000 drops on a cluster. It prints the counts and the efficiencies of docs/performance.md, in about ten minutes on two cores.
// An argument of "channel" or "box" chooses one of its two cases.
package main

import (
	"fmt"
	"log"
	"math"
	"os"
	"runtime/debug"
)

// allDrops is the number for which the efficiency is predicted.
const allDrops = 100_000

// drops are those of the example called suspension, and each has this much room there.
const (
	drops = `suspension = [{ count = 1, radius = [0.2, 0.3], min_gap = 0.05, seed = 1, viscosity_ratio = 5 }]
		contact = {}
		time = { end = 16, tolerance = 1e-6 }
		output.every = 0
		`
	room = 0.64
)

// A study is a job on many ranks. It is counted on fewer, each with just the strip that it would have among the many.
type study struct {
	name, text string
	ranks      int
	counted    []int
	// size returns the setting that makes room for so many drops, as a part of the whole job's domain or as one of their own.
	size func(drops float64, isPart bool) string
}

func studies() []study {
	return []study{
		{"channel", drops + `channel = { length = 8, bottom = "-4 + 0.5*sin(pi*x/4)", top = "4 + 0.5*cos(pi*x/4)" }
			flow = { capillary = 1, flow_rate = 8 }`, 1024, []int{20, 41, 82, 123},
			func(drops float64, _ bool) string { return fmt.Sprint("channel.length=", 8*math.Round(drops*room/64)) }},
		{"box", drops + `domain.size = [1, 1]
			flow = { capillary = 1, shear_rate = 0.5 }`, 256, []int{18, 36},
			func(drops float64, isPart bool) string {
				length := math.Sqrt(drops * room)
				if isPart {
					length = math.Sqrt(allDrops * room)
				}
				return fmt.Sprintf("domain.size=[%g, %g]", length, drops*room/length)
			}},
	}
}

func main() {
	debug.SetGCPercent(25) // the ranks share one heap
	for _, s := range studies() {
		if len(os.Args) == 1 || os.Args[1] == s.name {
			s.report()
		}
	}
}

func (s study) report() {
	const dropsAlone = 2000
	fmt.Printf("\n%s\n\n| drops | ranks | mean work, ms | most work, ms | messages | MB sent | reductions | kB reduced | snapshot, ms |\n|---|---|---|---|---|---|---|---|---|\n", s.name)
	alone := s.measured(dropsAlone, 1)
	var counts []count
	for _, ranks := range s.counted {
		counts = append(counts, s.measured(allDrops*ranks/s.ranks, ranks))
	}
	fmt.Println("\n| ranks | GB/s a rank | work, ms | network, ms | efficiency of the steps | snapshots, ms | with those |\n|---|---|---|---|---|---|---|")
	for _, bandwidth := range []float64{3e9, 1.5e9, 0.4e9} {
		p := predict(alone, counts, s.ranks, network{latency: 2e-6, bandwidth: bandwidth})
		fmt.Printf("| %d | %.1f | %.1f | %.1f | %.0f %% | %.1f | %.0f %% |\n", s.ranks, bandwidth/1e9, 1e3*p.work, 1e3*p.network,
			100*p.ideal/(p.work+p.network), 1e3*p.output, 100*p.ideal/(p.work+p.network+p.output))
	}
}

// measured prints a count, and returns it.
func (s study) measured(drops, ranks int) count {
	c, err := measure(s.text, []string{fmt.Sprint("suspension.0.count=", drops), s.size(float64(drops), ranks > 1)}, drops, ranks)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("| %d | %d | %.1f | %.1f | %.0f | %.2f | %.0f | %.0f | %.0f |\n",
		c.drops, c.ranks, 1e3*c.meanWork, 1e3*c.mostWork, c.messages, c.bytes/1e6, c.reductions, c.reduced/1e3, 1e3*c.snapshot)
	return c
}
