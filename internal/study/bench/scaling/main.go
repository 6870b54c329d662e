// Scaling counts what each rank does in a step of a suspension, on ranks that are goroutines, and predicts from that the efficiency
// of 100,000 drops on a cluster. It prints the counts and the efficiencies of docs/performance.md, in about a quarter of an hour on two cores.
// An argument of "channel" or "box" chooses one of its two cases.
package main

import (
	"cmp"
	"fmt"
	"log"
	"math"
	"os"
	"slices"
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

// A study is a job on many ranks. A rank's own work is counted on a few, each with just the share that it would have among all. What its
// peers add is counted on some and on many, with so few drops that they fit into one machine, but on too many ranks for its caches.
type study struct {
	name, text       string
	ranks, many, few int
	// size returns the setting for a domain of an area.
	size func(area float64) string
	// light is further settings for the runs with few drops.
	light []string
}

func studies() []study {
	return []study{
		{"channel", drops + `channel = { length = 8, bottom = "-4 + 0.5*sin(pi*x/4)", top = "4 + 0.5*cos(pi*x/4)" }
			flow = { capillary = 1, flow_rate = 8 }`, 1024, 512, 20,
			func(area float64) string { return fmt.Sprint("channel.length=", 8*math.Round(area/64)) },
			[]string{"channel.bottom=-1.5", "channel.top=1.5"}}, // in a wide one, so few points would not have the sum in slabs
		{"box", drops + `domain.size = [1, 1]
			flow = { capillary = 1, shear_rate = 0.5 }`, 256, 256, 25,
			func(area float64) string { return fmt.Sprintf("domain.size=[%g, %[1]g]", math.Sqrt(area)) }, nil},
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
	const mostAlone, lightDrops, some, rounds = 2000, 8, 64, 3
	fmt.Printf("\n%s\n\n| drops | ranks | mean work, ms | most work, ms | messages | MB sent | reductions | kB reduced | sums | snapshot, ms |\n|---|---|---|---|---|---|---|---|---|---|\n", s.name)
	share := allDrops * s.few / s.ranks
	dropsAlone := min(share, mostAlone)
	light := func(ranks int) count {
		return s.measured(lightDrops*ranks, ranks, allDrops*room*float64(ranks)/float64(s.ranks), s.light...)
	}
	var alone, few, lightSome []count
	for range rounds { // in turn, since the machine's speed wanders
		alone = append(alone, s.measured(dropsAlone, 1, float64(dropsAlone)*room))
		few = append(few, s.measured(share, s.few, float64(share)*room))
		lightSome = append(lightSome, light(some))
	}
	c := counts{median(alone), median(few), median(lightSome), light(s.many)}
	fmt.Println("\n| ranks | GB/s a rank | work, ms | network, ms | efficiency of the steps | snapshots, ms | with those |\n|---|---|---|---|---|---|---|")
	for _, bandwidth := range []float64{3e9, 1.5e9, 0.4e9} {
		p := c.predict(s.ranks, network{latency: 2e-6, bandwidth: bandwidth})
		fmt.Printf("| %d | %.1f | %.1f | %.1f | %.0f %% | %.1f | %.0f %% |\n", s.ranks, bandwidth/1e9, 1e3*p.work, 1e3*p.network,
			100*p.ideal/(p.work+p.network), 1e3*p.output, 100*p.ideal/(p.work+p.network+p.output))
	}
}

// measured prints a count, and returns it.
func (s study) measured(drops, ranks int, area float64, settings ...string) count {
	c, err := measure(s.text, append([]string{fmt.Sprint("suspension.0.count=", drops), s.size(area)}, settings...), drops, ranks)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("| %d | %d | %.1f | %.1f | %.0f | %.2f | %.0f | %.0f | %.1f | %.0f |\n",
		c.drops, c.ranks, 1e3*c.meanWork, 1e3*c.mostWork, c.messages, c.bytes/1e6, c.reductions, c.reduced/1e3, c.sums, 1e3*c.snapshot)
	return c
}

func median(counts []count) count {
	slices.SortFunc(counts, func(a, b count) int { return cmp.Compare(a.meanWork, b.meanWork) })
	return counts[len(counts)/2]
}
