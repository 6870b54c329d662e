package stokes

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/geometry/spatial"
	"dropflow/internal/model"
	"dropflow/internal/ranks"
	"dropflow/parallel"
)

func alone() Machine { return Machine{Comm: parallel.Single(), Team: parallel.NewTeam(2)} }

func sampled(n int, f func(alpha float64) complex128) []complex128 {
	points := make([]complex128, n)
	for j := range points {
		points[j] = f(2 * math.Pi * float64(j) / float64(n))
	}
	return points
}

func ellipse(centre complex128, a, b float64, n int) curve.Curve {
	return curve.Curve{Origin: centre, Points: sampled(n, func(alpha float64) complex128 { return complex(a*math.Cos(alpha), b*math.Sin(alpha)) })}
}

func circle(centre complex128, radius float64, n int) curve.Curve {
	return ellipse(centre, radius, radius, n)
}

func numerics() model.Numerics {
	return model.Numerics{Refine: true, Tolerance: 1e-12, TimeTolerance: 1e-10}
}

func box(side float64, solids ...model.Solid) *model.Problem {
	return &model.Problem{Lattice: spatial.Lattice{Box: [2]float64{side, side}, Corner: complex(-side/2, -side/2)},
		Capillary: 1, Solids: solids, Numerics: numerics()}
}

// wavyChannel has walls at y = ∓1 + amplitude·(sin, cos)(waves·2πx/length), and a unit flow rate.
func wavyChannel(length, amplitude float64, waves int, solids ...model.Solid) *model.Problem {
	wall := func(y, advance float64, shape func(float64) float64) model.Solid {
		return model.Solid{Curve: curve.Curve{Origin: complex(0, y), Advance: advance, Points: sampled(16*waves, func(alpha float64) complex128 {
			return complex(0, amplitude*shape(float64(waves)*alpha))
		})}}
	}
	p := &model.Problem{Capillary: 1, Numerics: numerics(), Drive: model.Drive{Kind: model.FlowRate, Value: 1},
		Solids: append(solids, wall(-1, -length, math.Sin), wall(1, length, math.Cos))}
	p.FitBox()
	return p
}

type solution struct {
	*Solver
	drops       []model.Drop
	strips      ranks.Strips
	convergence model.Convergence
	flow        model.Flow
	solves      int
}

func solveOn(t *testing.T, machine Machine, problem *model.Problem, drops []model.Drop) (solution, error) {
	if machine.Comm.Size() > 1 { // ranks that are processes share nothing
		own := *problem
		problem = &own
	}
	s, err := New(problem, machine)
	if err != nil {
		return solution{}, err
	}
	r := solution{Solver: s, drops: drops, strips: ranks.NewStrips(problem.Box, problem.Corner, machine.Comm.Size())}
	err = r.solveAgain(t)
	return r, err
}

// solveAgain sends the drops to their strips, and solves for them.
func (r *solution) solveAgain(t *testing.T) error {
	loads := r.SolidLoads()
	for _, d := range r.drops {
		loads = append(loads, ranks.Load{At: d.Origin, Work: float64(len(d.Points))})
	}
	r.strips = r.strips.Balanced(r.Comm, loads)
	r.drops = ranks.Migrate(r.Comm, r.drops, func(d *model.Drop) int { return r.strips.Owner(d.Origin) }, (*model.Drop).Code)
	slices.SortFunc(r.drops, model.ByID)
	solved, err := r.Solve(t.Context(), r.configuration())
	r.drops, r.convergence, r.flow, r.solves = solved.Drops, solved.Convergence, solved.Flow, solved.Solves
	return err
}

func (r *solution) configuration() model.Configuration {
	return model.Configuration{Drops: r.drops, Strips: r.strips, Solves: r.solves}
}

func solve(t *testing.T, problem *model.Problem, drops ...model.Drop) solution {
	t.Helper()
	for k := range drops {
		drops[k].ID = k
	}
	r, err := solveOn(t, alone(), problem, drops)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func (r solution) field(t *testing.T, points ...complex128) []Sample {
	t.Helper()
	samples, err := (&Field{solver: r.Solver, drops: r.drops}).At(points)
	if err != nil {
		t.Fatal(err)
	}
	return samples
}

func near[T float64 | complex128](t *testing.T, what string, got, want T, tolerance float64) {
	t.Helper()
	var e float64
	switch difference := any(got - want).(type) {
	case float64:
		e = math.Abs(difference)
	case complex128:
		e = cmplx.Abs(difference)
	}
	if !(e <= tolerance) {
		t.Errorf("%s is %v, not %v: the error %.1e exceeds %.0e", what, got, want, e, tolerance)
	}
}
