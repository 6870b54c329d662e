package ewald

import (
	"fmt"
	"slices"
	"testing"

	"dropflow/parallel"
)

// stacked returns the sum on a lattice whose skew is a third of a period, from a rectangular box of three rows.
func (p *problem) stacked(t *testing.T, skew float64) []complex128 {
	tall := &problem{box: [2]float64{p.box[0], 3 * p.box[1]}, sources: 3 * p.sources}
	for row := range 3 {
		for _, z := range p.points {
			tall.points = append(tall.points, z+scale(float64(row), complex(skew, p.box[1])))
		}
	}
	tall.Sources = Sources{slices.Repeat(p.Force, 3), slices.Repeat(p.Density, 3), slices.Repeat(p.Normal, 3)}
	return tall.sum(t, Config{Tolerance: 1e-14})[:p.sources]
}

func TestSkewedLatticeIsAStackOfBoxes(t *testing.T) {
	for _, c := range []struct {
		box     [2]float64
		layout  layoutOfRanks
		inSlabs bool
	}{
		{[2]float64{2, 3}, evenly(1, 0), false},
		{[2]float64{30, 1}, evenly(1, 0), false},
		{[2]float64{2, 3}, evenly(3, 2), false},
		{[2]float64{0.1, 0.11}, evenly(23, 9), false},
		{[2]float64{1, 30}, layoutOfRanks{{0.55, 0.85}, {}, {0.85, 1.15}, {2.15, 2.3}, {-0.7, -0.45}}, true},
	} {
		t.Run(fmt.Sprint(c.box, len(c.layout)), func(t *testing.T) {
			p, ends := c.layout.scatter(c.box, 400/len(c.layout))
			skews := []float64{c.box[0] / 3, 0, -7 * c.box[0] / 3}
			var wanted [][]complex128
			for _, skew := range skews {
				wanted = append(wanted, p.stacked(t, skew))
			}
			for _, config := range []Config{{Tolerance: 1e-11}, {Tolerance: 1e-11, Window: KaiserBessel}, {Tolerance: 1e-3, Window: KaiserBessel}} {
				config.Box, config.Points, config.Sheared = c.box, 3000, true
				err := parallel.InProcess(len(ends), func(comm *parallel.Comm) error {
					own := config
					own.Comm, own.Team = comm, parallel.NewTeam(2-comm.Rank()%2)
					plan, err := NewPlan(own)
					if err != nil {
						return err
					}
					lo, hi := append([]int{0}, ends...)[comm.Rank()], ends[comm.Rank()]
					for k, skew := range skews {
						u := make([]complex128, hi-lo)
						plan.SetSkew(skew)
						plan.SetPoints(p.points[lo:hi], hi-lo)
						plan.Sum(u, Sources{part(p.Force, lo, hi), part(p.Density, lo, hi), p.Normal[lo:hi]})
						if miss := largestError(u, wanted[k][lo:hi]); !(miss < 2*config.Tolerance) {
							t.Errorf("skew %g, %+v: error %.2g", skew, config, miss)
						}
						if _, inSlabs := plan.convolution.(*slabSum); inSlabs != c.inSlabs {
							t.Errorf("in slabs: %v", inSlabs)
						}
					}
					return nil
				})
				if err != nil {
					t.Fatal(err)
				}
			}
		})
	}
}
