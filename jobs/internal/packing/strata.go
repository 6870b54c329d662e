package packing

import (
	"cmp"
	"math"
	"slices"
)

// A crowd is the discs of the groups that share a region.
type crowd struct {
	region Region
	discs  []*disc
	// taken is the share of the room in the region that they fill, once they are spread.
	taken float64
}

// stratify gives each disc a slab across its region in which to start, so that the discs' area is spread along
// the region as its room is. A foam cannot even out random places along a narrow channel: its drops do not pass each other.
func (p *packer) stratify() {
	var crowds []crowd
	for i := range p.discs {
		d := &p.discs[i]
		k := slices.IndexFunc(crowds, func(c crowd) bool { return c.region == d.home })
		if k < 0 {
			k, crowds = len(crowds), append(crowds, crowd{region: d.home})
		}
		crowds[k].discs = append(crowds[k].discs, d)
	}
	// Those with the least choice go first.
	slices.SortStableFunc(crowds, func(a, b crowd) int { return cmp.Compare(a.region.area(), b.region.area()) })
	for k := range crowds {
		// The radii of a group are in a random order, and this mixes the groups evenly.
		progress := func(d *disc) float64 { return (float64(d.rank) + 0.5) / float64(len(p.groups[d.group].Radii)) }
		slices.SortStableFunc(crowds[k].discs, func(a, b *disc) int { return cmp.Compare(progress(a), progress(b)) })
		p.spread(&crowds[k], crowds[:k])
	}
}

// roomAlong returns the room that the scene and some earlier crowds leave in a region, up to each end of some equal slabs.
func (p *packer) roomAlong(region Region, slabs int, earlier []crowd) []float64 {
	const points, stride = 21, 13 // of a Fibonacci lattice
	roomAt := func(point complex128) float64 {
		room := freeAt(p.scene, point)
		for _, c := range earlier {
			if c.region.holds(point, p.scene) {
				room *= 1 - c.taken
			}
		}
		return room
	}
	room := make([]float64, slabs+1)
	for k := range slabs {
		slab := region.slab(float64(k)/float64(slabs), float64(k+1)/float64(slabs))
		_, offset := math.Modf(float64(k) * math.Phi) // so that the slabs' errors cancel
		room[k+1] = room[k] + slab.area()*slab.mean(points, stride, offset, roomAt)
	}
	return room
}

// spread lines up a crowd along its region, in the order of its discs.
func (p *packer) spread(c *crowd, earlier []crowd) {
	slabs, size := len(c.discs), c.region.High-c.region.Low
	room := p.roomAlong(c.region, slabs, earlier)
	if room[slabs] == 0 {
		return
	}
	covered := func(d *disc) float64 { return math.Pi * (d.radius + d.gap/2) * (d.radius + d.gap/2) }
	total, before := 0.0, 0.0
	for _, d := range c.discs {
		total += covered(d)
	}
	c.taken = min(total/room[slabs]/easyCrowding, 1)
	for _, d := range c.discs {
		wanted := room[slabs] * (before + covered(d)/2) / total
		before += covered(d)
		end, _ := slices.BinarySearch(room[:slabs], wanted)
		middle := (float64(end) - (room[end]-wanted)/(room[end]-room[end-1])) / float64(slabs)
		play := 2 * d.radius / max(real(size), imag(size))
		d.home = c.region.slab(max(middle-play, 0), min(middle+play, 1))
	}
}
