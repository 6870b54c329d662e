// Scaling counts what each rank does in a step of a suspension, on ranks that are goroutines, and predicts from that the efficiency
// of 100,000 drops on a cluster. It prints the counts and the efficiencies of docs/performance.md, in about eight minutes on two cores.
// An argument of "channel" or "box" chooses one of its two cases.
package main

import (
	"fmt"
	"log"
	"math"
	"os"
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

// A study is a job on many ranks. A rank's own work is counted on a few, each with just the strip that it would have among the many. What
// its peers add would be lost in the scatter of that, so it is counted on more ranks, with next to no drops in strips of a fixed size.
type study struct {
	name, text string
	ranks, few int
	lightRanks [2]int
	// size returns the setting for a domain of an area, which is a part of the whole job's or one of its own.
	size func(area float64, isPart bool) string
	// lightStrips is how much larger the strips with next to no drops must be, for the sum to be divided in the same way.
	lightStrips float64
}

func studies() []study {
	return []study{
		{"channel", drops + `channel = { length = 8, bottom = "-4 + 0.5*sin(pi*x/4)", top = "4 + 0.5*cos(pi*x/4)" }
			flow = { capillary = 1, flow_rate = 8 }`, 1024, 20, [2]int{32, 192},
			func(area float64, _ bool) string { return fmt.Sprint("channel.length=", 8*math.Round(area/64)) }, 4},
		{"box", drops + `domain.size = [1, 1]
			flow = { capillary = 1, shear_rate = 0.5 }`, 256, 17, [2]int{32, 256},
			func(area float64, isPart bool) string {
				length := math.Sqrt(area)
				if isPart {
					length = math.Sqrt(allDrops * room)
				}
				return fmt.Sprintf("domain.size=[%g, %g]", length, area/length)
			}, 1},
	}
}

func main() {
	for _, s := range studies() {
		if len(os.Args) == 1 || os.Args[1] == s.name {
			s.report()
		}
	}
}

func (s study) report() {
	const dropsAlone, lightDrops = 2000, 4
	fmt.Printf("\n%s\n\n| drops | ranks | mean work, ms | most work, ms | messages | MB sent | reductions | kB reduced | snapshot, ms |\n|---|---|---|---|---|---|---|---|---|\n", s.name)
	share := allDrops * s.few / s.ranks
	c := counts{alone: s.measured(dropsAlone, 1, dropsAlone*room), few: s.measured(share, s.few, float64(share)*room)}
	for k, ranks := range s.lightRanks {
		c.light[k] = s.measured(lightDrops*ranks, ranks, s.lightStrips*allDrops*room*float64(ranks)/float64(s.ranks))
	}
	fmt.Println("\n| ranks | GB/s a rank | work, ms | network, ms | efficiency of the steps | snapshots, ms | with those |\n|---|---|---|---|---|---|---|")
	for _, bandwidth := range []float64{3e9, 1.5e9, 0.4e9} {
		p := c.predict(s.ranks, network{latency: 2e-6, bandwidth: bandwidth})
		fmt.Printf("| %d | %.1f | %.1f | %.1f | %.0f %% | %.1f | %.0f %% |\n", s.ranks, bandwidth/1e9, 1e3*p.work, 1e3*p.network,
			100*p.ideal/(p.work+p.network), 1e3*p.output, 100*p.ideal/(p.work+p.network+p.output))
	}
}

// measured prints a count, and returns it.
func (s study) measured(drops, ranks int, area float64) count {
	c, err := measure(s.text, []string{fmt.Sprint("suspension.0.count=", drops), s.size(area, ranks > 1)}, drops, ranks)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("| %d | %d | %.1f | %.1f | %.0f | %.2f | %.0f | %.0f | %.0f |\n",
		c.drops, c.ranks, 1e3*c.meanWork, 1e3*c.mostWork, c.messages, c.bytes/1e6, c.reductions, c.reduced/1e3, 1e3*c.snapshot)
	return c
}
