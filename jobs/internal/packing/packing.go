// Package packing places discs at random, apart from each other and from the bodies of a scene.
//
// Discs are first put in one by one, the largest first, each at the first random place that is
// free. That jams near an area fraction of 0.5, so a disc that finds none takes the best that it
// saw, and then overlapping discs push each other apart. The work is proportional to the number of
// discs, and the result depends only on the arguments.
//
// Drops that are too crowded to be discs are packed by [Inflate], as a foam.
package packing

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"dropflow/internal/geometry/curve"
	"dropflow/jobs/internal/geometry"
	"dropflow/jobs/internal/shape"
)

// Group is discs that share a region and a source of randomness.
type Group struct {
	Radii  []float64
	Gap    float64 // the least to anything else
	Region Region  // of the centres
	Random *rand.Rand
	Rigid  bool // they stay round in a foam
}

type disc struct {
	center      complex128
	radius      float64
	gap         float64
	group, rank int32
	home        Region // where its first place is sought
	// The disc clears the scene's bodies while it is within leeway of anchor.
	anchor  complex128
	leeway  float64
	overlap float64 // in the last sweep, in radii
}

type packer struct {
	scene  *geometry.Scene
	groups []Group
	discs  []disc
	index  *geometry.Index // of the discs, each widened by its gap
	pairs  []pair
	// forFoam says that the discs are to be inflated, and so should be evenly spread.
	forFoam bool
}

// Pack returns each group's discs in the order of its radii. If not all fit, it returns which groups are to blame.
// The free area is what the scene's solids and walls leave.
func Pack(scene *geometry.Scene, freeArea float64, groups []Group) (discs [][]geometry.Body, jammed []bool) {
	densest := 0.9 // the most that a random packing covers; a few discs can crystallise
	if slices.ContainsFunc(groups, func(g Group) bool { return len(g.Radii) > 10_000 }) {
		densest = 0.84
	}
	discs, jammed = make([][]geometry.Body, len(groups)), make([]bool, len(groups))
	for k, crowding := range Crowding(freeArea, groups) {
		discs[k], jammed[k] = make([]geometry.Body, len(groups[k].Radii)), crowding > densest && len(groups[k].Radii) > 1
	}
	if slices.Contains(jammed, true) {
		return nil, jammed
	}
	p := packer{scene: scene, groups: groups}
	if !p.place() {
		for _, i := range p.mostCrowded(len(p.discs)) {
			jammed[p.discs[i].group] = true
		}
		return nil, jammed
	}
	for _, d := range p.discs {
		discs[d.group][d.rank] = geometry.Body{Center: d.center, Shape: shape.Circle(d.radius)}
	}
	return discs, nil
}

// place gives each disc a first place, and reports whether pushing then ends all overlaps.
func (p *packer) place() bool {
	for k, g := range p.groups {
		for rank, radius := range g.Radii {
			p.discs = append(p.discs, disc{radius: radius, gap: g.Gap, group: int32(k), rank: int32(rank), home: g.Region})
		}
	}
	if p.forFoam {
		p.stratify()
	}
	p.insert()
	// Sorted along x, neighbours are near in memory.
	slices.SortStableFunc(p.discs, func(a, b disc) int { return cmp.Compare(real(a.center), real(b.center)) })
	p.listPairs()
	return p.separate()
}

// Crowding returns for each group the share of the free area that all discs cover with half their gaps
// or, if that is more, the share of its region and the rim round it that its own discs cover.
func Crowding(freeArea float64, groups []Group) []float64 {
	areas, total := make([]float64, len(groups)), 0.0
	for k, g := range groups {
		for _, radius := range g.Radii {
			areas[k] += math.Pi * (radius + g.Gap/2) * (radius + g.Gap/2)
		}
		total += areas[k]
	}
	crowding := make([]float64, len(groups))
	for k, g := range groups {
		margin, size := 2*slices.Max(g.Radii)+g.Gap, g.Region.High-g.Region.Low
		crowding[k] = max(total/freeArea, areas[k]/((real(size)+margin)*(imag(size)+margin)))
	}
	return crowding
}

func (p *packer) newIndex() *geometry.Index {
	largest := 0.0
	for i := range p.discs {
		largest = max(largest, p.discs[i].radius+p.discs[i].gap)
	}
	return p.scene.NewIndex(len(p.discs), largest)
}

func (p *packer) insert() {
	const tries = 24
	slices.SortStableFunc(p.discs, func(a, b disc) int { return cmp.Compare(b.radius, a.radius) })
	p.index = p.newIndex()
	// Once many in a row have found no free place, the rest will not either.
	failures := 0
	for i := range p.discs {
		if failures++; p.findPlace(i, p.discs[i].home, max(tries-failures/2, 4)) {
			failures = 0
		}
		d := &p.discs[i]
		p.index.Add(i, d.center, d.radius+d.gap)
	}
}

// findPlace moves a disc to the first free one of some random places, or else to the least crowded.
// Places within solids and walls count little towards the tries.
func (p *packer) findPlace(i int, region Region, tries int) (free bool) {
	const buriedWeight = 1. / 64
	d, least := &p.discs[i], math.Inf(1)
	g := &p.groups[d.group]
	for tried := 0.0; tried < float64(tries) && least > 0; tried++ {
		center, overlap := region.at(g.Random.Float64(), g.Random.Float64()), 0.0
		p.index.Near(center, d.radius+d.gap, func(j int, shift complex128) {
			if other := &p.discs[j]; j != i {
				overlap += max(d.distanceTo(other)-curve.Abs(center-other.center-shift), 0)
			}
		})
		if overlap >= least {
			continue
		}
		if distance := p.scene.NearestOfAll(center, d.radius+d.gap).Distance; distance < 0 {
			overlap, tried = overlap+100*d.radius-distance, tried-1+buriedWeight
		} else {
			overlap += 2 * max(d.radius+d.gap-distance, 0)
		}
		if overlap < least {
			least, d.center = overlap, center
		}
	}
	d.leeway = 0
	return least == 0
}

// distanceTo returns the least distance between two centres.
func (d *disc) distanceTo(other *disc) float64 {
	return d.radius + other.radius + max(d.gap, other.gap)
}
