package skyline

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestSolvesAPeriodicBandWithABorderInLinearMemory(t *testing.T) {
	const n, band = 2000, 5
	random := rand.New(rand.NewPCG(1, 2))
	want, x := make([]float64, n), make([]float64, n)
	for i := range want {
		want[i] = random.NormFloat64()
	}
	m := New(n)
	add := func(i, j int, value float64) {
		m.Add(i, j, value)
		x[i] += value * want[j]
	}
	for i := range n {
		add(i, i, 3*band)
		add(i, n-1, random.Float64()/100)
		add(n-1, i, random.Float64()/100)
		for d := -band; d <= band-2; d++ {
			add(i, (i+d+n)%n, random.NormFloat64())
		}
	}
	if factored, entries := m.Factor(), len(slices.Concat(m.lower...))+len(slices.Concat(m.upper...)); !factored || entries > 5*band*n {
		t.Fatalf("not factored, or %d entries", entries)
	}
	m.Solve(x)
	if e := floats.Distance(x, want, 2); !(e < 1e-12) {
		t.Errorf("error %g", e)
	}
}

func TestReportsASingularMatrix(t *testing.T) {
	m := New(2)
	for k := range 4 {
		m.Add(k/2, k%2, 1)
	}
	if m.Factor() {
		t.Error("a singular matrix was factored")
	}
}
