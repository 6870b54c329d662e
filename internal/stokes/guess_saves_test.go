package stokes

import (
	"slices"
	"testing"
)

func TestInitialGuessSavesIterations(t *testing.T) {
	problem, drops := emulsion(1)
	r := solve(t, problem, drops...)
	fromZero := r.convergence.Iterations
	for step := 1; step <= 12; step++ {
		c := r.configuration()
		c.Time, c.Drops = 0.002*float64(step), slices.Clone(c.Drops)
		for k := range c.Drops {
			c.Drops[k].Origin += complex(0.002, 0.0005*float64(k%2))
		}
		solved, err := r.Solve(t.Context(), c)
		if err != nil {
			t.Fatal(err)
		}
		r.drops, r.convergence, r.solves = solved.Drops, solved.Convergence, solved.Solves
	}
	t.Logf("%d iterations from zero, and %d from the guess", fromZero, r.convergence.Iterations)
	if 3*r.convergence.Iterations > fromZero {
		t.Error("the guess should save two thirds of them")
	}
}
