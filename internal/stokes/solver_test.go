package stokes

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"runtime"
	"testing"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/model/surface"
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/ranks/collectives"
	"dropflow/parallel"
)

func TestShapeModesDecayAtTheExactRate(t *testing.T) {
	const size, mode = 1e-5, 3
	for _, lambda := range []float64{0, 1, 7} {
		shape := sampled(128, func(alpha float64) complex128 { return cmplx.Rect(1+size*math.Cos(mode*alpha), alpha) })
		u := solve(t, box(400), model.Drop{Curve: curve.Curve{Points: shape}, ViscosityRatio: lambda}).drops[0].Velocity
		near(t, "the rate", -real(u[0])/size, mode/(2*(1+lambda)), 1e-4)
	}
}

func TestMarangoniStressMovesACircle(t *testing.T) {
	problem := box(2000)
	problem.Surfactant = &surface.Surfactant{Elasticity: 0.1}
	rho := curve.Real(sampled(64, func(alpha float64) complex128 { return complex(1-math.Cos(alpha), 0) }))
	u := solve(t, problem, model.Drop{Curve: circle(0, 1, 64), ViscosityRatio: 2, Concentration: rho}).drops[0].Velocity
	near(t, "the speed", real(u[0]), -0.1/(4*(1+2)), 1e-7)
}

func TestWallForcesOfCouetteAndPoiseuilleFlow(t *testing.T) {
	problem := wavyChannel(3, 0, 1)
	problem.Drive, problem.Solids[1].Slide = model.Drive{Kind: model.PressureGradient, Value: -3}, 4
	flow := solve(t, problem).flow
	near(t, "the flow rate", flow.FlowRate, 2+4, 1e-10)
	near(t, "the force on the bottom", real(flow.Forces[0]), 3*(3+2), 1e-10)
	near(t, "the force on the top", real(flow.Forces[1]), 3*(3-2), 1e-10)
}

func TestForcesBalanceInAWavyChannel(t *testing.T) {
	drop := model.Drop{Curve: ellipse(1, 0.5, 0.3, 256), ViscosityRatio: 4, BodyForce: 2 + 1i}
	flow := solve(t, wavyChannel(5, 0.3, 1, model.Solid{Curve: circle(3, 0.3, 16), Spin: 1}), drop).flow
	near(t, "the total force", real(flow.Forces[0]+flow.Forces[1]+flow.Forces[2]), 2*math.Pi*0.15-real(flow.PressureGradient)*10, 1e-9)
}

func TestAVeryViscousDropMovesAsARigidBody(t *testing.T) {
	at := func(lambda float64) solution {
		problem := wavyChannel(4, 0.1, 1)
		problem.Numerics.Tolerance = 1e-9
		return solve(t, problem, model.Drop{Curve: ellipse(2+0.1i, 0.6, 0.4, 128), ViscosityRatio: lambda})
	}
	stiff, rigid := at(1e8), at(1e30)
	near(t, "the velocity", rigid.drops[0].Velocity[5], stiff.drops[0].Velocity[5], 1e-7)
	near(t, "the relative viscosity", rigid.flow.RelativeViscosity, stiff.flow.RelativeViscosity, 1e-7)
	near(t, "the velocity at λ = 1e4", at(1e4).drops[0].Velocity[5], rigid.drops[0].Velocity[5], 1e-3)
	u := rigid.drops[0].Velocity
	near(t, "the velocity at the centre", rigid.field(t, 2+0.1i)[0].Velocity, (u[0]+u[64])/2, 1e-8)
}

func TestStressOfABuoyantDropDoesNotDependOnItsOrigin(t *testing.T) {
	moved := ellipse(0.3, 0.6, 0.4, 128)
	for j := range moved.Points {
		moved.Points[j] -= 0.3
	}
	want := solve(t, box(3), model.Drop{Curve: ellipse(0, 0.6, 0.4, 128), BodyForce: 1 + 2i}).flow.DropStress
	got := solve(t, box(3), model.Drop{Curve: moved, BodyForce: 1 + 2i}).flow.DropStress
	for k := range 4 {
		near(t, "the stress", got[k/2][k%2], want[k/2][k%2], 1e-11)
	}
}

func TestRelativeViscosityPassesSmoothlyBetweenTheDrives(t *testing.T) {
	at := func(gradient complex128, slide float64) float64 {
		problem := wavyChannel(4, 0, 1)
		problem.Drive, problem.Solids[1].Slide = model.Drive{Kind: model.PressureGradient, Value: gradient}, slide
		return solve(t, problem, model.Drop{Curve: circle(0.2i, 0.5, 64), ViscosityRatio: 9}).flow.RelativeViscosity
	}
	near(t, "with a slight gradient", at(1e-6, 1), at(0, 1), 1e-5)
	near(t, "with a slight slide", at(1, 1e-6), at(1, 0), 1e-5)
	if both := at(1, 1); both < 1.01 || both > 2 {
		t.Errorf("with both it is %g", both)
	}
}

func TestCoarsePanelsOnASolidAreReported(t *testing.T) {
	problem := box(4, model.Solid{Curve: ellipse(0, 1, 0.01, 16)})
	problem.Drive.Value = 1i
	if fine := solve(t, problem).flow.Roughest; fine.Error > 1e-6 {
		t.Errorf("refined: %+v", fine)
	}
	problem.Numerics.Refine, problem.Numerics.Spacing = false, 0.03
	if coarse := solve(t, problem).flow.Roughest; coarse.Error < 1e-2 || coarse.Body != model.SolidBody(0) {
		t.Errorf("at a fixed spacing: %+v", coarse)
	}
}

func TestGapsAreMeasuredThroughTheBulkAndAcrossTheEdge(t *testing.T) {
	turned := circle(0, 0.9, 64)
	for j := range turned.Points {
		turned.Points[j] *= cmplx.Rect(1, 0.123)
	}
	r := solve(t, box(2), model.Drop{Curve: turned, ViscosityRatio: 1})
	near(t, "the gap to its image", r.flow.MinGap, 0.2, 1e-9)

	r = solve(t, wavyChannel(6, 0, 1), model.Drop{Curve: circle(6+0.45i, 0.5, 128), ViscosityRatio: 1})
	gaps := r.Gaps(r.configuration(), math.Inf(1))[0]
	near(t, "the gap to the wall", gaps[32].Width, 0.05, 1e-10)
	if gaps[32].Body != model.SolidBody(1) || !math.IsInf(gaps[96].Width, 1) {
		t.Errorf("the gaps above and below are %+v and %+v", gaps[32], gaps[96])
	}
}

func TestCrossingCurvesAreNamed(t *testing.T) {
	drops := []model.Drop{{Curve: circle(1.9, 0.5, 64)}, {ID: 1, Curve: circle(-1.15+0.05i, 0.5, 64)}}
	_, err := solveOn(t, alone(), box(4), drops)
	if crossing := (*model.CrossingError)(nil); !errors.As(err, &crossing) || crossing.Names[0] == crossing.Names[1] {
		t.Errorf("got %v", err)
	}
}

func TestContactPressureIsAsSetAndKeepsMomentum(t *testing.T) {
	problem := box(50)
	problem.Capillary, problem.Contact = 2, &model.Contact{Range: 0.02, Strength: 3}
	r := solve(t, problem, model.Drop{Curve: circle(-10.005, 10, 2048), ViscosityRatio: 1}, model.Drop{Curve: circle(8.005, 8, 2048), ViscosityRatio: 1})
	q := r.system
	pressure := -curve.Dot(r.force[0], q.Normals[0]) + r.pressures[0] - 1/(10*problem.Capillary)
	near(t, "the pressure in the film", pressure, 3/(2*0.02), 0.2)
	var forces [2]complex128
	for i, phi := range r.force {
		forces[i/2048] += curve.Scale(q.Weights[i], phi)
	}
	if near(t, "the ratio of the forces", forces[0]/forces[1], -1, 1e-5); real(forces[1]) < 10 {
		t.Errorf("the drops repel with only %v", forces[1])
	}
}

// emulsion returns a wavy channel of so many waves, with a disc and five drops in each.
func emulsion(waves int) (*model.Problem, []model.Drop) {
	random := rand.New(rand.NewPCG(1, 2))
	var discs []model.Solid
	var drops []model.Drop
	for k := range 6 * waves {
		centre := complex(float64(k/2)+0.1*random.Float64(), 0.8*float64(k%2)-0.4)
		if k%6 == 0 {
			discs = append(discs, model.Solid{Curve: circle(centre, 0.3, 16)})
		} else {
			drops = append(drops, model.Drop{ID: len(drops), Curve: ellipse(centre, 0.35, 0.3, 64), ViscosityRatio: float64(k % 4)})
		}
	}
	problem := wavyChannel(3*float64(waves), 0.2, waves, discs...)
	problem.Numerics = model.Numerics{Spacing: 0.04, Tolerance: 1e-9, TimeTolerance: 1e-7, KaiserBessel: true}
	return problem, drops
}

func TestIterationsDoNotGrowWithTheChannelsLength(t *testing.T) {
	iterations := func(waves int) int {
		problem, drops := emulsion(waves)
		drops[0].BodyForce = 30i // excites the longest waves
		return solve(t, problem, drops...).convergence.Iterations
	}
	if short, long := iterations(2), iterations(40); float64(long) > 1.3*float64(short) {
		t.Errorf("%d iterations in a long channel against %d in a short one", long, short)
	}
}

func TestAnIterationDoesNotAllocate(t *testing.T) {
	problem, drops := emulsion(1)
	r := solve(t, problem, drops...)
	dst, x := make([]float64, 2*len(r.x)), buffer.Floats(r.x)
	if n := testing.AllocsPerRun(5, func() { r.system.Precondition(dst, x); r.system.Apply(dst, x, 0) }); n > 0 {
		t.Errorf("%g allocations", n)
	}
}

// The short channel shares one transform, and the long one is summed in slabs.
func TestAnIterationOnSeveralRanksDoesNotAllocate(t *testing.T) {
	const ranks, rounds = 3, 40
	for _, waves := range []int{1, 8} {
		problem, drops := emulsion(waves)
		err := parallel.InProcess(ranks, func(comm *parallel.Comm) error {
			lo, hi := collectives.Share(len(drops), ranks, comm.Rank())
			r, err := solveOn(t, Machine{Comm: comm, Team: parallel.NewTeam(1)}, problem, drops[lo:hi])
			if err != nil {
				return err
			}
			dst, x, sent := make([]float64, 2*len(r.x)), buffer.Floats(r.x), []float64{0}
			var before, after runtime.MemStats
			comm.Max(sent)
			runtime.ReadMemStats(&before)
			comm.Max(sent)
			messages := comm.Traffic().Messages
			for range rounds {
				r.system.Precondition(dst, x)
				r.system.Apply(dst, x, 0)
			}
			sent[0] = float64(comm.Traffic().Messages - messages)
			comm.Sum(sent)
			runtime.ReadMemStats(&after)
			comm.Max(sent)
			// Ranks in one process copy each message, and the runtime allocates now and then.
			if extra := float64(after.Mallocs-before.Mallocs) - sent[0]; extra >= rounds {
				return fmt.Errorf("%g allocations in %d iterations on %d waves", extra, rounds, waves)
			}
			return nil
		})
		if err != nil {
			t.Error(err)
		}
	}
}

// drift solves for drops that are carried along the channel in each of some steps.
func drift(t *testing.T, machine Machine, problem *model.Problem, drops []model.Drop) (solution, error) {
	r, err := solveOn(t, machine, problem, drops)
	for step := 0; step < 3 && err == nil; step++ {
		for k := range r.drops {
			d := &r.drops[k]
			d.Origin += complex(3*float64(step%2+1), 0)
		}
		err = r.solveAgain(t)
	}
	return r, err
}

func TestRanksAgreeAsDropsChangeOwner(t *testing.T) {
	problem, drops := emulsion(7)
	problem.Contact, problem.Numerics.Refine = &model.Contact{Range: 0.25, Strength: 1}, true
	want, err := drift(t, alone(), problem, drops)
	if err != nil {
		t.Fatal(err)
	}
	for _, ranks := range []int{2, 7} {
		err := parallel.InProcess(ranks, func(comm *parallel.Comm) error {
			lo, hi := collectives.Share(len(drops), ranks, ranks-1-comm.Rank())
			got, err := drift(t, Machine{Comm: comm, Team: parallel.NewTeam(1 + ranks%2)}, problem, drops[lo:hi])
			if err != nil {
				return err
			}
			for _, d := range got.drops {
				for j, u := range d.Velocity {
					near(t, fmt.Sprint("u on ", ranks, " ranks"), u, want.drops[d.ID].Velocity[j], 1e-7)
				}
			}
			near(t, "the pressure gradient", got.flow.PressureGradient, want.flow.PressureGradient, 1e-7)
			near(t, "the relative viscosity", got.flow.RelativeViscosity, want.flow.RelativeViscosity, 1e-7)
			near(t, "the narrowest gap", got.flow.MinGap, want.flow.MinGap, 1e-12)
			near(t, "the iterations", float64(got.convergence.Iterations), float64(want.convergence.Iterations), 2)
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	}
}

// Through a step a rank keeps its drops, so the first rank may hold some at both ends of the box.
func TestHalosStaySmallWhenADropCrossesTheEdge(t *testing.T) {
	const ranks, length = 8, 64
	problem := box(2)
	problem.Box[0], problem.Corner = length, 0
	err := parallel.InProcess(ranks, func(comm *parallel.Comm) error {
		var drops []model.Drop
		for k := 0; k < length && comm.Rank() == 0; k++ {
			drops = append(drops, model.Drop{ID: k, Curve: ellipse(complex(float64(k)+0.01, 1), 0.3, 0.4, 64), ViscosityRatio: 1})
		}
		r, err := solveOn(t, Machine{Comm: comm, Team: parallel.NewTeam(1)}, problem, drops)
		if err != nil {
			return err
		}
		var sent [2]float64
		for stage := range sent {
			before := comm.Traffic().Bytes
			if err := r.assemble(t.Context(), r.configuration()); err != nil {
				return err
			}
			r.Gaps(r.configuration(), math.Inf(1))
			r.narrowestGap(r.system.Panels[r.system.FixedCount:], true)
			sent[stage] = float64(comm.Traffic().Bytes - before)
			for k := range r.drops {
				r.drops[k].Origin -= 0.02
			}
		}
		if comm.Sum(sent[:]); sent[1] > 1.2*sent[0] {
			return fmt.Errorf("%g bytes were sent, against %g before", sent[1], sent[0])
		}
		return nil
	})
	if err != nil {
		t.Error(err)
	}
}
