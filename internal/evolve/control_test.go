package evolve

import (
	"math"
	"slices"
	"testing"

	"dropflow/internal/model"
	"dropflow/internal/model/surface"
)

func TestStepsLandOnEachIntervalWithoutSlivers(t *testing.T) {
	byBoth(t, func(t *testing.T, method model.Method) {
		for _, c := range []struct {
			end, interval float64
			landings      int
		}{{0.3, 0.1, 4}, {0.9, 0.3, 4}, {1, 0.3, 4}, {0.21, 0.003, 71}, {0.2, 5, 1}} {
			r := newTrial(field(vortex), c.end, ellipse(1, 0.7, 0.7)).by(method)
			r.schedule.Interval = c.interval
			var times, steps []float64
			landings, s := 0, r.stepper()
			r.watch = func(state model.State) {
				if s.OnInterval(state) {
					if want := float64(landings) * c.interval; state.Time != want && state.Time != c.end {
						t.Errorf("landed on %v, want %v", state.Time, want)
					}
					landings++
				}
				if times = append(times, state.Time); state.Step > 2 { // past the cautious start
					steps = append(steps, state.Time-times[state.Step-1])
				}
			}
			if state := r.run(t); state.Time != c.end || landings != c.landings {
				t.Errorf("%+v: ended at %v after %d landings", c, state.Time, landings)
			}
			if method == model.ARK4 { // the other takes longer to start than these runs last
				atLeast(t, "shortest step over longest", slices.Min(steps)/slices.Max(steps), 0.3)
			}
		}
	})
}

func TestMaxStepIsNeverExceededAndWastesNoStep(t *testing.T) {
	r := newTrial(field(still), 1, ellipse(0, 1, 1))
	r.schedule.MaxStep, r.schedule.Interval = 0.01, 0.5
	if state := r.run(t); state.Step != 100 {
		t.Errorf("%d steps, want 100", state.Step)
	}
	r.schedule.End = 0.0101
	if state := r.run(t); state.Step != 2 {
		t.Errorf("%d steps, want 2", state.Step)
	}
}

func TestStepsLimitedByStabilityAreNotRejected(t *testing.T) {
	for name, s := range map[string]*surface.Surfactant{
		"clean":     nil,
		"Marangoni": {Elasticity: 0.2, Saturation: 1.15, Peclet: math.Inf(1)},
	} {
		t.Run(name, func(t *testing.T) {
			r := newStokesTrial(1, still, 1e6, ellipse(0, 1.01, 1)).fix(0.08)
			tension := 1.0
			if s != nil {
				r.coat(*s, func(complex128) float64 { return 1 })
				tension = s.GibbsElasticity(1)
			}
			r.schedule.Stop.Steady = 1e-11
			state, reason, err := r.try(t.Context())
			if reason != "steady" {
				t.Fatalf("stopped for %q, %v", reason, err)
			}
			atMost(t, "rejected steps", state.Counters.RejectedSteps, 1)
			atLeast(t, "step over 3 (1+λ) Ca Δs/σ", state.StepSize*tension/(6*0.08), 1.3)
			atMost(t, "deformation", measures(state.Drops[0]).Deformation, 1e-9)
		})
	}
}

func TestTankTreadingDropBecomesSteadyOnOneMesh(t *testing.T) {
	r := newStokesTrial(0.15, shear, 100, ellipse(0, 1, 1))
	r.schedule.Stop.Steady = 1e-9
	late := 0
	r.remeshed = func(state model.State) {
		if state.Time >= 2 {
			late++
		}
	}
	state, reason, err := r.try(t.Context())
	if reason != "steady" {
		t.Fatalf("stopped for %q, %v", reason, err)
	}
	atMost(t, "late remeshings", late, 0)
	atMost(t, "rejected steps", state.Counters.RejectedSteps, 1)
	atMost(t, "departure from D = Ca", math.Abs(measures(state.Drops[0]).Deformation-0.15), 0.005)
}

func TestStopConditions(t *testing.T) {
	byBoth(t, func(t *testing.T, method model.Method) {
		falling := field(func(complex128) complex128 { return -1i })
		for want, c := range map[string]struct {
			u            flow
			stop         model.StopConditions
			after, until float64
		}{
			"end":         {field(shear), model.StopConditions{Steady: 1e-7, Deformation: 0.9, Gap: 0.1}, 0.9, 0.9},
			"steady":      {field(func(complex128) complex128 { return 1 }), model.StopConditions{Steady: 1e-12}, 0, 0},
			"deformation": {field(extension), model.StopConditions{Deformation: math.Tanh(0.21)}, 0.21, 0.23},
			"gap":         {falling, model.StopConditions{Steady: 1e-12, Gap: 0.25}, 0.75, 0.771},
		} {
			r := newTrial(c.u, 0.9, ellipse(2i, 1, 1)).by(method)
			r.solver.floor, r.schedule.Stop, r.schedule.MaxStep = true, c.stop, 0.02
			state, reason, err := r.try(t.Context())
			if reason != want || state.Time < c.after || state.Time > c.until {
				t.Errorf("stopped at %v for %q (%v), want %q from %v to %v", state.Time, reason, err, want, c.after, c.until)
			}
		}
	})
}
