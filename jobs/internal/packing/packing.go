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
)

// Group is discs that share a region and a source of randomness.
type Group struct {
	Radii  []float64
	Gap    float64 // the least to anything else
	Region Region  // of the centres
	Random *rand.Rand
	Rigid  bool // they stay round in a foam
}

// Disc is a disc in its place.
type Disc struct {
	Center complex128
	Radius float64
}

type disc struct {
	Disc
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

// Pack returns each group's discs in the order of its radii. If not all fit, it returns as many as
// do. The free area is what the scene's solids and walls leave.
func Pack(scene *geometry.Scene, freeArea float64, groups []Group) [][]Disc {
	p := packer{scene: scene, groups: groups}
	hopeless := p.enlist(freeArea)
	p.scatter()
	if hopeless || !p.separate() {
		p.thin()
	}
	return p.byGroup()
}

// PackAll returns what [Pack] does if all discs fit. Otherwise it returns nil, and much sooner.
func PackAll(scene *geometry.Scene, freeArea float64, groups []Group) [][]Disc {
	p := packer{scene: scene, groups: groups}
	if !p.placeAll(freeArea) {
		return nil
	}
	return p.byGroup()
}

func (p *packer) placeAll(freeArea float64) bool {
	hopeless, asked := p.enlist(freeArea), 0
	for _, g := range p.groups {
		asked += len(g.Radii)
	}
	if len(p.discs) < asked {
		return false
	}
	p.scatter()
	if !hopeless && p.separate() {
		return true
	}
	_, crowded := p.round() // the one that thinning takes before it removes any
	return crowded == 0
}

// scatter gives each disc its first place.
func (p *packer) scatter() {
	if p.forFoam {
		p.stratify()
	}
	p.insert()
	// Sorted along x, neighbours are near in memory.
	slices.SortStableFunc(p.discs, func(a, b disc) int { return cmp.Compare(real(a.Center), real(b.Center)) })
	p.listPairs()
}

func (p *packer) byGroup() [][]Disc {
	slices.SortFunc(p.discs, func(a, b disc) int { return cmp.Compare(a.rank, b.rank) })
	placed := make([][]Disc, len(p.groups))
	for _, d := range p.discs {
		placed[d.group] = append(placed[d.group], d.Disc)
	}
	return placed
}

// enlist makes the list of discs. If they cover more than any random packing can, it takes the
// same share of each group, and reports so.
func (p *packer) enlist(freeArea float64) (hopeless bool) {
	const worthTrying = 0.75
	densest := 0.9 // a few discs can crystallise
	if slices.ContainsFunc(p.groups, func(g Group) bool { return len(g.Radii) > 10_000 }) {
		densest = 0.84
	}
	for k, crowding := range Crowding(freeArea, p.groups) {
		g := p.groups[k]
		if crowding > densest && len(g.Radii) > 1 {
			g.Radii, hopeless = g.Radii[:int(math.Ceil(float64(len(g.Radii))*worthTrying/crowding))], true
		}
		for rank, radius := range g.Radii {
			p.discs = append(p.discs, disc{Disc: Disc{Radius: radius}, gap: g.Gap, group: int32(k), rank: int32(rank), home: g.Region})
		}
	}
	return hopeless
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
		largest = max(largest, p.discs[i].Radius+p.discs[i].gap)
	}
	return p.scene.NewIndex(len(p.discs), largest)
}

func (p *packer) insert() {
	const tries = 24
	slices.SortStableFunc(p.discs, func(a, b disc) int { return cmp.Compare(b.Radius, a.Radius) })
	p.index = p.newIndex()
	// Once many in a row have found no free place, the rest will not either.
	failures := 0
	for i := range p.discs {
		if failures++; p.findPlace(i, p.discs[i].home, max(tries-failures/2, 4)) {
			failures = 0
		}
		d := &p.discs[i]
		p.index.Add(i, d.Center, d.Radius+d.gap)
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
		p.index.Near(center, d.Radius+d.gap, func(j int, shift complex128) {
			if other := &p.discs[j]; j != i {
				overlap += max(d.distanceTo(other)-curve.Abs(center-other.Center-shift), 0)
			}
		})
		if overlap >= least {
			continue
		}
		if distance := p.scene.NearestOfAll(center, d.Radius+d.gap).Distance; distance < 0 {
			overlap, tried = overlap+100*d.Radius-distance, tried-1+buriedWeight
		} else {
			overlap += 2 * max(d.Radius+d.gap-distance, 0)
		}
		if overlap < least {
			least, d.Center = overlap, center
		}
	}
	d.leeway = 0
	return least == 0
}

// distanceTo returns the least distance between two centres.
func (d *disc) distanceTo(other *disc) float64 {
	return d.Radius + other.Radius + max(d.gap, other.gap)
}
