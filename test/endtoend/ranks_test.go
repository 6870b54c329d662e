package endtoend

import (
	"fmt"
	"math"
	"slices"
	"testing"
)

// Drop 0 crosses the edge of the box, and so passes from the last rank to the first.
const smallSuspension = `
channel = { length = 6, bottom = "-1 + 0.1*sin(pi*x/3)", top = 1 }
flow = { flow_rate = 2, capillary = 0.5 }
surfactant = { elasticity = 0.2, peclet = 10 }
suspension = [{ count = 8, radius = [0.2, 0.3], min_gap = 0.2, seed = 1, viscosity_ratio = 5 }]
drop = [{ center = [5.8, 0], radius = 0.2 }]
time = { end = 0.45, tolerance = 1e-5 }
numerics = { spacing = 0.04, refine = false, tolerance = 1e-9 }
output = { every = 0 }
`

func TestSuspensionIsTheSameOnAnyRanks(t *testing.T) {
	s := withProgram(t)
	s.write(t, "job.toml", smallSuspension)
	s.run(t, "dropflow run job.toml -o 1")
	want := s.last(t, "1")
	if !slices.ContainsFunc(want.drops[0].Position, func(p [2]float64) bool { return p[0] > 6.4 }) {
		t.Fatal("no drop has crossed the edge of the box")
	}
	for _, ranks := range []int{2, 3, 4, 7} {
		folder := fmt.Sprint(ranks)
		s.run(t, mpirun(t, ranks)+"dropflow run job.toml -o "+folder)
		got, velocity := s.last(t, folder), 0.0
		position := wantSame(t, got, want, 1e-7)
		for k, drop := range got.drops {
			for j, u := range drop.Velocity {
				v := want.drops[k].Velocity[j]
				velocity = max(velocity, math.Hypot(u[0]-v[0], u[1]-v[1]))
			}
		}
		t.Logf("%d ranks differ from one by %.1e in the drops and %.1e in their velocity", ranks, position, velocity)
		wantNear(t, "the velocity's difference on "+folder+" ranks", velocity, 0, 1e-7)
	}
}
