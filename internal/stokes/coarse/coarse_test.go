package coarse

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/geometry/spatial"
	"dropflow/internal/model"
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/numerics/krylov"
	"dropflow/internal/stokes/boundary"
	"dropflow/internal/stokes/domain"
	"dropflow/internal/stokes/layers"
	"dropflow/internal/stokes/solids"
	"dropflow/parallel"
)

const tolerance = 1e-6

func sampled(f func(alpha float64) complex128) []complex128 {
	points := make([]complex128, 16)
	for j := range points {
		points[j] = f(2 * math.Pi * float64(j) / float64(len(points)))
	}
	return points
}

// bed returns a periodic box with a disc somewhere in each of its unit squares.
func bed(columns, rows int, radius float64) *model.Problem {
	random := rand.New(rand.NewPCG(1, 2))
	p := &model.Problem{Lattice: spatial.Lattice{Box: [2]float64{float64(columns), float64(rows)}}, Capillary: 1,
		Numerics: model.Numerics{Refine: true, Tolerance: tolerance, TimeTolerance: 1e-4, KaiserBessel: true}}
	for k := range columns * rows {
		centre := complex(float64(k/rows)+0.5, float64(k%rows)+0.5) + cmplx.Rect((0.5-radius)/2, 2*math.Pi*random.Float64())
		disc := curve.Curve{Origin: centre, Points: sampled(func(alpha float64) complex128 { return cmplx.Rect(radius, alpha) })}
		p.Solids = append(p.Solids, model.Solid{Curve: disc})
	}
	return p
}

// jumbled returns a periodic box of discs at random, which cover the given fraction of it.
func jumbled(count int, fraction float64) *model.Problem {
	p, random := bed(count, 1, math.Sqrt(fraction/math.Pi)), rand.New(rand.NewPCG(3, 4))
	side, apart := math.Sqrt(float64(count)), 2.08*math.Sqrt(fraction/math.Pi)
	p.Box = [2]float64{side, side}
	for k := range p.Solids {
		p.Solids[k].Origin = complex(side*random.Float64(), side*random.Float64())
	}
	for range 500 { // those that are too close push each other away
		for k := range p.Solids {
			for other := range k {
				a, b := &p.Solids[k].Origin, &p.Solids[other].Origin
				way := p.NearestImage(*a - *b)
				push := curve.Scale(max(apart/curve.Abs(way)-1, 0)/2, way)
				*a, *b = *a+push, *b-push
			}
		}
	}
	return p
}

// walled puts a bed between two flat walls.
func walled(p *model.Problem) *model.Problem {
	flat := make([]complex128, 16)
	p.Solids = append(p.Solids, model.Solid{Curve: curve.Curve{Points: flat, Advance: -p.Box[0]}},
		model.Solid{Curve: curve.Curve{Origin: complex(0, p.Box[1]), Points: flat, Advance: p.Box[0]}})
	p.FitBox()
	return p
}

// equation is q − R[q] = U on one rank's solids, for a given mean flow U, with the space as its preconditioner.
type equation struct {
	*layers.Potentials
	mesh  *solids.Mesh
	space *Space
	owner func(middle complex128) int
}

// newEquation gives the ranks equal strips of the box.
func newEquation(t *testing.T, comm *parallel.Comm, problem *model.Problem) (*equation, error) {
	env := boundary.NewEnv(problem, boundary.Machine{Comm: comm, Team: parallel.NewTeam(1)})
	d, err := domain.New(comm, problem)
	if err != nil {
		return nil, err
	}
	e := &equation{Potentials: layers.New(&env, d, tolerance), mesh: solids.NewMesh(problem, d, env.Rule)}
	e.HasSingle, e.HasDouble = true, true
	if err := e.Replan(layers.SumConfig(problem, order*len(e.mesh.Bases), e.mesh.Length)); err != nil {
		return nil, err
	}
	owned := e.lay(0, []float64{0, 1})
	e.space, err = New(t.Context(), &env, e.mesh, owned, func(middle complex128) int { return e.owner(middle) })
	return e, err
}

func alone(t *testing.T, problem *model.Problem) *equation {
	t.Helper()
	e, err := newEquation(t, parallel.Single(), problem)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

// lay moves the strips by some turns of the box, and cuts each base panel at the breaks. It returns this rank's base panels.
func (e *equation) lay(turns float64, breaks []float64) (owned []int) {
	e.owner = func(middle complex128) int {
		return int(spatial.Wrapped(real(middle)/e.Problem.Box[0]+turns, 1) * float64(e.Comm.Size()))
	}
	var refinements []solids.Refinement
	for k, base := range e.mesh.Bases {
		if e.owner(base.Middle) == e.Comm.Rank() {
			owned, refinements = append(owned, k), append(refinements, solids.Refinement{Base: k, Breaks: breaks})
		}
	}
	e.SetFixed(e.mesh.Panels(e.Comm, refinements, func(complex128) bool { return false }))
	e.SetPoints()
	return owned
}

func (e *equation) Apply(dst, x []float64, _ float64) float64 {
	rows, q := buffer.Complexes(dst), buffer.Complexes(x)
	zeroMode := e.Reduce(e.Sum(layers.Full, rows, q, nil)).ZeroMode
	for i := range rows {
		rows[i] = q[i] - rows[i] - zeroMode
	}
	return 0
}

func (e *equation) Precondition(dst, x []float64) {
	copy(dst, x)
	if e.space != nil {
		e.space.Apply(e.Potentials, buffer.Complexes(dst))
	}
}

func (*equation) Weigh(krylov.Error) float64 { return 1 }

// at returns a field at the nodes.
func (e *equation) at(field func(z complex128) complex128) (values []complex128) {
	for _, z := range e.Points {
		values = append(values, field(z))
	}
	return values
}

func (e *equation) preconditioned(v []complex128) []complex128 {
	v = slices.Clone(v)
	e.space.Apply(e.Potentials, v)
	return v
}

func (e *equation) iterations(t *testing.T) int {
	t.Helper()
	b := buffer.Floats(e.at(func(complex128) complex128 { return 1 + 0.3i }))
	result, err := krylov.NewGMRES(e.Comm, e.Team).Solve(t.Context(), e, make([]float64, len(b)), b, krylov.Goal{Tolerance: 10 * tolerance})
	if err != nil || result.Stalled {
		t.Fatalf("%+v, %v", result, err)
	}
	return result.Iterations
}

func swirl(z complex128) complex128 { return complex(math.Sin(2*imag(z)), math.Cos(3*real(z))) }

func relativeError(got, want []complex128) float64 {
	return cmplxs.Distance(got, want, 2) / cmplxs.Norm(want, 2)
}

func TestIsLinear(t *testing.T) {
	e := alone(t, walled(bed(4, 2, 0.3)))
	u, v := e.at(swirl), e.at(cmplx.Conj)
	want := e.preconditioned(u)
	cmplxs.AddScaled(want, -2.5, e.preconditioned(v))
	cmplxs.AddScaled(u, -2.5, v)
	if miss := relativeError(e.preconditioned(u), want); !(miss < 1e-12) {
		t.Errorf("it misses by %.2g", miss)
	}
}

// A smooth field has the same coefficients on any panels, so each node's result depends only on where it is.
func TestIsTheSameOnAnyRanksAsPanelsMoveAndAreHalved(t *testing.T) {
	halved := []float64{0, 0.5, 1}
	for _, problem := range []*model.Problem{bed(6, 3, 0.3), walled(bed(6, 2, 0.3))} {
		one, want := alone(t, problem), map[complex128]complex128{}
		for _, breaks := range [][]float64{{0, 1}, halved} {
			one.lay(0, breaks)
			for i, v := range one.preconditioned(one.at(swirl)) {
				want[one.Points[i]] = v
			}
		}
		err := parallel.InProcess(3, func(comm *parallel.Comm) error {
			e, err := newEquation(t, comm, problem)
			if err != nil {
				return err
			}
			compare := func() float64 {
				return relativeError(e.preconditioned(e.at(swirl)), e.at(func(z complex128) complex128 { return want[z] }))
			}
			before := compare()
			e.lay(0.45, halved)
			if after := compare(); !(before < 1e-10 && after < 1e-10) {
				return fmt.Errorf("rank %d misses by %.2g, and after the move by %.2g", comm.Rank(), before, after)
			}
			return nil
		})
		if err != nil {
			t.Error(err)
		}
	}
}

func TestCutsTheIterationsOnABedAndKeepsThemFromGrowing(t *testing.T) {
	small, large := alone(t, bed(4, 4, 0.3)), alone(t, bed(8, 8, 0.3))
	few, more := small.iterations(t), large.iterations(t)
	large.space = nil
	if without := large.iterations(t); more > few+3 || 3*more > without {
		t.Errorf("a small bed takes %d iterations, and a large one %d, or %d without it", few, more, without)
	}
}

// Each case takes more iterations than its limit without the rules that name it.
func TestEachRuleSavesIterations(t *testing.T) {
	for rule, c := range map[string]struct {
		problem *model.Problem
		most    int
	}{
		"one cell for a few grains":               {bed(2, 2, 0.4), 11},
		"sealed grains":                           {bed(6, 6, 0.3), 12},
		"larger patches beside a wall":            {walled(bed(16, 3, 0.36)), 17},
		"larger and wider patches when hemmed in": {jumbled(40, 0.6), 96},
	} {
		if got := alone(t, c.problem).iterations(t); got > c.most {
			t.Errorf("%s: %d iterations, against a limit of %d", rule, got, c.most)
		}
	}
}
