package symbol

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"dropflow/internal/geometry/curve"
)

func noise(n int, seed uint64) []float64 {
	random, values := rand.New(rand.NewPCG(seed, 2)), make([]float64, n)
	for j := range values {
		values[j] = 0.1 + random.Float64()
	}
	return values
}

func TestDifferenceFormSolvesItsSystem(t *testing.T) {
	for _, n := range []int{3, 4, 5, 48, 101} {
		mass, links, b := noise(n, 1), curve.Scaled(30, noise(n, 2)), noise(n, 3)
		x := slices.Clone(b)
		NewDifferenceForm(mass, links).Solve(x)
		for j := range x {
			before, after := (j+n-1)%n, (j+1)%n
			if row := mass[j]*x[j] + links[j]*(x[j]-x[after]) + links[before]*(x[j]-x[before]); math.Abs(row-b[j]) > 1e-12 {
				t.Errorf("row %d of %d is %v, not %v", j, n, row, b[j])
			}
		}
	}
}

// With one symbol all round, the inverse is exact: it divides the wave k by 3 + 2k. The plain function and the sawtooth pass as they are due.
func TestInverseOfAUniformSymbol(t *testing.T) {
	const n = 48
	var w curve.Workspace
	inverse := NewInverse(&w, n, func(int) Symbol { return Symbol{3, 2} }, 3, slices.Repeat([]float64{1}, n/2+1))
	values, plain := make([]float64, n), make([]float64, n)
	for j := range values {
		alpha := 2 * math.Pi * float64(j) / n
		values[j], plain[j] = math.Sin(5*alpha)+math.Cos(n/2*alpha), 0.5+math.Cos(2*alpha)
	}
	modes, sawtooth := inverse.Apply(&w, values, plain)
	if math.Abs(sawtooth-1./(3+n)) > 1e-14 {
		t.Errorf("the sawtooth is %v", sawtooth)
	}
	for j, got := range w.Samples(modes, n, 0) {
		alpha := 2 * math.Pi * float64(j) / n
		if want := complex(math.Sin(5*alpha)/13+plain[j], 5*math.Cos(5*alpha)/13-2*math.Sin(2*alpha)); curve.Abs(got-want) > 1e-13 {
			t.Errorf("f + if′ at point %d is %v, not %v", j, got, want)
		}
	}
}

// The levels of a graded symbol must each get their own gains, though two share a transform.
func TestInverseFollowsAGradedSymbol(t *testing.T) {
	const n, k = 512, 100
	var w curve.Workspace
	symbolAt := func(j int) Symbol { return Symbol{100, 5 * math.Exp(2*math.Cos(2*math.Pi*float64(j)/n))} }
	inverse, values := NewInverse(&w, n, symbolAt, 100, slices.Repeat([]float64{1}, n/2+1)), make([]float64, n)
	for j := range values {
		values[j] = symbolAt(j).at(k) * math.Cos(2*math.Pi*k*float64(j)/n)
	}
	modes, _ := inverse.Apply(&w, values, nil)
	for j, got := range w.Samples(modes, n, 0) {
		if want := math.Cos(2 * math.Pi * k * float64(j) / n); len(inverse.windows) < 3 || math.Abs(real(got)-want) > 0.2 {
			t.Fatalf("with %d levels, point %d is %v, not %v", len(inverse.windows), j, real(got), want)
		}
	}
}

func TestDifferenceFormHoldsNoSubnormalNumbers(t *testing.T) {
	for j, v := range NewDifferenceForm(noise(2000, 1), noise(2000, 2)).last {
		if v != 0 && math.Abs(v) < 0x1p-1022 {
			t.Fatalf("entry %d of the last row is %g", j, v)
		}
	}
}
