package wholerun

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"dropflow/internal/geometry/curve"
)

// onOneAndThree runs a test on one rank and on three.
func onOneAndThree(t *testing.T, test func(t *testing.T, ranks int)) {
	t.Helper()
	t.Parallel()
	for _, ranks := range []int{1, 3} {
		t.Run(fmt.Sprint(ranks, "_ranks"), func(t *testing.T) {
			t.Parallel()
			test(t, ranks)
		})
	}
}

// finished returns the frames of a job in testdata, which must reach its end without going back.
func finished(t *testing.T, name string, ranks int, settings ...string) []frame {
	t.Helper()
	r := newRun(t, "testdata/"+name+".toml", ranks)
	check(t, r.advance(t, settings...))
	if slices.ContainsFunc(r.warnings, isRetry) {
		t.Errorf("the run had to go back: %q", r.warnings)
	}
	return r.frames(t, view{})
}

func last(frames []frame) frame { return frames[len(frames)-1] }

func near(t *testing.T, what string, got, want, limit float64) {
	t.Helper()
	if !(math.Abs(got-want) <= limit) {
		t.Errorf("%s is %.9g; want %.9g to within %g", what, got, want, limit)
	}
}

func TestAParticleGoesRoundADistantPost(t *testing.T) {
	onOneAndThree(t, func(t *testing.T, ranks int) {
		for tolerance, limit := range map[float64]float64{1e-6: 0.0005, 1e-2: 0.01} {
			gap := math.Inf(1)
			for _, f := range finished(t, "distant_post", ranks, "output.every=1", fmt.Sprint("time.tolerance=", tolerance)) {
				gap = min(gap, f.MinGap)
			}
			near(t, "the least gap", gap, 0.0308, limit)
		}
	})
}

// The walls screen the two from each other. The heavy one must not jump over the other, whichever rank holds each.
func TestAParticleDoesNotJumpOverADistantOne(t *testing.T) {
	onOneAndThree(t, func(t *testing.T, ranks int) {
		r := newRun(t, written(t, `channel = { length = 90, bottom = -1, top = 1 }
			flow.flow_rate = 0
			particle = [{ center = [3, 0], radius = 0.4, body_force = [20, 0] }, { center = [48, 0], radius = 0.4 }]
			contact = {}
			time = { end = 500, tolerance = 1e-3 }
			stop.gap = 0.1
			output.every = 0`), ranks)
		check(t, r.advance(t))
		if end := last(r.frames(t, view{})); end.StopReason != "gap" || real(end.centroids[0]) > real(end.centroids[1]) {
			t.Errorf("the run ends for the reason %q, with the particles at %v", end.StopReason, end.centroids)
		}
	})
}

func TestAwkwardJobsKeepThePromise(t *testing.T) {
	for name, tolerance := range map[string]float64{
		"stiff_contact": 1e-8, "contact_onset": 1e-6, "contact_in_a_small_box": 1e-6,
		"stiff_drops_in_a_bed": 1e-3, "viscous_drop_and_particle": 1e-5,
		"very_viscous_contact": 1e-5, "stiff_viscous_drop": 1e-3, "stiff_very_viscous_drop": 1e-3,
	} {
		t.Run(name, func(t *testing.T) {
			reference := finished(t, name, 1, "time.end=2", fmt.Sprint("time.tolerance=", tolerance/100))
			onOneAndThree(t, func(t *testing.T, ranks int) {
				frames := finished(t, name, ranks, "time.end=2")
				for _, want := range reference {
					keepsPromise(t, at(t, frames, want.Time), want, tolerance, 1)
				}
				if steps, tighter := last(frames).Step, last(reference).Step; steps > tighter {
					t.Errorf("the run takes %d steps, and the tighter one %d", steps, tighter)
				}
			})
		})
	}
}

// Each snapshot falls at another stage of some contact.
func TestStiffDropsInABedKeepThePromiseAtEveryTime(t *testing.T) {
	frames := finished(t, "stiff_drops_in_a_bed", 1, "time.end=2", "output.interval=0.0625")
	for _, want := range finished(t, "stiff_drops_in_a_bed", 1, "time.end=2", "output.interval=0.0625", "time.tolerance=1e-5") {
		keepsPromise(t, at(t, frames, want.Time), want, 1e-3, 1)
	}
}

// The circles round long threads hold many other drops, which only slide past them.
func TestThreadsThatSlidePastEachOtherDoNotShortenTheSteps(t *testing.T) {
	r := newRun(t, written(t, `domain.size = [12, 12]
		flow = { capillary = 100, shear_rate = 1 }
		drop = [{ center = [-3, -3], radius = 1 }, { center = [3, 0], radius = 1 }, { center = [0, 3], radius = 1 }]
		time = { end = 10, tolerance = 1e-3 }
		output.every = 0`), 1)
	check(t, r.advance(t))
	if steps := last(r.frames(t, view{})).Step; steps > 250 {
		t.Errorf("the run takes %d steps", steps)
	}
}

// The value is that of a run at a tolerance of 1e-9 with a spacing of 0.015.
func TestTheViscosityInAStiffContact(t *testing.T) {
	for _, tolerance := range []float64{1e-4, 1e-8} {
		got := last(finished(t, "stiff_contact", 1, "time.end=1.5", fmt.Sprint("time.tolerance=", tolerance)))
		near(t, "the viscosity", got.RelativeViscosity, 1.2206399, max(5*tolerance, 1e-7))
	}
}

func TestADropAtTheOriginMovesAsItDoesElsewhere(t *testing.T) {
	onOneAndThree(t, func(t *testing.T, ranks int) {
		for _, x := range []float64{0, 5} {
			end := last(finished(t, "drop_at_origin", ranks, fmt.Sprint("constants.x0=", x)))
			near(t, "the distance from its right place", curve.Abs(end.centroids[0]-complex(x-0.481, -0.448)), 0, 5e-3)
		}
	})
}

func TestCreepSlowsSmoothly(t *testing.T) {
	onOneAndThree(t, func(t *testing.T, ranks int) {
		frames := finished(t, "creep", ranks, "output.every=1")
		frames = slices.DeleteFunc(frames, func(f frame) bool { return f.Time < 20 }) // the packing has relaxed by then
		for k, f := range frames[1:] {
			if before := frames[k].ShearRate; f.ShearRate <= 0 || f.ShearRate >= before {
				t.Errorf("at t = %g the shear rate goes from %g to %g", f.Time, before, f.ShearRate)
			}
		}
	})
}

func TestASteadyDropStaysSteady(t *testing.T) {
	onOneAndThree(t, func(t *testing.T, ranks int) {
		for _, tolerance := range []float64{1e-4, 1e-3} {
			for _, f := range finished(t, "steady_drop", ranks, "output.every=10", fmt.Sprint("time.tolerance=", tolerance)) {
				if f.Time > 10 {
					near(t, fmt.Sprint("the stress at t = ", f.Time), f.DropStress[0][1], 4.60332, 5*tolerance)
					near(t, "the distance from its place", curve.Abs(f.centroids[0]), 0, 20*tolerance)
				}
			}
		}
	})
}

func TestSharpTipsAndMergersDoNotFold(t *testing.T) {
	onOneAndThree(t, func(t *testing.T, ranks int) {
		for _, name := range []string{"sharp_tip", "mergers"} {
			near(t, name+"'s last time", last(finished(t, name, ranks)).Time, 8, 0)
		}
	})
}

func TestASharperTipDoesNotFoldAtALooseTolerance(t *testing.T) {
	near(t, "the last time", last(finished(t, "sharp_tip", 1, "time.tolerance=1e-3", "drop.0.viscosity_ratio=0.02")).Time, 8, 0)
}

func TestRulesForEventsChangeNothingBeforeTheFirst(t *testing.T) {
	plain, ruled := last(finished(t, "sharp_tip", 1, "time.end=2")), last(finished(t, "sharp_tip", 1, "time.end=2", "breakup.neck=0.01", "coalescence.gap=0.01"))
	if plain.Step != ruled.Step || plain.DropStress != ruled.DropStress {
		t.Errorf("%d steps to a stress of %v become %d to %v", plain.Step, plain.DropStress, ruled.Step, ruled.DropStress)
	}
}
