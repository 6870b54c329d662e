package krylov

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestExtrapolatesASmoothFamilyFarBetterThanItsLastMember(t *testing.T) {
	const n, history = 4000, 24
	at := func(time float64) []float64 {
		return tabulate(n, func(i int) float64 { return 1 / (2 + math.Sin(time+0.01*float64(i))) })
	}
	sketch := func(v []float64) *Sketch {
		var s Sketch
		s.Add(0, v[:n/2])
		s.Add(1, v[n/2:])
		return &s
	}
	var past []Sketch
	for j := range history {
		past = append(past, *sketch(at(-0.01 * float64(j))))
	}
	want, got := at(0.01), make([]float64, n)
	if ratio := floats.Norm(sketch(want)[:], 2) / floats.Norm(want, 2); math.Abs(ratio-1) > 0.15 {
		t.Errorf("the sketch changes the norm by a factor %g", ratio)
	}
	for j, weight := range Extrapolate(sketch(want), past, 1e-13) {
		floats.AddScaled(got, weight, at(-0.01*float64(j)))
	}
	if e := floats.Distance(got, want, 2) / floats.Norm(want, 2); !(e < 1e-11) {
		t.Errorf("error %g", e)
	}
}
