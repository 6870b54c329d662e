package packing

import (
	"cmp"
	"math"
	"slices"

	"dropflow/internal/geometry/curve"
)

const (
	// overshoot is how far overlapping discs part, over their overlap. Above 1 a crowded place spreads
	// out in far fewer sweeps; near 2 a dense packing never comes to rest.
	overshoot = 1.5
	// kick, in radii, is added to each push, so that overlaps end and do not merely shrink.
	kick = 2e-3
	// skin, in radii, is the gap within which discs are listed as a pair.
	skin           = 1
	sweepsPerRound = 24
)

// pair is two discs that are near each other when the second is moved by shift.
type pair struct {
	first, second int32
	shift         complex128
}

// separate reports whether pushing ends all overlaps. It gives up when they stop shrinking, or
// after so many pushes: soon if the discs are many, for then a sweep is dear and luck will not help.
func (p *packer) separate() bool {
	patience := min(max(5e4/float64(len(p.discs)), 1.5), 100)
	least, wasted, budget := math.Inf(1), 0.0, max(500_000, 4*len(p.discs))
	if p.forFoam { // which can start from smaller discs instead
		budget = 6 * len(p.discs)
	}
	for stalled := 0; ; {
		overlap, crowded := p.round()
		switch {
		case crowded == 0 || wasted >= patience || budget <= 0:
			return crowded == 0
		case overlap < 0.9*least:
			least, wasted, stalled = overlap, 0, 0
		default:
			wasted += max(float64(crowded)/float64(len(p.discs)), 0.05)
			if stalled++; stalled%4 == 0 {
				p.relocate(1 + crowded/200)
			}
		}
		budget -= max(crowded, len(p.discs)/8)
	}
}

// relocate moves the most crowded discs elsewhere, in case they are caught in a pocket.
func (p *packer) relocate(count int) {
	for _, i := range p.mostCrowded(count) {
		p.findPlace(i, p.groups[p.discs[i].group].Region, 200)
	}
	p.listPairs()
}

func (p *packer) mostCrowded(count int) []int {
	var crowded []int
	for i := range p.discs {
		if p.discs[i].overlap > 0 {
			crowded = append(crowded, i)
		}
	}
	slices.SortStableFunc(crowded, func(i, j int) int { return cmp.Compare(p.discs[j].overlap, p.discs[i].overlap) })
	return crowded[:min(count, len(crowded))]
}

// round sweeps over the listed pairs, lists them afresh and sweeps once more. It returns the
// overlap that this last sweep found, and among how many discs.
func (p *packer) round() (overlap float64, crowded int) {
	for range sweepsPerRound {
		if _, crowded = p.sweep(); crowded == 0 {
			break
		}
	}
	p.listPairs()
	return p.sweep()
}

func (p *packer) listPairs() {
	for i := range p.discs {
		d := &p.discs[i]
		d.center = p.groups[d.group].Region.confine(d.center, p.scene.Periods, p.scene.Skew)
	}
	p.index, p.pairs = p.newIndex(), slices.Grow(p.pairs[:0], len(p.discs))
	for i := range p.discs {
		d := &p.discs[i]
		p.index.Near(d.center, d.radius*(1+skin)+d.gap, func(j int, shift complex128) {
			p.pairs = append(p.pairs, pair{int32(i), int32(j), shift})
		})
		p.index.Add(i, d.center, d.radius+d.gap)
	}
}

func (p *packer) sweep() (overlap float64, crowded int) {
	for i := range p.discs {
		p.discs[i].overlap = 0
	}
	for _, near := range p.pairs {
		a, b := &p.discs[near.first], &p.discs[near.second]
		offset, least := a.center-b.center-near.shift, a.distanceTo(b)
		if curve.Dot(offset, offset) < least*least {
			part(a, b, offset, least)
		}
	}
	for i := range p.discs {
		d := &p.discs[i]
		if p.keepClear(d); d.overlap > 0 {
			overlap, crowded = overlap+d.overlap, crowded+1
		}
	}
	return overlap, crowded
}

// part pushes two discs apart, the smaller more.
func part(a, b *disc, offset complex128, least float64) {
	distance, direction := curve.Abs(offset), complex(1, 0)
	if distance > 0 {
		direction = curve.Scale(1/distance, offset)
	}
	depth := least - distance + kick*min(a.radius, b.radius)
	push := curve.Scale(overshoot*depth/(a.radius+b.radius), direction)
	a.center, b.center = a.center+curve.Scale(b.radius, push), b.center-curve.Scale(a.radius, push)
	a.overlap, b.overlap = a.overlap+depth/a.radius, b.overlap+depth/b.radius
}

// keepClear pushes a disc back into its region, and off the scene's bodies.
func (p *packer) keepClear(d *disc) {
	if d.overlap > 0 {
		d.center = p.groups[d.group].Region.clamp(d.center, p.scene.Periods)
	}
	if moved := d.center - d.anchor; curve.Dot(moved, moved) < d.leeway*d.leeway {
		return
	}
	least := d.radius + d.gap
	foot := p.scene.NearestOfAll(d.center, 3*least)
	d.anchor, d.leeway = d.center, max(foot.Distance-least, 0)
	if foot.Distance < least {
		depth := least - foot.Distance + kick*d.radius
		d.center += curve.Scale(depth, foot.Normal)
		d.overlap += depth / d.radius
	}
}
