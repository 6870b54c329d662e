package jobfile

import (
	"math"
	"slices"

	"dropflow/jobs/internal/geometry"
	"dropflow/jobs/internal/packing"
)

// deforms reports whether a suspension's bodies may start as other shapes than circles. Those along a line may not.
func (s suspension) deforms() bool { return !s.Rigid && s.freeArea > 0 }

// packDrops is pack for suspensions of which some deform.
func (r *reader) packDrops(scene *geometry.Scene, drawn []suspension) bool {
	placed := r.asCircles(scene, drawn)
	if placed == nil {
		return r.packFoam(scene, drawn)
	}
	for k := range drawn {
		r.addPacked(&drawn[k], placed[k])
	}
	return true
}

// packFoam is pack for suspensions that do not fit as circles.
func (r *reader) packFoam(scene *geometry.Scene, drawn []suspension) bool {
	round := slices.DeleteFunc(redrawn(drawn), suspension.deforms)
	if len(round) > 0 && r.asCircles(scene, round) == nil {
		return r.packCircles(scene, redrawn(round)) // which refuses them
	}
	drawn = r.forFoam(drawn)
	if count := countOf(drawn); count > maxFoamDrops {
		s := &drawn[slices.IndexFunc(drawn, suspension.deforms)]
		s.table.Fault(s.amountKey(), "the suspensions are too dense for circles, and the limit for such a start is %d drops; found %d. "+
			"Use a smaller domain, or an area fraction of 0.6 or less", maxFoamDrops, count)
		return false
	}
	placed, jammed := packing.Inflate(scene, r.FreeArea, groupsOf(drawn))
	if placed == nil {
		r.refuseFoam(scene, drawn, jammed)
		return false
	}
	for k := range drawn {
		r.addPacked(&drawn[k], placed[k])
	}
	r.Foam = true
	return r.checkPoints(nil) // the perimeters are longer than those of the circles
}

func countOf(suspensions []suspension) (count int) {
	for k := range suspensions {
		count += len(suspensions[k].Radii)
	}
	return count
}

// asCircles returns the bodies of each suspension, or nil if not all fit as circles.
func (r *reader) asCircles(scene *geometry.Scene, drawn []suspension) (placed [][]geometry.Body) {
	if slices.ContainsFunc(drawn, func(s suspension) bool { return !r.fitsAsCircles(s) }) {
		return nil
	}
	for _, discs := range packing.PackAll(scene, r.FreeArea, groupsOf(drawn)) {
		placed = append(placed, circles(discs))
	}
	return placed
}

// redrawn returns the suspensions as their seeds give them, before any packing has used their random numbers.
func redrawn(suspensions []suspension) []suspension {
	suspensions = slices.Clone(suspensions)
	for k := range suspensions {
		suspensions[k].drawRadii()
	}
	return suspensions
}

// forFoam draws the suspensions anew, with the default gaps of a foam. At an area fraction φ those are 0.3(1 − φ)
// of the smallest radius, so that films take under a third of the bulk. They stay above a fifth of the
// default range of [contact], within which the repulsion would force short steps.
func (r *reader) forFoam(suspensions []suspension) []suspension {
	suspensions = redrawn(suspensions)
	total := 0.0
	for k := range suspensions {
		total += suspensions[k].area()
	}
	for k := range suspensions {
		s := &suspensions[k]
		s.Rigid = !s.deforms()
		if s.minGap == 0 && s.deforms() {
			fraction := max(total/r.FreeArea, s.area()/s.freeArea)
			s.Gap = slices.Min(s.Radii) * min(max(0.3*(1-fraction), 0.02), 0.1)
		}
	}
	return suspensions
}

// countFilmPoints raises DropPoints to what [contact] needs in a foam, whose drops have films nearly all round.
// The spacing is a fit to the first meshes of runs at tolerances from 1e-4 to 1e-8. A short range presses on little
// of the start, and so needs no more points than one of a thirteenth of the radius.
func (r *reader) countFilmPoints() {
	if !r.Foam || r.Problem.Contact == nil || !r.Problem.Numerics.Adapts() {
		return
	}
	meanRadius := r.DropLength / (2 * math.Pi * float64(len(r.drops)))
	spacing := 0.23 * max(r.Problem.Contact.Range, meanRadius/13) * math.Pow(min(r.Schedule.Tolerance/1e-4, 1), 1/7.5)
	r.DropPoints = max(r.DropPoints, r.DropLength/spacing)
}
