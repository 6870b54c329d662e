package wholerun

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"testing"

	"dropflow/jobs"
)

// A variant is a way to run a job that must not change its results.
type variant string

const (
	plain    variant = "plain"
	moved    variant = "moved"
	mirrored variant = "mirrored"
	often    variant = "saved_often"
	resumed  variant = "resumed"
	ranked   variant = "three_ranks"
	byARK4   variant = "against_ark4" // the job is plain, and its reference is by the other integrator
)

// holdJob runs a variant of a seed's job, and holds it against the plain job at a hundredth of the tolerance.
func holdJob(t *testing.T, seed uint64, how variant) {
	t.Helper()
	leastCapillary, method := 0.0, "bdf"
	if how == byARK4 {
		leastCapillary, method = 0.15, "ark4" // its steps shrink with Ca
	}
	j := randomJob(seed, leastCapillary)
	v, ranks := view{mirrored: how == mirrored}, 1
	var settings []string
	switch how {
	case moved:
		v.shift = j.shift
	case often:
		settings = []string{fmt.Sprint("output.interval=", j.interval/16)}
	case ranked:
		ranks = 3
	}
	defer func() {
		if t.Failed() {
			t.Logf("the job is\n%s", j.text(v))
		}
	}()

	r := newRun(t, written(t, j.text(v)), ranks)
	if how == resumed {
		_ = r.advance(t, fmt.Sprint("time.end=", 0.96*j.interval)) // a failure comes again
	}
	failure := r.advance(t, settings...)
	got := r.frames(t, v)
	if errors.Is(failure, jobs.ErrStopped) || len(got) == 0 {
		t.Fatalf("the run crawls, or does not start: %v", failure)
	}
	final := last(got)
	t.Logf("%d steps and %d iterations, with the warnings %q", final.Step, final.GMRESIterations, r.warnings)

	// An event is placed to a few per cent, whatever the tolerance, so the comparison ends before the first.
	ids := got[0].ids
	got = slices.DeleteFunc(got, func(f frame) bool { return f.Time > j.compared || !slices.Equal(f.ids, ids) })
	end := last(got).Time
	if failure != nil && !isTrueCause(failure) {
		end = 1.05 * final.Time
	}
	reference := newRun(t, written(t, j.text(view{})), 1)
	reference.mostSteps *= 10
	err := reference.advance(t, fmt.Sprint("time.tolerance=", j.tolerance/100), fmt.Sprint("time.end=", end), fmt.Sprintf("time.method=%q", method))
	switch {
	case failure != nil && err == nil && !isTrueCause(failure):
		t.Errorf("the run fails where a tighter one does not: %v", failure)
	case failure == nil && err != nil:
		t.Errorf("only the tighter run fails: %v", err)
	case failure != nil:
		t.Logf("it stops for a true cause: %v", failure)
	}
	for _, want := range reference.frames(t, view{}) {
		if steps := want.Time / j.interval; want.Time <= last(got).Time && steps == float64(int(steps)) && slices.Equal(want.ids, ids) {
			keepsPromise(t, at(t, got, want.Time), want, j.tolerance, 3)
		}
	}
}

// isTrueCause reports whether a run's failure is one that no tolerance avoids.
func isTrueCause(failure error) bool {
	return regexp.MustCompile("tension of drop .* reaches 0|has all but drained").MatchString(failure.Error())
}

func campaign(t *testing.T, first, count uint64) {
	t.Helper()
	variants := []variant{plain, moved, mirrored, often, resumed, ranked, byARK4}
	for seed := first; seed < first+count; seed++ {
		how := variants[seed%uint64(len(variants))]
		t.Run(fmt.Sprint(seed, "_", how), func(t *testing.T) {
			t.Parallel()
			holdJob(t, seed, how)
		})
	}
}

func TestRandomRunsKeepTheTolerance(t *testing.T) { campaign(t, 0, 35) }
