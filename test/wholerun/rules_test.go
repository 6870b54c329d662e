package wholerun

import (
	"cmp"
	"fmt"
	"slices"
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
