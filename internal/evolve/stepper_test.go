package evolve

import (
	"context"
	"errors"
	"math"
	"math/cmplx"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/model/surface"
	"dropflow/internal/ranks"
	"dropflow/parallel"
)

func threeDrops() *trial {
	r := newTrial(field(vortex), 0.5, ellipse(1, 0.5, 0.2), ellipse(-1, 0.3, 0.3), ellipse(2i, 0.2, 0.4))
	for k := range r.drops {
		r.drops[k].ID = k
	}
	return r.coat(surface.Surfactant{Elasticity: 0.1, Peclet: 10}, tilted)
}

// onRanks runs a trial with its drops dealt out to the ranks, and gathers the last state and each rank's error.
func onRanks(t *testing.T, count int, build func() *trial) (model.State, []error) {
	var lock sync.Mutex
	var whole model.State
	errs := make([]error, count)
	_ = parallel.InProcess(count, func(comm *parallel.Comm) error {
		r := build()
		r.solver.comm, r.threads = comm, 1+count%2
		r.drops = slices.DeleteFunc(r.drops, func(d model.Drop) bool { return d.ID%count != comm.Rank() })
		state, _, err := r.try(t.Context())
		lock.Lock()
		defer lock.Unlock()
		state.Drops, state.Strips = append(state.Drops, whole.Drops...), ranks.Strips{}
		whole, errs[comm.Rank()] = state, err
		return nil
	})
	slices.SortFunc(whole.Drops, func(a, b model.Drop) int { return a.ID - b.ID })
	return whole, errs
}

func TestRanksAndThreadsGiveTheSameBits(t *testing.T) {
	byBoth(t, func(t *testing.T, method model.Method) {
		// The thirteenth solve ends a step, after the drops have changed rank.
		build := func() *trial {
			r := threeDrops().by(method)
			r.solver.before = func(solve int) error {
				if solve == 13 {
					return &model.CrossingError{Bodies: [2]model.Body{0, 1}}
				}
				return nil
			}
			return r
		}
		want, _ := onRanks(t, 1, build)
		atLeast(t, "rejected steps", want.Counters.RejectedSteps, 1)
		for _, ranks := range []int{2, 4} {
			got, errs := onRanks(t, ranks, build)
			if err := errors.Join(errs...); err != nil || !reflect.DeepEqual(got, want) {
				t.Errorf("%d ranks give another state (error %v)", ranks, err)
			}
		}
	})
}

// One each judges the step, counts the drops that move, and checks the state. Three short ones balance the strips,
// and four bound the bodies' approach.
func TestStepTakesTenReductionsAndSixSolves(t *testing.T) {
	_ = parallel.InProcess(2, func(comm *parallel.Comm) error {
		r := newTrial(field(shear), 1, ellipse(0, 1, 1))
		s := New(&r.problem, r.schedule, &r.solver, comm, curve.NewTeam(parallel.NewTeam(1)), nil) // the solver keeps to itself
		state, _ := s.Begin(t.Context(), r.drops)
		before := comm.Traffic().Reductions
		next, err := s.Step(t.Context(), state)
		reductions, solves := comm.Traffic().Reductions-before, next.Counters.VelocitySolves-state.Counters.VelocitySolves
		if err != nil || reductions != 10 || solves != 6 || next.Counters.GMRESIterations != 2*r.solver.solves {
			t.Errorf("%d reductions, %d solves, %+v, error %v", reductions, solves, next.Counters, err)
		}
		return nil
	})
}

func TestNoDrops(t *testing.T) {
	byBoth(t, func(t *testing.T, method model.Method) {
		r := newTrial(nil, 3).by(method)
		r.schedule.Interval = 1
		if state := r.run(t); state.Step != 3 || state.Time != 3 || !curve.Finite(state.StepSize, state.LastError) {
			t.Errorf("ended as %+v", state)
		}
	})
}

func packed(state model.State) (message []float64) {
	for _, d := range state.Drops {
		message = ranks.Encode(message, &d, (*model.Drop).Code)
	}
	return message
}

func TestCancellingAtAnySolveLeavesTheStateWhole(t *testing.T) {
	r := threeDrops()
	s := r.stepper()
	state, _ := s.Begin(t.Context(), r.drops)
	saved := packed(state)
	want, _ := s.Step(t.Context(), state)
	for stage := 1; stage <= 6; stage++ {
		state, _ = s.Resume(t.Context(), state)
		ctx, cancel := context.WithCancel(t.Context())
		r.solver.solves, r.solver.before = 0, func(solve int) error {
			if solve == stage {
				cancel()
			}
			return nil
		}
		kept, err := s.Step(ctx, state)
		if cancel(); !errors.Is(err, context.Canceled) || !reflect.DeepEqual(kept, state) || !slices.Equal(packed(state), saved) {
			t.Fatalf("cancelled at solve %d: error %v, or the state has changed", stage, err)
		}
		if got, _ := s.Step(t.Context(), state); !reflect.DeepEqual(got, want) {
			t.Errorf("the step after cancelling at solve %d differs", stage)
		}
	}
}

func TestResumedRunRepeatsTheUnbrokenOne(t *testing.T) {
	byBoth(t, func(t *testing.T, method model.Method) {
		r := threeDrops().by(method)
		var state model.State
		r.watch = func(s model.State) {
			if s.Step == 5 {
				state = s
			}
		}
		want, s := r.run(t), threeDrops().by(method).stepper()
		state, err := s.Resume(t.Context(), state)
		for err == nil && s.StopReason(state) == "" {
			state, err = s.Step(t.Context(), state)
		}
		if err != nil || !reflect.DeepEqual(state, want) {
			t.Errorf("the resumed run differs (error %v)", err)
		}
	})
}

func mentions(t *testing.T, err error, words ...string) {
	t.Helper()
	t.Log(err)
	for _, word := range words {
		if err == nil || !strings.Contains(err.Error(), word) {
			t.Errorf("%v does not mention %q", err, word)
		}
	}
}

func TestRunStopsWhereTheTensionReachesZero(t *testing.T) {
	byBoth(t, func(t *testing.T, method model.Method) {
		// At the tips of a circle in this flow ρ = exp(t).
		for _, s := range []surface.Surfactant{{Elasticity: 0.8}, {Elasticity: 0.1, Saturation: 1.3}} {
			s.Peclet = math.Inf(1)
			critical := 1 / s.Elasticity
			if s.Saturation > 0 {
				critical = -s.Saturation * math.Expm1(-critical/s.Saturation)
			}
			state, errs := onRanks(t, 2, func() *trial {
				return newTrial(field(extension), 1, ellipse(0, 1, 1)).by(method).coat(s, func(complex128) float64 { return 1 })
			})
			for _, err := range errs {
				mentions(t, err, "surface tension of drop 0 reaches 0", "near (", "surfactant.peclet")
			}
			atMost(t, "error in the time", math.Abs(state.Time-math.Log(critical)), 1e-3)
			atLeast(t, "last tension", s.Tension(slices.Max(state.Drops[0].Concentration)), math.SmallestNonzeroFloat64)
		}
	})
}

func TestRunStopsBeforeCurvesCross(t *testing.T) {
	byBoth(t, func(t *testing.T, method model.Method) {
		for _, refine := range []bool{false, true} {
			r := newTrial(field(func(complex128) complex128 { return -1i }), 2, ellipse(2i, 1, 1)).by(method)
			r.solver.floor, r.problem.Numerics.Refine = true, refine
			state, _, err := r.try(t.Context())
			mentions(t, err, "drop 0", "the bottom wall", "near (", "[contact]")
			atMost(t, "time short of contact", math.Abs(1-state.Time), 1e-6)
			atLeast(t, "last gap", state.Flow.MinGap, math.SmallestNonzeroFloat64)
		}
	})
}

func TestRunStopsAtASingularFlow(t *testing.T) {
	byBoth(t, func(t *testing.T, method model.Method) {
		for want, factor := range map[string]float64{"not finite": math.NaN(), "cannot be followed": -1e3} {
			r := newTrial(nil, 2, ellipse(0, 1, 1)).by(method).fix(0.1)
			r.solver.flow = func(w *curve.Workspace, d *model.Drop) []complex128 {
				u := complex(1, 0)
				if real(d.Origin+curve.Mean(d.Points)) > 1 {
					u = complex(factor, 0)
				}
				return field(func(complex128) complex128 { return u })(w, d)
			}
			state, _, err := r.try(t.Context())
			mentions(t, err, "drop 0", want)
			if !curve.Finite(packed(state)...) || cmplx.Abs(state.Drops[0].Origin-1) > 1e-5 {
				t.Errorf("the last state has its drop at %v, or is not finite", state.Drops[0].Origin)
			}
		}
	})
}

func TestErrorFromRoundingIsReportedOnce(t *testing.T) {
	r := threeDrops()
	r.solver.roundingError = 0.02
	if r.run(t); len(r.warnings) != 1 || !strings.Contains(r.warnings[0], "an error of about 2e-02") {
		t.Errorf("warnings: %q", r.warnings)
	}
}
