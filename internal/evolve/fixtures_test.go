package evolve

import (
	"context"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/geometry/spatial"
	"dropflow/internal/model"
	"dropflow/internal/model/surface"
	"dropflow/internal/numerics/krylov"
	"dropflow/internal/ranks"
	"dropflow/internal/ranks/collectives"
	"dropflow/parallel"
)

// flow gives the velocity on a drop.
type flow func(w *curve.Workspace, d *model.Drop) []complex128

// field returns the flow that is a function of position.
func field(u func(z complex128) complex128) flow {
	return func(_ *curve.Workspace, d *model.Drop) []complex128 {
		velocity := d.Positions()
		for j, z := range velocity {
			velocity[j] = u(z)
		}
		return velocity
	}
}

func still(complex128) complex128       { return 0 }
func extension(z complex128) complex128 { return cmplx.Conj(z) }
func shear(z complex128) complex128     { return complex(imag(z), 0) }

// vortex turns each circle about 0 at its own rate, so that a point's path is known.
func vortex(z complex128) complex128 { return complex(0, 1/(1+curve.Dot(z, z))) * z }

func alongVortex(z complex128, time float64) complex128 {
	return z * cmplx.Rect(1, time/(1+curve.Dot(z, z)))
}

// freeDrop is the Stokes flow of a lone drop with λ = 1 in an unbounded ambient flow, by the
// trapezoid rule with the logarithm integrated mode by mode.
func freeDrop(problem *model.Problem, ambient func(complex128) complex128) flow {
	return func(w *curve.Workspace, d *model.Drop) []complex128 {
		n, f := len(d.Points), w.Frame(d.Curve)
		pull := make([]complex128, n)
		for j, t := range f.Tangent {
			pull[j] = curve.Scale(1/problem.Capillary, t)
			if d.Concentration != nil {
				pull[j] = curve.Scale(problem.Surfactant.Tension(d.Concentration[j]), pull[j])
			}
		}
		force, chord := w.Derivative(pull), make([]float64, n)
		for j := range chord {
			chord[j] = 2 * math.Sin(math.Pi*float64(j)/float64(n))
		}
		u := w.Samples(w.Weighted(w.Coefficients(force), func(waves float64) float64 {
			return 1 / (4 * max(waves*float64(n), 1))
		}), n, 0)
		for i, z := range d.Points {
			for j, y := range d.Points {
				r, ratio := f.Tangent[i], f.Speed[i]
				if i != j {
					r, ratio = z-y, curve.Abs(z-y)/chord[max(i-j, j-i)]
				}
				kernel := curve.Scale(curve.Dot(r, force[j])/curve.Dot(r, r), r) - curve.Scale(math.Log(ratio), force[j])
				u[i] += curve.Scale(0.5/float64(n), kernel)
			}
			u[i] += ambient(d.Origin + z)
		}
		return u
	}
}

// fakeSolver applies a flow.
type fakeSolver struct {
	comm          *parallel.Comm
	flow          flow
	floor         bool                  // there is a wall along y = 0
	before        func(solve int) error // may make a solve fail
	roundingError float64

	w      curve.Workspace
	solves int
}

// SolidLoads is heavy, and in another place at each solve, so that the drops keep changing rank.
func (s *fakeSolver) SolidLoads() []ranks.Load {
	return []ranks.Load{{At: complex(float64(s.solves%7), 0), Work: 100}}
}

func (s *fakeSolver) Solve(ctx context.Context, c model.Configuration) (model.Solution, error) {
	s.solves++
	if s.before != nil {
		if err := s.before(s.solves); err != nil {
			return model.Solution{}, err
		}
	}
	if collectives.Any(s.comm, ctx.Err() != nil) {
		return model.Solution{}, context.Canceled
	}
	solution := model.Solution{Drops: slices.Clone(c.Drops), Flow: model.Flow{MinGap: s.leastGap(c)},
		Convergence: model.Convergence{Iterations: 2, RoundingError: s.roundingError}}
	if solution.Flow.MinGap <= 0 {
		return model.Solution{}, &model.CrossingError{Bodies: [2]model.Body{model.DropBody(0), model.SolidBody(0)},
			Names: [2]string{"drop 0", "the bottom wall"}}
	}
	for k := range solution.Drops {
		solution.Drops[k].Velocity = s.flow(&s.w, &c.Drops[k])
		if c.Responses != nil {
			s.yield(ctx, c.Responses[k], solution.Drops[k].Velocity)
			solution.Films = append(solution.Films, []model.PanelFilm{{Width: solution.Flow.MinGap}})
		}
	}
	return solution, nil
}

// yielding is a response's equations in a flow that its change does not affect.
type yielding struct {
	model.Response
	w     *curve.Workspace
	still []complex128
}

func (y yielding) Apply(dst, x []float64, _ float64) float64 {
	y.Yield(y.w, x)
	y.Balance(y.w, dst, y.still)
	return 0
}

func (yielding) Precondition(dst, x []float64) { copy(dst, x) }
func (yielding) Weigh(krylov.Error) float64    { return 0 }

func (s *fakeSolver) yield(ctx context.Context, response model.Response, velocity []complex128) {
	x, b := make([]float64, response.Unknowns()), make([]float64, response.Unknowns())
	response.Expect(&s.w, b, s.w.Coefficients(velocity))
	gmres := krylov.NewGMRES(parallel.Single(), parallel.NewTeam(1))
	_, _ = gmres.Solve(ctx, yielding{response, &s.w, make([]complex128, len(velocity))}, x, b, krylov.Goal{Tolerance: 1e-8})
	response.Yield(&s.w, x)
}

func (s *fakeSolver) leastGap(c model.Configuration) float64 {
	least := []float64{math.Inf(-1)}
	for _, gaps := range s.Gaps(c, math.Inf(1)) {
		for _, gap := range gaps {
			least[0] = max(least[0], -gap.Width)
		}
	}
	if s.floor {
		s.comm.Max(least)
	}
	return -least[0]
}

func (s *fakeSolver) Gaps(c model.Configuration, _ float64) [][]model.Gap {
	gaps := make([][]model.Gap, len(c.Drops))
	for k, d := range c.Drops {
		for _, z := range d.Positions() {
			gap := model.Gap{Width: math.Inf(1)}
			if s.floor && imag(z) < 0.5 {
				gap = model.Gap{Width: imag(z), Body: model.SolidBody(0)}
			}
			gaps[k] = append(gaps[k], gap)
		}
	}
	return gaps
}

// trial is a run in the making. By default it takes steps of ARK4, and has one rank and a surface tension too weak to limit the step.
type trial struct {
	problem  model.Problem
	schedule model.Schedule
	solver   fakeSolver
	drops    []model.Drop
	threads  int
	warnings []string
	watch    func(model.State) // sees every state
	remeshed func(model.State) // sees every state in which the first drop has new points
}

func newTrial(u flow, end float64, drops ...model.Drop) *trial {
	return &trial{
		problem: model.Problem{Lattice: spatial.Lattice{Box: [2]float64{7, 7}}, Capillary: 1e3,
			Solids:   []model.Solid{{Curve: curve.Curve{Advance: -1}}},
			Numerics: model.Numerics{Refine: true, Tolerance: 1e-10, TimeTolerance: 1e-8}},
		schedule: model.Schedule{End: end, Tolerance: 1e-8, Method: model.ARK4},
		solver:   fakeSolver{comm: parallel.Single(), flow: u},
		drops:    drops,
	}
}

// newStokesTrial is a free drop in an ambient flow.
func newStokesTrial(capillary float64, ambient func(complex128) complex128, end float64, d model.Drop) *trial {
	r := newTrial(nil, end, d)
	r.problem.Capillary, r.solver.flow = capillary, freeDrop(&r.problem, ambient)
	return r
}

// byBoth runs a test with each method.
func byBoth(t *testing.T, test func(t *testing.T, method model.Method)) {
	t.Run("ark4", func(t *testing.T) { test(t, model.ARK4) })
	t.Run("bdf", func(t *testing.T) { test(t, model.BDF) })
}

func (r *trial) by(method model.Method) *trial {
	r.schedule.Method = method
	return r
}

func (r *trial) fix(spacing float64) *trial {
	r.problem.Numerics.Refine, r.problem.Numerics.Spacing = false, spacing
	return r
}

// coat gives every drop a surfactant whose concentration is a function of position.
func (r *trial) coat(s surface.Surfactant, rho func(z complex128) float64) *trial {
	r.problem.Surfactant = &s
	for k := range r.drops {
		for _, z := range r.drops[k].Positions() {
			r.drops[k].Concentration = append(r.drops[k].Concentration, rho(z))
		}
	}
	return r
}

func (r *trial) stepper() *Stepper {
	return New(&r.problem, r.schedule, &r.solver, r.solver.comm, curve.NewTeam(parallel.NewTeam(r.threads)),
		func(text string) { r.warnings = append(r.warnings, text) })
}

func (r *trial) try(ctx context.Context) (model.State, string, error) {
	s := r.stepper()
	state, err := s.Begin(ctx, r.drops)
	for err == nil {
		if r.watch != nil {
			r.watch(state)
		}
		if reason := s.StopReason(state); reason != "" {
			return state, reason, nil
		}
		before := state.Drops
		state, err = s.Step(ctx, state)
		if r.remeshed != nil && !sameMesh(before[0], state.Drops[0]) {
			r.remeshed(state)
		}
	}
	return state, "", err
}

// sameMesh reports whether the points of two drops have the same shares of the perimeter, which the motion keeps.
func sameMesh(a, b model.Drop) bool {
	shares := func(f curve.Frame) []float64 { return curve.Scaled(1/f.Integral(nil), f.Speed) }
	return len(a.Points) == len(b.Points) && floats.EqualApprox(shares(frameOf(a)), shares(frameOf(b)), 1e-4)
}

func (r *trial) run(t *testing.T) model.State {
	t.Helper()
	state, _, err := r.try(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return state
}

func shape(origin complex128, n int, z func(s float64) complex128) model.Drop {
	d := model.Drop{Curve: curve.Curve{Origin: origin}, ViscosityRatio: 1}
	for j := range n {
		d.Points = append(d.Points, z(2*math.Pi*float64(j)/float64(n)))
	}
	return d
}

func ellipse(origin complex128, a, b float64) model.Drop {
	return shape(origin, 64, func(s float64) complex128 { return complex(a*math.Cos(s), b*math.Sin(s)) })
}

func frameOf(d model.Drop) curve.Frame     { return new(curve.Workspace).Frame(d.Curve) }
func measures(d model.Drop) curve.Measures { return frameOf(d).Measure(d.Curve) }

// worst returns the largest size of a function of a drop's points.
func worst(d model.Drop, f func(j int, z complex128) float64) float64 {
	largest := 0.0
	for j, z := range d.Positions() {
		largest = max(largest, math.Abs(f(j, z)))
	}
	return largest
}

func unevenness(d model.Drop) float64 {
	speed := frameOf(d).Speed
	return slices.Max(speed) / slices.Min(speed)
}

func atMost[T int | float64](t *testing.T, what string, got, limit T) {
	t.Helper()
	if t.Logf("%s: %v", what, got); !(got <= limit) {
		t.Errorf("%s is %v, more than %v", what, got, limit)
	}
}

func atLeast[T int | float64](t *testing.T, what string, got, limit T) {
	t.Helper()
	if t.Logf("%s: %v", what, got); !(got >= limit) {
		t.Errorf("%s is %v, less than %v", what, got, limit)
	}
}
