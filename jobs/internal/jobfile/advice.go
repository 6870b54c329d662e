package jobfile

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"dropflow/jobs/internal/geometry"
	"dropflow/jobs/internal/packing"
)

// refuse reports suspensions that do not fit, with amounts that do.
func (r *reader) refuse(scene *geometry.Scene, failed attempt) {
	asked := failed.suspensions
	first := &asked[slices.Index(failed.jammed, true)]
	if count := countOf(asked); failed.isFoam && count > maxFoamDrops {
		first.table.Fault(first.amountKey(), "the suspensions are too dense for circles, and the limit for such a start is %d drops; found %d. "+
			"Use a smaller domain, or an area fraction of 0.6 or less", maxFoamDrops, count)
		return
	}
	if slices.Contains(ofEach(asked, func(s suspension) bool { return !r.checkLargest(scene, s) }), true) {
		return
	}
	fewer, tried := r.densest(scene, asked, failed.jammed)
	if fewer == nil && slices.Contains(failed.jammed, false) {
		fewer, tried = r.densest(scene, asked, slices.Repeat([]bool{true}, len(asked)))
	}
	switch {
	case fewer == nil && first.isScaled():
		first.table.Fault("count", "however small the %ss are, %g do not fit with min_gap = %.3g; "+
			"ask for fewer, a smaller gap, or less of any other bodies", first.noun, first.count, first.Gap)
	case fewer == nil:
		first.refuseSize("not even one %s of each section fits beside the others, with min_gap = %.3g; ask for smaller ones", first.noun, first.Gap)
	}
	for k := range fewer {
		if !fewer[k].hasRadiiOf(asked[k]) {
			asked[k].refuseAmount(&fewer[k], tried)
		}
	}
}

// checkLargest reports whether a suspension's largest body would fit if it were alone. A scaled one shrinks with
// the area fraction, so the search for a fraction that packs covers it.
func (r *reader) checkLargest(scene *geometry.Scene, s suspension) bool {
	largest, alone := slices.Max(s.Radii), s
	alone.sizes, alone.count, alone.fraction, alone.minGap = sizes{low: largest, high: largest}, 1, 0, s.Gap
	switch {
	case s.isScaled() || r.attempt(scene, []suspension{alone.drawn()}).placed != nil:
		return true
	case slices.Min(s.Radii) == largest:
		s.refuseSize("not one %s fits between the other bodies with min_gap = %.3g; reached an area fraction of 0", s.noun, s.Gap)
	default:
		s.refuseSize("the largest %s, of radius %.3g, fits nowhere with min_gap = %.3g; ask for smaller ones", s.noun, largest, s.Gap)
	}
	return false
}

// densest bisects for the largest amounts of the blamed suspensions that pack with the same seeds, or returns nil.
// If time runs out before any have packed, it returns an estimate that it has not tried.
//
// What it varies is the load: a suspension's crowding, over one that packs unless solids or walls are close.
// Only those above a load are cut down to it.
func (r *reader) densest(scene *geometry.Scene, asked []suspension, blamed []bool) (best []suspension, tried bool) {
	const (
		patience, leastWork = 80_000, 1000 // circles in all attempts, which take a few seconds; and in one, since the packer tries longer with few
		leastLoad           = 1e-3
	)
	// A few circles can crystallise. A foam gains little from trying higher, and each of its drops costs as much as many circles.
	highest, precision, cost := 1.16, 0.005, 1
	if slices.ContainsFunc(asked, suspension.deforms) {
		highest, precision, cost = 1.03, 0.04, 20
	}
	loads, low, high := packing.Crowding(r.FreeArea, ofEach(asked, suspension.group)), 0.0, 0.0
	for k, s := range asked {
		if loads[k] /= s.usualCrowding(); !blamed[k] {
			loads[k] = 0
		}
		high = max(high, min(loads[k], highest))
	}
	cutTo := func(load float64) (fewer []suspension) {
		for k, s := range asked {
			fewer = append(fewer, s.cutTo(load/loads[k]))
		}
		return fewer
	}
	// The limit is seldom far below, so the first steps down are short.
	for step, work, least := 0.03, 0, leastLoad*high; best == nil && high > least || best != nil && high-low > precision*high; step *= 2 {
		load := max((low+high)/2, (1-step)*high)
		fewer := cutTo(load)
		if slices.EqualFunc(fewer, asked, suspension.hasRadiiOf) {
			high = load
			continue
		}
		switch work += max(cost*countOf(fewer), leastWork); {
		case work > patience && best == nil:
			return cutTo(min(load, 1)), false
		case work > patience:
			return best, true
		case r.attempt(scene, fewer).placed != nil:
			best, low = fewer, load
		default:
			high = load
		}
	}
	return best, true
}

func (s suspension) hasRadiiOf(other suspension) bool { return slices.Equal(s.Radii, other.Radii) }

// usualCrowding returns a [packing.Crowding] that packs, unless solids or walls are close.
func (s suspension) usualCrowding() float64 {
	if s.deforms() {
		return 0.93
	}
	return 0.78
}

// cutTo draws the suspension anew as if the key that amountKey names had a share of its value, or enough for one body.
// A fraction is rounded as a message prints it.
func (s suspension) cutTo(share float64) suspension {
	for ; ; share *= 1.05 {
		fewer := s
		if share < 1 && s.fraction > 0 {
			fewer.fraction, _ = strconv.ParseFloat(fmt.Sprintf("%.3g", share*s.fraction), 64) // always a number
		} else if share < 1 {
			fewer.count = math.Round(share * s.count)
		}
		fewer.scaleSizes()
		if fewer = fewer.drawn(); fewer.Radii != nil {
			return fewer
		}
	}
}

// refuseSize reports that the suspension's bodies are too large.
func (s *suspension) refuseSize(format string, arguments ...any) {
	if s.isScaled() {
		format += "; count and area_fraction set the radii, so raise the first or lower the second"
	}
	s.table.Fault(s.sizeKey(), format, arguments...)
}

// refuseAmount reports that the suspension's bodies are too many, and gives the amount of fewer.
func (s *suspension) refuseAmount(fewer *suspension, tried bool) {
	count := len(fewer.Radii)
	if s.freeArea == 0 {
		s.table.Fault("count", "only %d of %d %ss fit along the region, with min_gap = %.3g", count, len(s.Radii), s.noun, s.Gap)
		return
	}
	fraction := cmp.Or(fewer.fraction, fewer.area()/s.freeArea) // the one that was asked for gives the same bodies again
	reached := fmt.Sprintf("reached %.3g, with %d %ss", fraction, count, s.noun)
	if !tried {
		reached = fmt.Sprintf("about %.3g should pack, with %d %ss, or less where walls or solids are close; so many take too long to try", fraction, count, s.noun)
	}
	advice := "ask for fewer, or a smaller gap"
	if s.isScaled() {
		advice = "ask for a lower area_fraction, or a smaller gap"
	}
	if s.Rigid {
		advice = fmt.Sprintf("%ss are rigid and pack only as circles, so %s", s.noun, advice)
	}
	s.table.Fault(s.amountKey(), "cannot pack %d %ss, an area fraction of %.3g, with min_gap = %.3g: %s; %s",
		len(s.Radii), s.noun, s.area()/s.freeArea, s.Gap, reached, advice)
}

// warnOfMisses advises a count for each suspension that misses its area fraction. The exact fraction may be too dense
// to pack, so it first reads the job again with that advice.
func (r *reader) warnOfMisses(path string, data []byte, overrides []string) {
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
	for r.misses != nil && more < tries && !packsWith(more) {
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
