package ewald

import (
	"dropflow/internal/geometry/curve"
	"dropflow/internal/ranks/collectives"
)

func (p *Plan) load(share int) {
	s := p.current
	for k, end := collectives.Share(p.clustering.sourceGroups, p.team.Size(), share); k < end; k++ {
		p.clusters.Load(k, p.clustering.indices(k), s.Force, s.Density, s.Normal)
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
// The self term is that of method.md, "The Ewald sum".
func (p *Plan) gather(share, last int) {
	dst, force, part := p.dst, p.current.Force, p.neighbours.parts[last]
	for k := part.first; k < part.end; k++ {
		indices := p.clustering.indices(k)
		for _, i := range indices {
			dst[i] = 0
		}
		p.window.Gather(dst, indices, p.grid, k, share)
		for acting := part.firstActing; acting <= last; acting++ {
			p.pairs.AddTo(dst, indices, k, acting)
		}
		for _, i := range indices {
			if p.design.swapped {
				dst[i] = complex(imag(dst[i]), real(dst[i]))
			}
			if int(i) < len(force) {
				dst[i] += curve.Scale(p.pairs.Self, force[i])
			}
		}
	}
}
