package integrator

import (
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/geometry/curve"
)

func TestOrderConditions(t *testing.T) {
	apply := func(table [stages]weights, v []float64) (result []float64) {
		for _, row := range table {
			result = append(result, floats.Dot(row[:], v))
		}
		return result
	}
	tables, ones := [][stages]weights{explicitTable(), implicitTable()}, []float64{1, 1, 1, 1, 1, 1}
	times := stageTimes()
	c, b, difference := times[:], solutionWeights(), errorWeights()
	check := func(order int, tree []float64, want float64) {
		t.Helper()
		if got := floats.Dot(b[:], tree); math.Abs(got-want) > 1e-15 {
			t.Errorf("a condition of order %d gives %v, want %v", order, got, want)
		}
		if got := floats.Dot(difference[:], tree); (math.Abs(got) < 1e-15) != (order < errorOrder) {
			t.Errorf("the error weights give %v on a tree of order %d", got, order)
		}
	}
	check(1, ones, 1)
	check(2, c, 1./2)
	check(3, curve.Product(c, c), 1./3)
	check(4, curve.Product(c, curve.Product(c, c)), 1./4)
	for _, outer := range tables {
		for i, got := range apply(outer, ones) {
			if math.Abs(got-c[i]) > 1e-15 {
				t.Errorf("row %d sums to %v, want %v", i, got, c[i])
			}
		}
		check(3, apply(outer, c), 1./6)
		check(4, curve.Product(c, apply(outer, c)), 1./8)
		check(4, apply(outer, curve.Product(c, c)), 1./12)
		for _, inner := range tables {
			check(4, apply(outer, apply(inner, c)), 1./24)
		}
	}
}

func TestStableRadiusLiesInTheRegionOfStability(t *testing.T) {
	for angle := math.Pi / 2; angle <= math.Pi; angle += 0.01 {
		for radius := 0.05; radius <= 1.03*stableRadius; radius += 0.05 {
			z, growth := cmplx.Rect(radius, angle), complex(1, 0)
			var values [stages]complex128
			for i, row := range explicitTable() {
				values[i] = 1
				for j := range i {
					values[i] += z * curve.Scale(row[j], values[j])
				}
				growth += z * curve.Scale(solutionWeights()[i], values[i])
			}
			if cmplx.Abs(growth) > 1+1e-12 {
				t.Fatalf("a step multiplies by %v at z = %v", cmplx.Abs(growth), z)
			}
		}
	}
}

func TestLandingKeepsTheProposal(t *testing.T) {
	for _, dt := range []float64{1, 0.6, 0.3, 1e-9} {
		c := controller{1, targetError}
		c.accept(dt, targetError*math.Pow(dt, errorOrder)+1e-8*dt)
		atMost(t, "change", math.Abs(c.proposal-1), 1e-6)
	}
}

func atMost(t *testing.T, what string, got, limit float64) {
	t.Helper()
	if !(got <= limit) {
		t.Errorf("%s is %v, more than %v", what, got, limit)
	}
}
