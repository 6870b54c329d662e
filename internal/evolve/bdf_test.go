package evolve

import (
	"errors"
	"math"
	"math/cmplx"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/geometry/spatial"
	"dropflow/internal/model"
	"dropflow/internal/model/surface"
	"dropflow/internal/stokes"
	"dropflow/parallel"
)

// The steps vary, so the order is how fast the error falls with their number as the tolerance is tightened.
func TestImplicitStepsAreOfFifthOrder(t *testing.T) {
	const end = 2
	var steps, shapeErrors, coverErrors []float64
	for _, tolerance := range []float64{1e-6, 1e-7, 1e-8, 1e-9, 1e-10} {
		r := newTrial(field(vortex), end, ellipse(1, 0.7, 0.7)).coat(surface.Surfactant{Peclet: math.Inf(1)}, tilted).by(model.BDF)
		r.schedule.Tolerance, r.problem.Capillary = tolerance, 1e12
		r.problem.Numerics.TimeTolerance, r.problem.Numerics.Tolerance = 1e-10, 1e-12
		started := 0 // the steps until the order has risen
		r.watch = func(state model.State) {
			if state.Time < 0.1 {
				started = state.Step
			}
		}
		state := r.run(t)
		d := state.Drops[0]
		shapeError := worst(d, func(_ int, z complex128) float64 { return cmplx.Abs(alongVortex(z, -end)-1) - 0.7 })
		coverError := worst(d, func(j int, z complex128) float64 { return d.Concentration[j] - carriedByVortex(z, end) })
		steps = append(steps, math.Log(float64(state.Step-started)))
		shapeErrors, coverErrors = append(shapeErrors, math.Log(shapeError)), append(coverErrors, math.Log(coverError))
		atMost(t, "position error over the tolerance", shapeError/tolerance, 30)
		atMost(t, "area error", math.Abs(measures(d).Area/d.InitialArea-1), 1e-14)
		atMost(t, "mass error", math.Abs(frameOf(d).Integral(d.Concentration)/d.InitialMass-1), 1e-13)
		atMost(t, "area correction over the tolerance", d.AreaCorrection/tolerance, 30)
		atLeast(t, "area correction over the tolerance", d.AreaCorrection/tolerance, 0.01)
	}
	for _, errors := range [][]float64{shapeErrors, coverErrors} {
		_, slope := stat.LinearRegression(steps, errors, nil, false)
		atLeast(t, "order", -slope, 4.7)
	}
}

// sheared runs drops between sliding walls, with the real solver.
func sheared(t *testing.T, ranks int, problem model.Problem, schedule model.Schedule, drops ...model.Drop) model.State {
	t.Helper()
	wall := func(y, advance float64) model.Solid {
		return model.Solid{Curve: curve.Curve{Origin: complex(0, y), Advance: advance, Points: make([]complex128, 16)}, Slide: y}
	}
	problem.Solids, problem.Drive = []model.Solid{wall(-3, -9), wall(3, 9)}, model.Drive{Kind: model.PressureGradient}
	problem.Numerics = model.Numerics{Refine: true, Tolerance: schedule.Tolerance / 100, TimeTolerance: schedule.Tolerance, KaiserBessel: true}
	problem.FitBox()
	return simulate(t, ranks, &problem, schedule, drops)
}

func simulate(t *testing.T, ranks int, problem *model.Problem, schedule model.Schedule, drops []model.Drop) (whole model.State) {
	t.Helper()
	whole.Drops = make([]model.Drop, len(drops))
	err := parallel.InProcess(ranks, func(comm *parallel.Comm) error {
		team := parallel.NewTeam(1)
		solver, err := stokes.New(problem, stokes.Machine{Comm: comm, Team: team})
		if err != nil {
			return err
		}
		var own []model.Drop
		for k := comm.Rank(); k < len(drops); k += ranks {
			own = append(own, drops[k])
			own[len(own)-1].ID = k
		}
		s := New(problem, schedule, solver, comm, curve.NewTeam(team), func(text string) { t.Error(text) })
		state, err := s.Begin(t.Context(), own)
		for err == nil && s.StopReason(state) == "" {
			state, err = s.Step(t.Context(), state)
		}
		for _, d := range state.Drops {
			whole.Drops[d.ID] = d
		}
		if comm.Rank() == 0 {
			whole.Step, whole.Counters, whole.Flow = state.Step, state.Counters, state.Flow
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return whole
}

func covered(d model.Drop, rho float64) model.Drop {
	for range d.Points {
		d.Concentration = append(d.Concentration, rho)
	}
	return d
}

func TestStepsDoNotGrowAsTheCapillaryNumberFalls(t *testing.T) {
	for name, surfactant := range map[string]*surface.Surfactant{"clean": nil, "covered": {Elasticity: 0.3, Peclet: 100}} {
		t.Run(name, func(t *testing.T) {
			steps := func(capillary float64) int {
				a, b := covered(ellipse(2+1i, 1, 1), 1), covered(ellipse(6-0.7i, 0.8, 0.8), 1)
				b.ViscosityRatio = 3
				state := sheared(t, 1, model.Problem{Capillary: capillary, Surfactant: surfactant}, model.Schedule{End: 1.5, Tolerance: 1e-6}, a, b)
				return state.Counters.VelocitySolves
			}
			atMost(t, "solves at Ca = 1e-4", steps(1e-4), steps(1e-2))
		})
	}
}

// Two drops collide and cross the box's edge, on meshes that change and between ranks.
func TestImplicitStepsAgreeWithARK4OnAnyRanks(t *testing.T) {
	const tolerance = 1e-6
	run := func(method model.Method, ranks int) model.State {
		problem := model.Problem{Capillary: 0.2, Contact: &model.Contact{Range: 0.3, Strength: 1},
			Surfactant: &surface.Surfactant{Elasticity: 0.2, Saturation: 1.5, Peclet: 20}}
		a, b := covered(ellipse(7.6+0.9i, 1, 1), 1), covered(ellipse(0.7-0.1i, 0.9, 0.9), 0.5)
		a.ViscosityRatio = 0.3
		return sheared(t, ranks, problem, model.Schedule{End: 2, Tolerance: tolerance, Method: method}, a, b, covered(ellipse(4-1.6i, 0.7, 0.7), 1))
	}
	want := run(model.ARK4, 1)
	atMost(t, "the gap", want.Flow.MinGap, 0.28)
	for _, ranks := range []int{1, 3} {
		got := run(model.BDF, ranks)
		for k, d := range got.Drops {
			atMost(t, "distance between centroids", cmplx.Abs(measures(d).Centroid-measures(want.Drops[k]).Centroid), 10*tolerance)
			atMost(t, "difference of deformation", math.Abs(measures(d).Deformation-measures(want.Drops[k]).Deformation), 10*tolerance)
		}
		atMost(t, "difference of viscosity", math.Abs(got.Flow.RelativeViscosity-want.Flow.RelativeViscosity), 10*tolerance)
		atMost(t, "solves", got.Counters.VelocitySolves, want.Counters.VelocitySolves/2)
	}
}

func TestShapeModeDecaysImplicitlyAtTheRateOfLinearTheory(t *testing.T) {
	const amplitude, mode, capillary, end = 1e-4, 3, 1e-3, 2e-3
	problem := &model.Problem{Lattice: spatial.Lattice{Box: [2]float64{200, 200}}, Capillary: capillary,
		Numerics: model.Numerics{Refine: true, Tolerance: 1e-12, TimeTolerance: 1e-10, KaiserBessel: true}}
	d := simulate(t, 1, problem, model.Schedule{End: end, Tolerance: 1e-10}, []model.Drop{shape(0, 64, func(s float64) complex128 {
		return cmplx.Rect(1+amplitude*math.Cos(mode*s), s)
	})}).Drops[0]
	atMost(t, "error", worst(d, func(_ int, z complex128) float64 {
		return cmplx.Abs(z) - 1 - amplitude*math.Exp(-mode*end/(4*capillary))*math.Cos(mode*cmplx.Phase(z))
	}), 1e-4*amplitude)
}

func TestACrawlIsReportedWithItsCauseAndTheTimeLeft(t *testing.T) {
	run := func(r *trial, secondsPerStep func(step int) float64) []string {
		s, clock := r.stepper(), time.Unix(0, 0)
		s.pace.now = func() time.Time { return clock }
		state, err := s.Begin(t.Context(), r.drops)
		for err == nil && state.Step < 60 {
			clock = clock.Add(time.Duration(secondsPerStep(state.Step) * float64(time.Second)))
			state, err = s.Step(t.Context(), state)
		}
		if err != nil {
			t.Fatal(err)
		}
		return r.warnings
	}
	steady := func(int) float64 { return 1 }
	turning := func() *trial { return newTrial(field(vortex), 1000, ellipse(1, 0.7, 0.7)).by(model.BDF) }
	if warnings := run(turning(), steady); len(warnings) > 0 {
		t.Errorf("at a steady pace: %q", warnings)
	}
	slowed := run(turning(), func(step int) float64 { return 1 + 100*float64(step/40) })
	mentions(t, errors.New(strings.Join(slowed, "\n")), "days away", "the error of drop 0 limits it near (")
	stiff := run(newStokesTrial(1e-6, shear, 100, ellipse(0, 1, 1)), steady)
	mentions(t, errors.New(strings.Join(stiff, "\n")), "days away", "stability", `time.method = "bdf"`)
	atMost(t, "warnings", max(len(slowed), len(stiff)), 1)
}

// The fluid runs fast round a drop that slowly stretches, and no tension damps the waves that it carries.
func TestSlipDoesNotGrowShortWaves(t *testing.T) {
	const end, rate = 4, 0.05
	r := newTrial(func(w *curve.Workspace, d *model.Drop) []complex128 {
		u := field(func(z complex128) complex128 { return rate * extension(z) })(w, d)
		axes := complex(curve.Largest(d.Points), 0.6/curve.Largest(d.Points))
		for j, z := range d.Positions() { // along the ellipses that are like the drop
			u[j] += 4 * complex(-imag(z)*real(axes)/imag(axes), real(z)*imag(axes)/real(axes))
		}
		return u
	}, end, ellipse(0, 1, 0.6)).by(model.BDF)
	r.problem.Capillary, r.problem.Numerics.Spacing = 1e9, 0.03
	r.watch = func(s model.State) {
		if points := len(s.Drops[0].Points); points > 320 || s.Step > 1000 {
			t.Fatalf("at t = %g, after %d steps, an ellipse has %d points", s.Time, s.Step, points)
		}
	}
	r.run(t)
}

// The flow's strain in a step grows and shrinks, and with it the time between checks.
func TestMeshesAreCheckedAtLeastEveryFourthStep(t *testing.T) {
	r := newStokesTrial(0.1, shear, 30, ellipse(0, 1.3, 0.7)).by(model.BDF)
	unchecked, longest, checks := 0, 0, 0
	r.watch = func(state model.State) {
		if unchecked++; state.MeshWear == 0 {
			longest, unchecked, checks = max(longest, unchecked), 0, checks+1
		}
	}
	steps := r.run(t).Step
	atMost(t, "steps between checks", longest, 4)
	atLeast(t, "steps beyond the checks", steps-checks, 20)
}
