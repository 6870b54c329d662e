package wholerun

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

// Each of these jobs fails without a tuned rule: it misses the promise, or takes far more steps, iterations or points.
func TestJobsThatNeedARule(t *testing.T) {
	for _, c := range []struct {
		rules, job                string
		tolerance                 float64
		settings                  []string
		promise                   float64 // the part of it that the errors may reach; 0 for all
		steps, iterations, points int     // the most; 0 for any
	}{
		{rules: "overshoot", job: "contact_among_five", tolerance: 1e-3},
		{rules: "weight of the first steps, no growth after a rejection", job: "viscous_drop_and_particle", tolerance: 1e-5, promise: 0.4},
		{rules: "extrapolation of the stress", job: "very_viscous_contact", tolerance: 1e-5, settings: []string{"time.end=2", "output.interval=0.25"}, promise: 1.5},
		{rules: "films among many particles", job: "dense_discs", tolerance: 1e-3, iterations: 280},
		{rules: "tight tolerances", job: "tight_tolerance", tolerance: 1e-8},
		{rules: "sensitivity of soft drops", job: "soft_drops", tolerance: 1e-05, steps: 135},
		{rules: "leeway in a film, relaxed films", job: "two_bubbles", tolerance: 1e-4, iterations: 1000, points: 450},
		{rules: "least ratio for explicit rigid motion", job: "viscous_in_contact", tolerance: 1e-3, steps: 46},
		{rules: "creep, explicit rigid motion", job: "creeping_drops", tolerance: 1e-3, iterations: 750},
		{rules: "net force of tension, sensitivity of creeping drops", job: "creeping_drops", tolerance: 1e-3,
			settings: []string{"constants.ratio=1e4", "flow.capillary=1e-5"}, steps: 32},
		{rules: "turning of a round drop", job: "stiff_very_viscous_drop", tolerance: 1e-3, steps: 20},
	} {
		t.Run(c.rules, func(t *testing.T) {
			t.Parallel()
			r := newRun(t, "testdata/"+c.job+".toml", 1)
			r.mostSteps = cmp.Or(c.steps, r.mostSteps)
			check(t, r.advance(t, c.settings...))
			frames := r.frames(t, view{})
			end := last(frames)
			if c.iterations > 0 && end.GMRESIterations > c.iterations || c.points > 0 && end.DropPoints > c.points {
				t.Errorf("the run takes %d iterations and %d points", end.GMRESIterations, end.DropPoints)
			}
			compared := fmt.Sprint("time.end=", min(2, end.Time))
			for _, want := range finished(t, c.job, 1, append(c.settings, compared, fmt.Sprint("time.tolerance=", c.tolerance/100))...) {
				if slices.ContainsFunc(frames, func(f frame) bool { return f.Time == want.Time }) {
					keepsPromise(t, at(t, frames, want.Time), want, c.tolerance, cmp.Or(c.promise, 1))
				}
			}
		})
	}
}

// Landing on each row, and starting again there, takes five times the steps and errs more.
func TestStepsPassOverTheSlightCornersOfATable(t *testing.T) {
	var times, values []string
	for row := range 101 {
		time := float64(row) / 50
		times, values = append(times, fmt.Sprint(time)), append(values, fmt.Sprint(1+math.Sin(3*time)/2))
	}
	job := written(t, fmt.Sprintf(`domain.size = [6, 6]
		flow = { capillary = 0.3, shear_rate = { times = [%s], values = [%s] } }
		drop = [{ center = [-1.5, 0.8], radius = 1 }, { center = [1.5, -0.7], radius = 1, viscosity_ratio = 3 }]
		time = { end = 2, tolerance = 1e-4 }
		output = { every = 0, interval = 0.5 }`, strings.Join(times, ", "), strings.Join(values, ", ")))
	got, want := newRun(t, job, 1), newRun(t, job, 1)
	got.mostSteps = 70
	check(t, got.advance(t))
	check(t, want.advance(t, "time.method=ark4", "time.tolerance=1e-7"))
	for _, exact := range want.frames(t, view{}) {
		keepsPromise(t, at(t, got.frames(t, view{}), exact.Time), exact, 1e-4, 1)
	}
}
