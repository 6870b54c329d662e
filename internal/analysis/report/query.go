package report

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"dropflow/internal/analysis/measure"
)

// MostBins is the most layers of a profile, and the most classes of sizes.
const MostBins = 10_000

// Query chooses the rows of a report. With the zero value there is one for the system in each snapshot
// of a run, or in the last of each case of a sweep.
type Query struct {
	// At most one of these may be set.
	Drops        bool   // a row for each drop
	Particles    bool   // a row for each rigid particle
	Steps        bool   // a row for each step
	Profile      int    // a row for each of so many layers
	Sizes        int    // a row for each of so many classes of the drops' radii
	Displacement bool   // a row for each lag
	Harmonic     string // the moduli at this frequency: an expression in the job's constants

	After  *float64 // if not nil, means over the time from this on
	Errors bool     // a standard error beside each mean
	Frames int      // the most snapshots that a profile takes; 0 for all

	// Columns, unless it is nil, are the only ones that will be used. Others may then be empty.
	Columns []string
	Flow    measure.Flow // for the velocity of a profile, which is empty if this is nil
}

// Check returns what is wrong with a query for any source.
func (q Query) Check() error {
	var kinds []string
	for flag, given := range map[string]bool{
		"--drops": q.Drops, "--particles": q.Particles, "--steps": q.Steps, "--profile": q.Profile != 0,
		"--sizes": q.Sizes != 0, "--displacement": q.Displacement, "--harmonic": q.Harmonic != "",
	} {
		if given {
			kinds = append(kinds, flag)
		}
	}
	slices.Sort(kinds)
	switch {
	case len(kinds) > 1:
		return fmt.Errorf("%s each give a report of their own: choose one", strings.Join(kinds, " and "))
	case q.Profile < 0 || q.Profile > MostBins || q.Sizes < 0 || q.Sizes > MostBins:
		return fmt.Errorf("%s must be from 1 to %d", kinds[0], MostBins)
	case q.After != nil && math.IsNaN(*q.After):
		return errors.New("--after must be a time")
	case q.Steps && (q.After != nil || q.Errors):
		return errors.New("--steps lists every step and takes no means; leave it out to have them")
	case q.Harmonic != "" && q.After == nil:
		return errors.New("--harmonic needs --after, with a time by which the start has been forgotten")
	case q.Errors && !q.GivesMeans():
		return errors.New("--errors needs --after, since only a mean has an error")
	case q.Frames < 0:
		return errors.New("the number of frames cannot be negative")
	}
	return nil
}

// GivesMeans reports whether the rows of a run stand for a span of time, and not each for an instant.
func (q Query) GivesMeans() bool { return q.After != nil || q.Profile > 0 || q.Displacement }

// from returns the time from which means are taken.
func (q Query) from() float64 {
	if q.After == nil {
		return math.Inf(-1)
	}
	return *q.After
}

// needs reports whether a column, or its error, will be used.
func (q Query) needs(column string) bool {
	return q.Columns == nil || slices.Contains(q.Columns, column) || slices.Contains(q.Columns, column+ErrorSuffix)
}
