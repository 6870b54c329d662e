package stokes

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"dropflow/internal/model"
	"dropflow/internal/numerics/krylov"
	"dropflow/parallel"
)

// grains returns discs and turned ellipses, each somewhere in its unit square of a lattice about the origin.
func grains(columns, rows int) []model.Solid {
	random := rand.New(rand.NewPCG(1, 2))
	var solids []model.Solid
	for k := range columns * rows {
		centre := complex(float64(k/rows)+0.4+0.2*random.Float64()-float64(columns)/2, float64(k%rows)+0.4+0.2*random.Float64()-float64(rows)/2)
		grain, turn := ellipse(centre, 0.32, 0.32-0.1*float64(k%3/2), 16), cmplx.Rect(1, math.Pi*random.Float64())
		for j := range grain.Points {
			grain.Points[j] *= turn
		}
		solids = append(solids, model.Solid{Curve: grain})
	}
	return solids
}

func roughly(problem *model.Problem) *model.Problem {
	problem.Numerics, problem.Drive.Value = model.Numerics{Refine: true, Tolerance: 1e-7, TimeTolerance: 1e-4, KaiserBessel: true}, 1
	return problem
}

func bedInABox(side int) *model.Problem { return roughly(box(float64(side), grains(side, side)...)) }

func bedInAChannel(length int) *model.Problem {
	return roughly(flatChannel(float64(length), 2, grains(length, 4)...))
}

func TestIterationsHardlyGrowWithABed(t *testing.T) {
	if testing.Short() {
		t.Skip("it has hundreds of solids")
	}
	pushed := func(side int) *model.Problem {
		problem := bedInABox(side)
		problem.Drive.Kind = model.PressureGradient
		return problem
	}
	for name, problems := range map[string][2]*model.Problem{
		"box": {bedInABox(6), bedInABox(18)}, "box with a gradient": {pushed(6), pushed(14)}, "channel": {bedInAChannel(8), bedInAChannel(48)},
	} {
		small, large := solve(t, problems[0]).convergence.Iterations, solve(t, problems[1]).convergence.Iterations
		t.Log(name, small, large)
		if small > 35 || float64(large) > 1.3*float64(small) {
			t.Errorf("%s: %d iterations in a large bed against %d in a small one", name, large, small)
		}
	}
}

// The first solve has even strips, and the next ones move solids between the ranks.
func TestRanksShareABed(t *testing.T) {
	for _, problem := range []*model.Problem{bedInABox(6), bedInAChannel(7)} {
		want := solve(t, problem)
		err := parallel.InProcess(5, func(comm *parallel.Comm) error {
			got, err := solveOn(t, Machine{Comm: comm, Team: parallel.NewTeam(1)}, problem, nil)
			if err != nil {
				return err
			}
			near(t, "the iterations", float64(got.convergence.Iterations), float64(want.convergence.Iterations), 1)
			loads := got.SolidLoads()
			for k := range loads {
				loads[k].Work *= float64(1 + 3*comm.Rank())
			}
			got.strips = got.strips.Balanced(comm, loads)
			// The solve starts from the last solution, so the preconditioner is tried on a solve from zero.
			moved, err := got.Solve(t.Context(), got.configuration())
			if err != nil {
				return err
			}
			cold, err := got.iterate(t.Context(), got.system, got.system, make([]complex128, len(got.b)), got.b, nil, krylov.Goal{Tolerance: got.Problem.Numerics.Tolerance})
			if err != nil {
				return err
			}
			near(t, "the iterations in other strips", float64(cold.Iterations), float64(want.convergence.Iterations), 1)
			for k, force := range moved.Flow.Forces {
				near(t, fmt.Sprint("the force on solid ", k), force, want.flow.Forces[k], 1e-4*cmplx.Abs(force))
			}
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	}
}

func TestTheSetUpTellsItsProgressAndCanBeStopped(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var told []float64
	machine := alone()
	machine.Preparing = func(done float64) {
		told = append(told, done)
		if done > 0 {
			cancel()
		}
	}
	s, err := New(bedInABox(12), machine)
	if err != nil {
		t.Fatal(err)
	}
	_, err = s.Solve(ctx, model.Configuration{Strips: s.strips})
	if !errors.Is(err, context.Canceled) || len(told) != 2 || slices.Max(told) > 0.5 {
		t.Errorf("the set-up told %v, and returned %v", told, err)
	}
}
