package jobfile

import (
	"fmt"
	"slices"
)

// warnOfMisses advises a count for each suspension that misses its area fraction. The exact fraction may be too dense
// to pack, so it first reads the job again with that advice.
func (r *reader) warnOfMisses(path string, data []byte, overrides []string) {
	if len(r.misses) == 0 {
		return
	}
	// packsWith tries the counts that were drawn, each with so many more.
	packsWith := func(more int) bool {
		advice := make([]string, len(r.misses))
		for k, s := range r.misses {
			advice[k] = fmt.Sprint(s.table.PathOf("count"), "=", len(s.Radii)+more)
		}
		_, err := readJob(path, data, slices.Concat(overrides, advice))
		return err == nil
	}
	const tries = 3
	more := 0
	for more < tries && !packsWith(more) {
		more++
	}
	for _, s := range r.misses {
		advice := fmt.Sprintf("Give count = %d as well: the radii are then scaled by one factor, so that both hold exactly", len(s.Radii)+more)
		if more == tries {
			advice = "With count as well, the radii are scaled by one factor so that both hold exactly, but this job then does not pack: " +
				"it also needs a lower area_fraction or a smaller min_gap"
		}
		r.warn(s.table.PathOf("area_fraction"), "the nearest whole number of %ss, %d, covers %.4f and not %g. %s",
			s.noun, len(s.Radii), s.area()/s.freeArea, s.fraction, advice)
	}
}
