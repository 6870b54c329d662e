package krylov

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/ranks/collectives"
	"dropflow/parallel"
)

// diagonal is A = diag(entries), with M = diag(inverse) if that is given.
type diagonal struct{ entries, inverse []float64 }

func (d diagonal) Apply(dst, x []float64, _ float64) float64 {
	floats.MulTo(dst, d.entries, x)
	return 0
}

// noisy counts its rough products, which err by 1e-5.
type noisy struct {
	diagonal
	rough int
}

func (n *noisy) Apply(dst, x []float64, allowed float64) float64 {
	n.diagonal.Apply(dst, x, 0)
	if allowed <= 1e-5 {
		return 0
	}
	n.rough++
	floats.AddScaled(dst, 1e-5/math.Sqrt(float64(len(x))), randomVector(len(x), uint64(n.rough)))
	return 1e-5
}

func (d diagonal) Precondition(dst, x []float64) {
	copy(dst, x)
	if d.inverse != nil {
		floats.Mul(dst, d.inverse)
	}
}

func (diagonal) Weigh(Error) float64 { return 0 }

func tabulate(n int, f func(i int) float64) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = f(i)
	}
	return v
}

func randomVector(n int, seed uint64) []float64 {
	random := rand.New(rand.NewPCG(seed, 1))
	return tabulate(n, func(int) float64 { return random.NormFloat64() })
}

func serial() *GMRES { return NewGMRES(parallel.Single(), parallel.NewTeam(1)) }

func trueResidual(system System, x, b []float64) float64 {
	r := make([]float64, len(x))
	system.Apply(r, x, 0)
	return floats.Distance(r, b, 2) / floats.Norm(b, 2)
}

func TestTakesOneIterationForEachDistinctEigenvalue(t *testing.T) {
	system := diagonal{entries: tabulate(5000, func(i int) float64 { return float64(1 + i%7) })}
	b, x := randomVector(5000, 1), make([]float64, 5000)
	result, err := serial().Solve(t.Context(), system, x, b, Goal{Tolerance: 1e-13})
	if err != nil || result.Iterations != 7 || trueResidual(system, x, b) > 1e-13 {
		t.Fatalf("%+v, %v, residual %g", result, err, trueResidual(system, x, b))
	}
}

func TestReportedResidualIsTrueAcrossRestarts(t *testing.T) {
	system := diagonal{entries: tabulate(3000, func(i int) float64 { return 1e-3 + float64(i)/3000 })}
	b, x := randomVector(3000, 2), make([]float64, 3000)
	result, err := serial().Solve(t.Context(), system, x, b, Goal{Tolerance: 1e-11})
	actual := trueResidual(system, x, b)
	if err != nil || result.Stalled || result.Iterations <= restartLength || math.Abs(actual/result.Residual-1) > 0.05 || result.Residual > 1e-11 {
		t.Fatalf("%+v, %v, residual %g", result, err, actual)
	}
}

func TestRoughProductsDoNotSpoilTheResidual(t *testing.T) {
	for _, smallest := range []float64{0.3, 0.003} {
		system := &noisy{diagonal: diagonal{entries: tabulate(500, func(i int) float64 { return smallest + float64(i)/500 })}}
		b, x := randomVector(500, 100), make([]float64, 500)
		result, err := serial().Solve(t.Context(), system, x, b, Goal{Tolerance: 1e-10})
		if actual := trueResidual(system, x, b); err != nil || actual > 1.5e-10 || 4*system.rough < result.Iterations {
			t.Errorf("%+v, %v: residual %g after %d rough products", result, err, actual, system.rough)
		}
	}
}

func TestResidualIsThatOfTheSolution(t *testing.T) {
	system, b := diagonal{tabulate(300, func(i int) float64 { return 1 + float64(i)/100 }), tabulate(300, func(i int) float64 { return 1 / (1 + float64(i)/200) })}, randomVector(300, 3)
	solver, x, got, want := serial(), make([]float64, 300), make([]float64, 300), make([]float64, 300)
	for _, tolerance := range []float64{2, 1e-3, 1e-3, 1e-6} { // the first and the third need no iteration
		if _, err := solver.Solve(t.Context(), system, x, b, Goal{Tolerance: tolerance}); err != nil {
			t.Fatal(err)
		}
		solver.Residual(got)
		system.Apply(want, x, 0)
		floats.SubTo(want, b, want)
		if !floats.EqualApprox(got, want, 1e-13) {
			t.Errorf("at a tolerance of %g it is off by %g", tolerance, floats.Distance(got, want, 2))
		}
	}
}

// inquisitive checks the error that it is given to weigh.
type inquisitive struct {
	diagonal
	mismatches []float64
}

func (s *inquisitive) Weigh(e Error) float64 {
	want := floats.MulTo(make([]float64, len(e.Vector)), s.entries, e.Vector)
	s.mismatches = append(s.mismatches, floats.Distance(e.Product(), want, 2), math.Abs(floats.Norm(want, 2)-1))
	return 0
}

func TestTheErrorThatIsWeighedHasItsProduct(t *testing.T) {
	system := &inquisitive{diagonal: diagonal{entries: tabulate(300, func(i int) float64 { return 0.1 + float64(i)/100 })}}
	_, err := serial().Solve(t.Context(), system, make([]float64, 300), randomVector(300, 3), Goal{Tolerance: 1e-5})
	if err != nil || system.mismatches == nil || floats.Max(system.mismatches) > 1e-10 {
		t.Errorf("%v, with the mismatches %v", err, system.mismatches)
	}
}

// weighty cares for the error itself.
type weighty struct{ diagonal }

func (weighty) Weigh(e Error) float64 { return floats.Norm(e.Vector, 2) }

func TestStopsOnTheErrorWhereTheResidualHidesIt(t *testing.T) {
	const n, tolerance = 400, 1e-7
	entries := tabulate(n, func(i int) float64 { return 1 + float64(i)/n })
	entries[0], entries[1] = 1e-3, 1e-4
	b := randomVector(n, 5)
	b[0], b[1] = 1e-5, 1e-5
	errorOf := func(system System) (float64, Result) {
		x := make([]float64, n)
		result, _ := serial().Solve(t.Context(), system, x, b, Goal{Tolerance: tolerance})
		return floats.Distance(x, floats.DivTo(make([]float64, n), b, entries), 2) / floats.Norm(b, 2), result
	}
	careless, _ := errorOf(diagonal{entries: entries})
	careful, result := errorOf(weighty{diagonal{entries: entries}})
	if careless < 10*tolerance || careful > tolerance || math.Abs(result.Amplification/1e4-1) > 0.1 {
		t.Errorf("errors of %g by the residual and %g by the error, with %+v", careless, careful, result)
	}
}

func TestExactPreconditionerNeedsOneIteration(t *testing.T) {
	system := diagonal{tabulate(50, func(i int) float64 { return float64(i + 1) }), tabulate(50, func(i int) float64 { return 1 / float64(i+1) })}
	b, x := randomVector(50, 3), make([]float64, 50)
	result, err := serial().Solve(t.Context(), system, x, b, Goal{Tolerance: 1e-13})
	if err != nil || result.Iterations != 1 || trueResidual(system, x, b) > 1e-14 {
		t.Fatalf("%+v, %v", result, err)
	}
	if result, _ = serial().Solve(t.Context(), system, x, b, Goal{Tolerance: 1e-13}); result.Iterations != 0 {
		t.Errorf("started from the solution, it took %d iterations", result.Iterations)
	}
}

func TestSingularSystemStalls(t *testing.T) {
	system := diagonal{entries: []float64{0, 1, 2}}
	x := make([]float64, 3)
	result, err := serial().Solve(t.Context(), system, x, []float64{1, 1, 1}, Goal{Tolerance: 1e-10})
	if err != nil || !result.Stalled {
		t.Fatalf("%+v, %v", result, err)
	}
}

func TestRefusesNaN(t *testing.T) {
	system := diagonal{entries: []float64{math.NaN(), 1}}
	if _, err := serial().Solve(t.Context(), system, make([]float64, 2), []float64{1, 1}, Goal{Tolerance: 1e-10}); !errors.Is(err, ErrNotFinite) {
		t.Fatalf("got %v", err)
	}
}

func TestRanksAgreeWithOneProcessAndStopTogether(t *testing.T) {
	const n = 1000
	entries, b := tabulate(n, func(i int) float64 { return 1 + float64(i)/n }), randomVector(n, 4)
	want, _ := serial().Solve(t.Context(), diagonal{entries: entries}, make([]float64, n), b, Goal{Tolerance: 1e-12})
	err := parallel.InProcess(3, func(comm *parallel.Comm) error {
		lo, hi := collectives.Share(n, 3, comm.Rank())
		system, x := diagonal{entries: entries[lo:hi]}, make([]float64, hi-lo)
		solver := NewGMRES(comm, parallel.NewTeam(2))
		got, err := solver.Solve(t.Context(), system, x, b[lo:hi], Goal{Tolerance: 1e-12})
		if err != nil || got.Iterations != want.Iterations || trueResidual(system, x, b[lo:hi]) > 1e-11 {
			return fmt.Errorf("got %+v, want %+v: %w", got, want, err)
		}
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		if comm.Rank() == 1 {
			cancel()
		}
		clear(x)
		if _, err = solver.Solve(ctx, system, x, b[lo:hi], Goal{Tolerance: 1e-12}); !errors.Is(err, context.Canceled) {
			return fmt.Errorf("rank %d did not stop: %w", comm.Rank(), err)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

// understated reports far smaller errors than it makes.
type understated struct{ noisy }

func (u *understated) Apply(dst, x []float64, allowed float64) float64 {
	return u.noisy.Apply(dst, x, 1e5*allowed) / 1e5
}

func TestLearnsToDistrustRoughProducts(t *testing.T) {
	system := &understated{noisy{diagonal: diagonal{entries: tabulate(500, func(i int) float64 { return 1e-6 + float64(i%20)/20 })}}}
	b, x := randomVector(500, 100), make([]float64, 500)
	result, err := serial().Solve(t.Context(), system, x, b, Goal{Tolerance: 1e-8})
	if actual := trueResidual(system, x, b); err != nil || result.Stalled || actual > 2e-8 {
		t.Errorf("%+v, %v: residual %g", result, err, actual)
	}
}

func TestBasisStaysOrthogonalOnAnIllConditionedSystem(t *testing.T) {
	const n = 60
	system, solver := diagonal{entries: tabulate(n, func(i int) float64 { return math.Pow(10, -float64(i)/10) })}, serial()
	if _, err := solver.Solve(t.Context(), system, make([]float64, n), randomVector(n, 6), Goal{Tolerance: 1e-6}); err != nil {
		t.Fatal(err)
	}
	for k := 2; k < n/2; k++ {
		if product := floats.Dot(solver.basis[1], solver.basis[k]); math.Abs(product) > 1e-9 {
			t.Fatalf("vectors 1 and %d have the product %.2g", k, product)
		}
	}
}

func TestAShortSolveFreesTheBasisOfALongOne(t *testing.T) {
	solver := serial()
	for _, eigenvalues := range []int{40, 2} {
		system := diagonal{entries: tabulate(100, func(i int) float64 { return float64(1 + i%eigenvalues) })}
		if _, err := solver.Solve(t.Context(), system, make([]float64, 100), randomVector(100, 7), Goal{Tolerance: 1e-10}); err != nil {
			t.Fatal(err)
		}
	}
	if len(solver.basis) > 10 {
		t.Errorf("%d vectors are kept", len(solver.basis))
	}
}
