package jobfile

import (
	"math"
	"slices"

	"dropflow/jobs/internal/geometry"
	"dropflow/jobs/internal/packing"
)

// An attempt is suspensions as they were last tried, and what came of that.
type attempt struct {
	suspensions []suspension
	isFoam      bool
	placed      [][]geometry.Body // by suspension; nil unless all fit
	jammed      []bool            // otherwise, the suspensions that are to blame
}

// pack places the drops of all suspensions together, or all grains, around the other bodies. It reports whether all fit.
func (r *reader) pack(suspensions []suspension) bool {
	const allowedMiss = 0.005 // of the area fraction, by a whole number of bodies
	drawn := slices.DeleteFunc(redrawn(suspensions), func(s suspension) bool { return !r.checkRadii(&s) })
	if len(drawn) == 0 {
		return true
	}
	scene := &r.layOut(r.drops).Scene
	a := r.attempt(scene, drawn)
	if a.placed == nil {
		r.refuse(scene, a)
		return false
	}
	for k, s := range drawn {
		if s.fraction > 0 && math.Abs(s.area()/s.freeArea-s.fraction) > allowedMiss {
			r.misses = append(r.misses, s)
		}
		bodies := make([]body, len(a.placed[k]))
		for i, placed := range a.placed[k] {
			bodies[i] = body{Body: placed, key: s.table.Path}
		}
		if s.fluid == nil {
			r.addSolids(bodies, 0, 0)
		} else {
			r.addDrops(bodies, s.fluid)
		}
	}
	r.Foam = a.isFoam
	return !r.Foam || r.checkPoints(nil) // a foam's perimeters are longer than those of the circles
}

// attempt packs suspensions that have just been drawn: as circles or else, if some deform, as a foam.
// Those that stay round in a foam must fit by themselves.
func (r *reader) attempt(scene *geometry.Scene, drawn []suspension) attempt {
	a := attempt{suspensions: drawn, jammed: ofEach(drawn, func(s suspension) bool { return !r.fitsAsCircles(s) })}
	if !slices.Contains(a.jammed, true) {
		a.placed, a.jammed = packing.Pack(scene, r.FreeArea, ofEach(drawn, suspension.group))
	}
	if a.placed != nil || !slices.ContainsFunc(drawn, suspension.deforms) {
		return a
	}
	if round := slices.DeleteFunc(redrawn(drawn), suspension.deforms); len(round) > 0 && r.attempt(scene, round).placed == nil {
		return attempt{suspensions: drawn, jammed: ofEach(drawn, func(s suspension) bool { return !s.deforms() })}
	}
	a = attempt{suspensions: r.forFoam(drawn), isFoam: true, jammed: ofEach(drawn, suspension.deforms)}
	if countOf(drawn) <= maxFoamDrops {
		a.placed, a.jammed = packing.Inflate(scene, r.FreeArea, ofEach(a.suspensions, suspension.group))
	}
	return a
}

// ofEach returns a property of each suspension.
func ofEach[T any](suspensions []suspension, property func(suspension) T) (values []T) {
	for _, s := range suspensions {
		values = append(values, property(s))
	}
	return values
}

func (s suspension) group() packing.Group { return s.Group }

// deforms reports whether a suspension's bodies may start as other shapes than circles. Those along a line may not.
func (s suspension) deforms() bool { return !s.Rigid && s.freeArea > 0 }

func countOf(suspensions []suspension) (count int) {
	for k := range suspensions {
		count += len(suspensions[k].Radii)
	}
	return count
}

// redrawn returns the suspensions as their seeds give them, before any packing has used their random numbers.
func redrawn(suspensions []suspension) []suspension { return ofEach(suspensions, suspension.drawn) }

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
