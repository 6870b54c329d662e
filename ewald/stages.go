package ewald

import (
	"math"

	"dropflow/internal/fft"
	"dropflow/internal/teamwork"
)

// strip is one thread's part of the spreading: rows that it alone writes, and the range of clusters
// that touch them. Each node then adds its clusters in the same order on any number of threads.
type strip struct{ firstRow, endRow, firstCluster, endCluster int }

// placeClusters hands the positions to the kernels.
func (p *Plan) placeClusters(points []complex128, ghosts []ghost, inSlabs bool) {
	groups := p.layout.groups
	p.clusters.Resize(len(groups) + len(ghosts))
	p.window.Resize(len(groups) + len(ghosts))
	p.spreadGhosts = p.spreadGhosts[:0]
	for k, g := range ghosts {
		if inSlabs && g.inPeriod {
			p.spreadGhosts = append(p.spreadGhosts, len(groups)+k)
		}
	}
	density := p.design.nodeDensity()
	p.team.Run(func(share int) {
		for k, end := teamwork.Share(len(groups), p.team.Size(), share); k < end; k++ {
			at := p.layout.positions(k, points)
			p.clusters.Place(k, at)
			p.window.Place(&p.clusters, k, density)
		}
		for k, end := teamwork.Share(len(ghosts), p.team.Size(), share); k < end; k++ {
			p.clusters.Place(len(groups)+k, ghosts[k].points)
			if inSlabs && ghosts[k].inPeriod {
				p.window.Place(&p.clusters, len(groups)+k, density)
			}
		}
	})
}

func (d *design) nodeDensity() [2]float64 {
	return [2]float64{float64(d.Grid[0]) / d.box[0], float64(d.Grid[1]) / d.box[1]}
}

// prepareConvolution chooses between slabs and the whole grid, and returns the rows that this rank spreads on.
func (p *Plan) prepareConvolution(extents []bounds, ring *ring) (patch [2]int) {
	d := &p.design
	if ring != nil {
		slabs, kept := p.convolution.(*slabSum)
		if !kept {
			slabs = newSlabSum(d, p.grid, p.comm, p.team)
		}
		p.convolution = slabs
		return slabs.setRing(ring)
	}
	whole, kept := p.convolution.(*fft.Convolution)
	if !kept {
		whole = fft.NewConvolution(d.shape, p.grid, p.comm, p.team, newSymbol(*d).multiply)
	}
	patches, density := make([][2]int, len(extents)), d.nodeDensity()[0]
	for r, e := range extents {
		if !e.empty() {
			patches[r] = [2]int{int(math.Floor(real(e.lo)*density)) - d.windowReach(), int(math.Ceil(real(e.hi)*density)) + d.windowReach()}
		}
	}
	p.convolution = whole
	whole.SetPatches(patches)
	return patches[p.comm.Rank()]
}

// divideRows gives each thread a strip of the patch, with an equal number of sources.
func (p *Plan) divideRows(patch [2]int) {
	sources := p.layout.sourceGroups
	p.strips = p.strips[:0]
	for share, row := 0, patch[0]; share < p.team.Size(); share++ {
		s := strip{firstRow: row, endRow: patch[1], firstCluster: sources}
		if _, middle := teamwork.Share(sources, p.team.Size(), share); middle < sources {
			lo, hi := p.window.Rows(middle)
			s.endRow = max(row, (lo+hi)/2)
		}
		p.strips, row = append(p.strips, s), s.endRow
	}
	p.team.Run(func(share int) {
		s := &p.strips[share]
		for k := range sources {
			if lo, hi := p.window.Rows(k); lo < s.endRow && hi > s.firstRow {
				s.firstCluster, s.endCluster = min(s.firstCluster, k), k+1
			}
		}
	})
}

func (p *Plan) load(share int) {
	s := p.current
	for k, end := teamwork.Share(p.layout.sourceGroups, p.team.Size(), share); k < end; k++ {
		p.clusters.Load(k, p.layout.indices(k), s.Force, s.Density, s.Normal)
	}
}

func (p *Plan) spread(share int) {
	s := p.strips[share]
	cleared := s.firstRow // rows are cleared just ahead of their use, while they stay in cache
	for k := s.firstCluster; k < s.endCluster; k++ {
		if _, hi := p.window.Rows(k); hi > cleared {
			hi = min(hi, s.endRow)
			p.grid.Clear(cleared, hi, p.planes.First, p.planes.Count)
			cleared = hi
		}
		p.window.Spread(p.grid, &p.clusters, k, s.firstRow, s.endRow, share)
	}
	p.grid.Clear(cleared, s.endRow, p.planes.First, p.planes.Count)
}

func (p *Plan) addGhosts(share int) {
	for _, k := range p.spreadGhosts {
		p.window.Spread(p.grid, &p.clusters, k, p.strips[share].firstRow, p.strips[share].endRow, share)
	}
}

func (p *Plan) addPairs(share, i int) {
	part := p.neighbours.parts[i]
	p.pairs.Sum(&p.clusters, part.first, part.reach, p.neighbours.lists[part.first:part.end], i, share)
}

// gather puts the self term, the grid and the pairs together, for the clusters of one part.
func (p *Plan) gather(share, last int) {
	dst, force, part := p.dst, p.current.Force, p.neighbours.parts[last]
	for k := part.first; k < part.end; k++ {
		indices := p.layout.indices(k)
		for _, i := range indices {
			dst[i] = 0
			if int(i) < len(force) {
				dst[i] = times(p.selfTerm, force[i])
			}
		}
		p.window.Gather(dst, indices, p.grid, k, share)
		for acting := part.firstActing; acting <= last; acting++ {
			p.pairs.AddTo(dst, indices, k, acting)
		}
		if p.design.swapped {
			for _, i := range indices {
				dst[i] = complex(imag(dst[i]), real(dst[i]))
			}
		}
	}
}
