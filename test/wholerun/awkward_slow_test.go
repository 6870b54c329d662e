//go:build slow

package wholerun

import (
	"slices"
	"strings"
	"testing"
)

func TestASlugGetsPastAnObstacle(t *testing.T) {
	onOneAndThree(t, func(t *testing.T, ranks int) {
		near(t, "the last time", last(finished(t, "slug/job", ranks)).Time, 15, 0)
	})
}

func TestADrainedFilmEndsTheRunAndIsNamed(t *testing.T) {
	onOneAndThree(t, func(t *testing.T, ranks int) {
		r := newRun(t, "testdata/draining_film.toml", ranks)
		r.mostSteps = 300
		err := r.advance(t)
		if err == nil || !strings.Contains(err.Error(), "has all but drained near (") || !slices.ContainsFunc(r.warnings, isRetry) {
			t.Fatalf("the run ends with %v, and the warnings %q", err, r.warnings)
		}
		// Both remedies that the message names let it go on.
		stopped := last(r.frames(t, view{}))
		r.mostSteps = stopped.Step + 3
		_ = r.advance(t)
		near(t, "the step after resuming", float64(last(r.frames(t, view{})).Step), float64(r.mostSteps), 0)
		near(t, "the last time with contact", last(finished(t, "draining_film", ranks, "contact.range=0.1", "time.end=3")).Time, 3, 0)
	})
}

// The film becomes a tenth of the tolerance. The width is that of a run at a tolerance of 1e-5.
func TestAFilmNarrowerThanTheToleranceIsFollowed(t *testing.T) {
	near(t, "the last gap", last(finished(t, "narrow_film", 1)).MinGap, 6.7e-5, 2e-5)
}
