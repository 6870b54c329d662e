package packing

import (
	"math"
	"slices"

	"dropflow/internal/geometry/curve"
	"dropflow/jobs/internal/geometry"
)

const (
	// mostCrowding is the [Crowding] above which [Inflate] does not try.
	mostCrowding = 0.975
	// easyCrowding is one at which discs pack quickly.
	easyCrowding = 0.64

	stepsPerListing = 8
)

// foam is drops that press on each other and on the bodies of a scene (method.md, "Dense starts").
type foam struct {
	scene    *geometry.Scene
	groups   []Group
	outlines []outline
	moving   []*outline // those that are not frozen
	typical  float64    // a radius
	films    []film
	facings  []facing

	storage   []complex128
	workspace curve.Workspace
}

// Inflate packs drops that are too crowded to be discs. They start as smaller discs, and are blown up under
// tension, so that they flatten where they meet. It returns each group's drops in the order of its radii,
// with the areas of those circles and at least their gaps. If it fails, it returns which groups are to blame.
func Inflate(scene *geometry.Scene, freeArea float64, groups []Group) (drops [][]geometry.Body, jammed []bool) {
	jammed, count := make([]bool, len(groups)), 0
	for k, crowding := range Crowding(freeArea, groups) {
		jammed[k], count = crowding > mostCrowding, count+len(groups[k].Radii)
	}
	if slices.Contains(jammed, true) {
		return nil, jammed
	}
	// A few drops can lock in a poor arrangement, and other places are cheap to try.
	for range min(1+100/count, 4) {
		discs, scale := shrunkenDiscs(scene, freeArea, groups)
		if discs == nil {
			return nil, slices.Repeat([]bool{true}, len(groups))
		}
		f := newFoam(scene, groups, discs)
		f.grow(scale)
		if drops, jammed = f.settle(); drops != nil {
			break
		}
	}
	return drops, jammed
}

// shrunkenDiscs packs the discs with their radii times a scale at which they fit, or returns nil. They are as
// crowded as packs quickly, because that spreads them evenly.
func shrunkenDiscs(scene *geometry.Scene, freeArea float64, groups []Group) (discs []disc, scale float64) {
	const smallest = 0.1
	width := math.Inf(1)
	for _, period := range scene.Periods {
		if period > 0 {
			width = min(width, period)
		}
	}
	for scale = 0.95; scale > smallest; scale *= 0.98 {
		shrunken, widest := slices.Clone(groups), 0.0
		for k, g := range groups {
			shrunken[k].Radii = curve.Scaled(scale, g.Radii)
			widest = max(widest, 2*scale*slices.Max(g.Radii)+g.Gap)
		}
		if widest > width || slices.Max(Crowding(freeArea, shrunken)) > easyCrowding {
			continue
		}
		p := packer{scene: scene, groups: shrunken, forFoam: true}
		if p.place() {
			return p.discs, scale
		}
		scale *= 0.85
	}
	return nil, 0
}

func newFoam(scene *geometry.Scene, groups []Group, discs []disc) *foam {
	f := &foam{scene: scene, groups: groups, typical: typicalRadius(scene, groups)}
	f.outlines, f.moving = make([]outline, len(discs)), make([]*outline, len(discs))
	for i, d := range discs {
		f.outlines[i], f.moving[i] = newOutline(d, &groups[d.group], f.typical), &f.outlines[i]
	}
	return f
}

// typicalRadius returns the median of the drops' radii or, if that is less, of theirs and the scene's bodies' together.
func typicalRadius(scene *geometry.Scene, groups []Group) float64 {
	var radii []float64
	median := func() float64 {
		slices.Sort(radii)
		return radii[(len(radii)-1)/2]
	}
	for _, g := range groups {
		radii = append(radii, g.Radii...)
	}
	ofDrops := median()
	for _, b := range scene.Bodies {
		radii = append(radii, b.Shape.Radius())
	}
	return min(ofDrops, median())
}

// grow blows the outlines up from a scale to their full size, ever more slowly as they jam.
func (f *foam) grow(from float64) {
	const inertia, stepsPerRadius, fewestSteps = 0.97, 1200, 160
	mostSides := 0
	for i := range f.outlines {
		mostSides = max(mostSides, len(f.outlines[i].vertices))
	}
	steps := max(stepsPerRadius*(1-from), fewestSteps) * float64(mostSides) / fewestVertices
	f.run(int(steps), inertia, func(done float64) float64 { return 1 - (1-from)*(1-done)*(1-done) })
}

// run takes steps of position-based dynamics, at the scale that is given for each share of them that is done.
// It reports false if it has had to stop.
func (f *foam) run(steps int, inertia float64, scale func(done float64) float64) bool {
	for step := range steps {
		if step%stepsPerListing == 0 && !f.prepare() {
			return false
		}
		f.step(inertia, scale(float64(step+1)/float64(steps)))
	}
	return f.listFilms()
}

// prepare refines the outlines that need it, and lists the films. It reports whether steps can be taken.
func (f *foam) prepare() bool {
	for _, o := range f.moving {
		o.refine()
		f.storage = slices.Grow(f.storage, len(o.vertices)+4)
	}
	return f.listFilms()
}

// step moves the vertices freely, and then puts right the gaps, the areas and the centroids' places in turn.
func (f *foam) step(inertia, scale float64) {
	for _, o := range f.moving {
		o.advance(inertia, f.storage)
	}
	for k := range f.films {
		f.open(&f.films[k])
	}
	for _, o := range f.moving {
		if len(f.scene.Bodies)+len(f.scene.Walls) > 0 {
			f.fendOff(o)
		}
		o.growTowards(scale)
		o.swell(f.storage)
		region := f.groups[o.group].Region
		if inside := region.clamp(o.center, region.keepingPeriods(f.scene)); inside != o.center {
			o.move(inside - o.center)
		}
	}
}
