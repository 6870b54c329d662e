package ewald

import (
	"math"
	"slices"
	"testing"

	"dropflow/parallel"
)

// sumInTiles gives each of side² ranks the points of one tile. The tiles straddle the box's edges. It also returns the most bytes that a rank sent.
func (p *problem) sumInTiles(t *testing.T, c Config, skew float64, side int) ([]complex128, int) {
	t.Helper()
	u, sent := make([]complex128, len(p.points)), make([]int, side*side)
	err := parallel.InProcess(side*side, func(comm *parallel.Comm) error {
		c := c
		c.Box, c.Points, c.Comm, c.Sheared = p.box, len(p.points), comm, skew != 0
		plan, err := NewPlan(c)
		if err != nil {
			return err
		}
		if c.Sheared {
			plan.SetSkew(skew)
		}
		var own problem
		var indices []int
		for i, z := range p.points {
			row := math.Floor(imag(z)/p.box[1]*float64(side) + 0.3)
			column := math.Floor((real(z)-skew*math.Floor(row/float64(side)))/p.box[0]*float64(side) + 0.4)
			if (int(row)%side)*side+(int(column)+8*side)%side == comm.Rank() {
				indices, own.points = append(indices, i), append(own.points, z)
				own.Force, own.Density, own.Normal = append(own.Force, p.Force[i]), append(own.Density, p.Density[i]), append(own.Normal, p.Normal[i])
			}
		}
		plan.SetPoints(own.points, len(indices))
		velocities, before := make([]complex128, len(indices)), comm.Traffic().Bytes
		plan.Sum(velocities, own.Sources)
		sent[comm.Rank()] = comm.Traffic().Bytes - before
		for k, i := range indices {
			u[i] = velocities[k]
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return u, slices.Max(sent)
}

func TestTilesGiveTheSumOfOneRank(t *testing.T) {
	p, _ := evenly(1, 0).scatter([2]float64{3, 2}, 600)
	for _, skew := range []float64{0, 1, -4} {
		want := p.stacked(t, skew)
		for _, c := range []Config{{Tolerance: 1e-11}, {Tolerance: 1e-4, Window: KaiserBessel, Xi: 30}} {
			for _, side := range []int{2, 5} {
				if got, _ := p.sumInTiles(t, c, skew, side); !(largestError(got, want) < 2*c.Tolerance) {
					t.Errorf("skew %g, %d tiles, %+v: error %.2g", skew, side*side, c, largestError(got, want))
				}
			}
		}
	}
}

func TestATileSendsOnlyItsOwnColumns(t *testing.T) {
	p, _ := evenly(1, 0).scatter([2]float64{3, 3}, 4000)
	c := Config{Tolerance: 1e-4, Window: KaiserBessel, Xi: 60}
	_, ofFew := p.sumInTiles(t, c, 1, 4)
	if _, ofMany := p.sumInTiles(t, c, 1, 8); float64(ofMany) > 0.45*float64(ofFew) {
		t.Errorf("one of 64 tiles sends %d bytes, and one of 16 sends %d", ofMany, ofFew)
	}
}
