package packing

import (
	"math"
	"slices"

	"dropflow/jobs/internal/geometry"
)

// A margin starts at firstMargin units, and widens by marginStep each time that the smooth curve is too near another.
const firstMargin, marginStep, widestMargin = 0.006, 0.0015, 0.02

// settle lets the foam come to rest until the smooth curves of all outlines keep their gaps, or that stops coming
// nearer. Only the outlines round those that are too tight go on moving, so the last few cost little.
func (f *foam) settle() (drops [][]geometry.Body, jammed []bool) {
	const steps, inertia, calmInertia, patience = 24, 0.95, 0.7, 6
	whole := func(float64) float64 { return 1 }
	jammed = slices.Repeat([]bool{true}, len(f.groups))
	fewest := math.Inf(1)
	for stalled := 0; stalled < patience; {
		if !f.run(steps*(1+2*stalled), inertia, whole) || !f.run(steps, calmInertia, whole) {
			break
		}
		tight := f.findTight()
		if len(tight) == 0 {
			return f.byGroup(), nil
		}
		clear(jammed)
		for _, o := range tight {
			o.margin, jammed[o.group] = min(o.margin+marginStep*o.unit, widestMargin*o.unit), true
		}
		stalled++
		if float64(len(tight)) < 0.8*fewest {
			fewest, stalled = float64(len(tight)), 0
		}
		f.freezeAllBut(tight, stalled)
	}
	return nil, jammed
}

// freezeAllBut leaves some outlines free to move, and so many rings of their neighbours.
func (f *foam) freezeAllBut(free []*outline, rings int) {
	for i := range f.outlines {
		f.outlines[i].frozen = true
	}
	for _, o := range free {
		o.frozen = false
	}
	for range rings {
		f.listFilms() // it has just succeeded with the same vertices
		for _, film := range f.films {
			f.outlines[film.first].frozen, f.outlines[film.second].frozen = false, false
		}
	}
	f.moving = f.moving[:0]
	for i := range f.outlines {
		if o := &f.outlines[i]; !o.frozen {
			f.moving = append(f.moving, o)
		}
	}
}

// findTight gives the moving outlines their smooth curves, and returns the outlines that do not keep their gaps.
// It measures the curves themselves, and so does not rely on the foam's being at rest.
func (f *foam) findTight() (tight []*outline) {
	for _, o := range f.moving {
		if o.smooth = o.body(&f.workspace); o.smooth.Shape == nil {
			return slices.Clone(f.moving)
		}
	}
	largest := 0.0
	for i := range f.outlines {
		largest = max(largest, f.outlines[i].smooth.Shape.Reach+f.outlines[i].gap)
	}
	index, isTight := f.scene.NewIndex(len(f.outlines), largest), make([]bool, len(f.outlines))
	for i := range f.outlines {
		o := &f.outlines[i]
		isTight[i] = !o.frozen && !f.clearsScene(o.smooth, o.gap)
		index.Add(i, o.smooth.Origin(), o.smooth.Shape.Reach+o.gap)
		index.Near(o.smooth.Origin(), o.smooth.Shape.Reach+o.gap, func(j int, shift complex128) {
			other := &f.outlines[j]
			if i == j && shift == 0 || o.frozen && other.frozen {
				return
			}
			image := geometry.Body{Center: other.smooth.Center + shift, Shape: other.smooth.Shape}
			if !f.scene.Clears(o.smooth, image, max(o.gap, other.gap)) {
				isTight[i], isTight[j] = true, true
			}
		})
	}
	for i := range f.outlines {
		f.scene.Forget(f.outlines[i].smooth.Shape)
		if isTight[i] {
			tight = append(tight, &f.outlines[i])
		}
	}
	return tight
}

// clearsScene reports whether a body is a simple curve, and a gap away from the scene's bodies and walls.
func (f *foam) clearsScene(b geometry.Body, gap float64) bool {
	flaw, _ := f.scene.Flaw(b)
	clears := flaw == ""
	test := func(other geometry.Body) { clears = clears && f.scene.Clears(b, other, gap) }
	f.scene.Near(b.Origin(), b.Shape.Reach+gap, test)
	for _, wall := range f.scene.Walls {
		test(wall)
	}
	return clears
}

// byGroup puts the smooth curves in the order of the radii, and moves them by whole periods into their regions.
func (f *foam) byGroup() [][]geometry.Body {
	drops := make([][]geometry.Body, len(f.groups))
	for k, g := range f.groups {
		drops[k] = make([]geometry.Body, len(g.Radii))
	}
	for i := range f.outlines {
		o := &f.outlines[i]
		b := o.smooth
		b.Center = f.groups[o.group].Region.confine(b.Center, f.scene.Periods, f.scene.Skew)
		if !b.Shape.Round { // on twice the samples, an interpolant gives the curve to rounding
			b.Shape.Points = f.workspace.Resample(b.Shape.Points, 2*len(b.Shape.Points))
		}
		drops[o.group][o.rank] = b
	}
	return drops
}
