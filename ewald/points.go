package ewald

import (
	"math"

	"dropflow/internal/geometry/spatial"
	"dropflow/internal/numerics/fft"
	"dropflow/internal/ranks/collectives"
	"dropflow/kernels"
)

// strip is one thread's part of the spreading: rows that it alone writes, and the range of clusters
// that touch them. Each node then adds its clusters in the same order on any number of threads.
type strip struct{ firstRow, endRow, firstCluster, endCluster int }

// placeClusters hands the positions to the kernels.
func (p *Plan) placeClusters(points []complex128, ghosts []ghost, inSlabs bool) {
	groups := p.clustering.groups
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
		for k, end := collectives.Share(len(groups), p.team.Size(), share); k < end; k++ {
			at := p.clustering.positions(k, points)
			p.clusters.Place(k, at)
			p.window.Place(&p.clusters, k, density)
		}
		for k, end := collectives.Share(len(ghosts), p.team.Size(), share); k < end; k++ {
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

// rowsAround returns the nearest rows on either side of a rectangle.
func (d *design) rowsAround(r spatial.Rect) (lo, hi int) {
	density := d.nodeDensity()[0]
	return int(math.Floor(real(r.Lo) * density)), int(math.Ceil(real(r.Hi) * density))
}

// patchAround returns the nodes that the windows of the points in a rectangle reach.
func (d *design) patchAround(r spatial.Rect) fft.Patch {
	lo, hi := d.rowsAround(r)
	density, reach := d.nodeDensity()[1], d.windowReach()
	return fft.Patch{Rows: [2]int{lo - reach, hi + reach},
		Columns: [2]int{int(math.Floor(imag(r.Lo)*density)) - reach, int(math.Ceil(imag(r.Hi)*density)) + reach}}
}

// prepareConvolution chooses between slabs and the whole grid, and returns the rows that this rank spreads on.
func (p *Plan) prepareConvolution(extents []spatial.Rect, ring *ring) (patch [2]int) {
	d := &p.design
	if ring != nil {
		slabs, kept := p.convolution.(*slabSum)
		if !kept {
			p.grid = kernels.NewGrid(d.Grid[1], d.Support)
			slabs = newSlabSum(d, p.grid, p.comm, p.team)
		}
		p.convolution = slabs
		return slabs.setRing(ring)
	}
	whole, kept := p.convolution.(*fft.Convolution)
	if !kept {
		p.grid, p.symbol = kernels.NewGrid(d.Grid[1], d.Support), newSymbol(*d)
		whole = fft.NewConvolution(d.shape, p.grid, p.comm, p.team, p.symbol.multiply)
	}
	whole.SetSkew(d.skew / d.box[1])
	p.symbol.setSkew(d.skew / d.box[1])
	patches := make([]fft.Patch, len(extents))
	for r, e := range extents {
		if !e.IsEmpty() {
			patches[r] = d.patchAround(e)
		}
	}
	p.convolution = whole
	whole.SetPatches(patches)
	return patches[p.comm.Rank()].Rows
}

// divideRows gives each thread a strip of the patch, with an equal number of sources.
func (p *Plan) divideRows(patch [2]int) {
	sources := p.clustering.sourceGroups
	p.strips = p.strips[:0]
	for share, row := 0, patch[0]; share < p.team.Size(); share++ {
		s := strip{firstRow: row, endRow: patch[1], firstCluster: sources}
		if _, middle := collectives.Share(sources, p.team.Size(), share); middle < sources {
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
