package jobfile

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"dropflow/jobs/internal/geometry"
	"dropflow/jobs/internal/packing"
)

// An attempt is suspensions with their radii drawn, and the drops of each that found a place.
type attempt struct {
	suspensions []suspension
	placed      [][]packing.Disc
}

func (r *reader) attempt(scene *geometry.Scene, suspensions []suspension) attempt {
	return attempt{suspensions, packing.Pack(scene, r.FreeArea, groupsOf(suspensions))}
}

func (a attempt) fallsShort(k int) bool { return len(a.placed[k]) < len(a.suspensions[k].Radii) }

// share returns the least part of any suspension's drops that found a place.
func (a attempt) share() float64 {
	least := 1.0
	for k := range a.suspensions {
		least = min(least, float64(len(a.placed[k]))/float64(len(a.suspensions[k].Radii)))
	}
	return least
}

// refusePacking reports each suspension that fell short, with an amount that does pack.
func (r *reader) refusePacking(scene *geometry.Scene, failed attempt) {
	best, settled := r.densest(scene, failed)
	for k := range failed.suspensions {
		s := &failed.suspensions[k]
		if !failed.fallsShort(k) {
			continue
		}
		if len(best.placed[k]) == 0 {
			s.refuseAny()
			continue
		}
		count := len(best.placed[k])
		if s.freeArea == 0 {
			s.table.Fault("count", "only %d of %d %ss fit along the region, with min_gap = %.3g", count, len(s.Radii), s.noun, s.Gap)
			continue
		}
		// The fraction that was asked for in the attempt is the one to give again.
		fraction := best.suspensions[k].fraction
		if fraction == 0 || best.fallsShort(k) {
			fraction = 0
			for _, disc := range best.placed[k] {
				fraction += math.Pi * disc.Radius * disc.Radius / s.freeArea
			}
		}
		reached := fmt.Sprintf("reached %.3g, with %d %ss", fraction, count, s.noun)
		if !settled {
			reached += ", but so many take too long to find the limit, which may lie a tenth either side"
		}
		s.refuseAmount(reached)
	}
}

// refuseAny reports that there is no room for a single one of the suspension's bodies.
func (s *suspension) refuseAny() {
	s.refuseSize("not one %s fits between the other bodies with min_gap = %.3g; reached an area fraction of 0", s.noun, s.Gap)
}

// refuseSize reports that the suspension's bodies are too large.
func (s *suspension) refuseSize(format string, arguments ...any) {
	if s.isScaled() {
		format += "; count and area_fraction set the radii, so raise the first or lower the second"
	}
	s.table.Fault(s.sizeKey(), format, arguments...)
}

// refuseAmount reports that the suspension's bodies are too many, and what was reached.
func (s *suspension) refuseAmount(reached string) {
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

// densest bisects for the largest amounts that pack with the same seeds. What is left when a failed
// attempt has shed its overlapping drops is well below that. It is not settled if time runs out.
func (r *reader) densest(scene *geometry.Scene, failed attempt) (best attempt, settled bool) {
	const (
		precision = 0.005
		patience  = 80_000 // drops in all attempts, which take a few seconds
		few       = 1000
	)
	best, low := failed, 0.8*failed.share()
	high, work := min(1.3*failed.share(), 1), 0
	for k := range failed.suspensions {
		// Scaled bodies shrink and stay as many, and the share of a few that found a place says little of how far they must.
		if s := &failed.suspensions[k]; s.isScaled() && failed.fallsShort(k) && s.count < few {
			low, high = precision, 1
		}
	}
	for high-low > precision*high {
		middle := (low + high) / 2
		fewer := thinned(failed, middle)
		for k := range fewer {
			work += max(len(fewer[k].Radii), few) // the packer tries longer with few
		}
		if work > patience {
			return best, false
		}
		if slices.ContainsFunc(fewer, func(s suspension) bool { return s.Radii == nil }) {
			low = middle
		} else if a := r.attempt(scene, fewer); a.share() == 1 {
			best, low = a, middle
		} else {
			high = middle
		}
	}
	return best, true
}

// thinned draws the suspensions anew, with a share of the amount of each that fell short.
func thinned(failed attempt, share float64) []suspension {
	suspensions := slices.Clone(failed.suspensions)
	for k := range suspensions {
		s := &suspensions[k]
		if failed.fallsShort(k) {
			s.askFor(share, math.Round)
		}
		s.drawRadii()
	}
	return suspensions
}

// askFor cuts the key that amountKey names to a share of its value. A fraction is rounded as it will be printed.
func (s *suspension) askFor(share float64, roundCount func(float64) float64) {
	if s.fraction > 0 {
		s.fraction = asPrinted(share * s.fraction)
	} else {
		s.count = roundCount(share * s.count)
	}
}

// asPrinted rounds an area fraction to the digits that a message gives.
func asPrinted(fraction float64) float64 {
	rounded, _ := strconv.ParseFloat(fmt.Sprintf("%.3g", fraction), 64) // always a number
	return rounded
}
