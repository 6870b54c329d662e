package jobfile

import (
	"fmt"
	"math"
	"slices"

	"dropflow/jobs/internal/geometry"
	"dropflow/jobs/internal/packing"
)

// refuseFoam reports suspensions that do not fit even as a foam, of which the given ones jammed.
func (r *reader) refuseFoam(scene *geometry.Scene, asked []suspension, jammed []bool) {
	if !r.checkLargestDrops(scene, asked) {
		return
	}
	fewer, tried := r.fewerThatPack(scene, asked, jammed)
	if fewer == nil {
		s := &asked[slices.IndexFunc(asked, suspension.deforms)]
		if s.isScaled() {
			s.table.Fault("count", "however small the drops are, %g do not fit with min_gap = %.3g; "+
				"ask for fewer, a smaller gap, or less of any other bodies", s.count, s.Gap)
		} else {
			s.refuseSize("not even one drop of each suspension fits beside the others, with min_gap = %.3g; ask for smaller ones", s.Gap)
		}
		return
	}
	for k, s := range fewer {
		if slices.Equal(s.Radii, asked[k].Radii) {
			continue
		}
		fraction := s.fractionToAsk()
		reached := fmt.Sprintf("reached %.3g, with %d drops", fraction, len(s.Radii))
		if !tried {
			reached = fmt.Sprintf("about %.3g should pack, with %d drops, but so many take too long to try", fraction, len(s.Radii))
		}
		asked[k].refuseAmount(reached)
	}
}

// fractionToAsk returns the drops' own area fraction if asking for that gives the same drops, and otherwise the one that gave them.
func (s suspension) fractionToAsk() float64 {
	again := s
	again.count, again.fraction = 0, asPrinted(s.area()/s.freeArea)
	again.drawRadii()
	if s.isScaled() || s.fraction > 0 && len(again.Radii) != len(s.Radii) {
		return s.fraction
	}
	return again.fraction
}

// checkLargestDrops reports whether each suspension's largest drop would fit if it were alone. A scaled drop shrinks with
// the area fraction, so the search for a fraction that packs covers it.
func (r *reader) checkLargestDrops(scene *geometry.Scene, suspensions []suspension) bool {
	all := true
	for _, s := range suspensions {
		if !s.deforms() || s.isScaled() {
			continue
		}
		alone := s.Group
		alone.Radii = []float64{slices.Max(s.Radii)}
		if placed, _ := packing.Inflate(scene, r.FreeArea, []packing.Group{alone}); placed != nil {
			continue
		}
		all = false
		if slices.Min(s.Radii) == alone.Radii[0] {
			s.refuseAny()
		} else {
			s.table.Fault("radius", "the largest drop, of radius %.3g, fits nowhere with min_gap = %.3g; ask for smaller ones", alone.Radii[0], s.Gap)
		}
	}
	return all
}

// fewerThatPack takes ever larger shares off the suspensions that jam, until all fit or time runs out.
// In that case the last amounts are not tried. It returns nil if there is nothing left to take.
func (r *reader) fewerThatPack(scene *geometry.Scene, asked []suspension, jammed []bool) (fewer []suspension, tried bool) {
	const (
		patience = 4000 // drops in all attempts, which take a few seconds
		safe     = 0.93 // a crowding that packs, unless solids or walls are close
	)
	fewer, work := slices.Clone(asked), 0
	for cut := 0.03; jammed != nil; cut = min(1.5*cut, 0.3) {
		crowding := packing.Crowding(r.FreeArea, groupsOf(r.forFoam(fewer)))
		reduce := func(blamed []bool) (reduced bool) {
			for k := range fewer {
				if blamed[k] && fewer[k].reduce(min(1-cut, safe/crowding[k])) {
					reduced = true
				}
			}
			return reduced
		}
		if !reduce(jammed) && !reduce(slices.Repeat([]bool{true}, len(fewer))) {
			return nil, false
		}
		work += countOf(fewer)
		if work > patience {
			return fewer, false
		}
		jammed = r.tryDrops(scene, fewer)
	}
	return fewer, true
}

// reduce draws a suspension of drops anew, with a share of its amount: at least one drop fewer, and at least one.
// Scaled drops stay as many, and shrink. It reports whether that could be done.
func (s *suspension) reduce(share float64) bool {
	const step, leastFraction = 0.97, 1e-3
	before := s.Radii
	if !s.deforms() || len(before) == 1 && !s.isScaled() || s.isScaled() && s.fraction < leastFraction {
		return false
	}
	for slices.Equal(s.Radii, before) {
		fewer := *s
		fewer.askFor(share, math.Floor)
		fewer.drawRadii()
		switch {
		case fewer.Radii != nil:
			*s, share = fewer, step
		case share < step:
			share = min(math.Sqrt(share), step)
		default:
			return false
		}
	}
	return true
}

// tryDrops packs the suspensions as packDrops would, and returns which of them jam, or nil if all fit.
func (r *reader) tryDrops(scene *geometry.Scene, suspensions []suspension) (jammed []bool) {
	if r.asCircles(scene, redrawn(suspensions)) != nil {
		return nil
	}
	_, jammed = packing.Inflate(scene, r.FreeArea, groupsOf(r.forFoam(suspensions)))
	return jammed
}
