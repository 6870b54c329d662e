package multipole

import (
	"math"

	"dropflow/internal/geometry/spatial"
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/ranks"
	"dropflow/kernels"
)

// A rank hears of another's tree only as finely as it needs: Warren and Salmon's locally essential tree. A cell that is far from all
// its points comes as an expansion alone, and only the leaves that are near come with their sources.

// essential is a part of one rank's tree that another needs.
type essential struct{ cells, clusters []int }

// shared is what travels of a cell. Its halves, if they are needed, follow it.
type shared struct {
	cell
	followers int          // the halves that follow it
	points    []complex128 // of its clusters
}

func (s *shared) code(c *ranks.Codec) {
	c.Complex(&s.centre)
	c.Float(&s.radius)
	ranks.Whole(c, &s.sourceCount, &s.followers)
	c.Complexes(&s.points)
}

// exchangeTrees adds the other ranks' cells to the tree. It returns their roots and the points of their clusters.
func (p *Plan) exchangeTrees(extents []spatial.Rect) (roots []int, ghosts []complex128) {
	messages := make([][]float64, len(extents))
	p.sent, p.received = make([]essential, len(extents)), make([]essential, len(extents))
	for r, extent := range extents {
		if r != p.comm.Rank() && !extent.IsEmpty() && p.ownCells > 0 && p.cells[0].hasSources() {
			messages[r] = p.export(nil, 0, extent, &p.sent[r])
		}
	}
	for r, message := range p.comm.Exchange(messages) {
		if len(message) > 0 {
			roots = append(roots, len(p.cells))
			p.graft(ranks.Decode(nil, message, (*shared).code), &ghosts, &p.received[r])
		}
	}
	return roots, ghosts
}

// export appends to a message what a rank with some extent needs of cell k.
func (p *Plan) export(message []float64, k int, extent spatial.Rect, sent *essential) []float64 {
	const margin = 0.6 // allows for the size of the leaves that the cell will act on
	s := shared{cell: p.cells[k]}
	isNear := s.hasSources() && s.radius >= margin*separation*math.Sqrt(extent.SquaredDistance(s.centre))
	if sent.cells = append(sent.cells, k); isNear && !s.isLeaf() {
		s.followers = len(s.halves)
	}
	for cluster := s.lo; isNear && cluster < s.hi; cluster++ {
		at := p.positions(cluster, p.points)
		s.points, sent.clusters = append(s.points, at[:]...), append(sent.clusters, cluster)
	}
	message = ranks.Encode(message, &s, (*shared).code)
	for _, half := range s.halves[:s.followers] {
		message = p.export(message, half, extent, sent)
	}
	return message
}

// graft adds the first of some cells to the tree, with its halves, and returns the rest.
func (p *Plan) graft(cells []shared, ghosts *[]complex128, received *essential) []shared {
	s, at, cells := cells[0], len(p.cells), cells[1:]
	s.lo = len(p.members) + len(*ghosts)/kernels.ClusterSize
	s.hi, *ghosts = s.lo+len(s.points)/kernels.ClusterSize, append(*ghosts, s.points...)
	p.cells, received.cells = append(p.cells, s.cell), append(received.cells, at)
	for cluster := s.lo; cluster < s.hi; cluster++ {
		received.clusters = append(received.clusters, cluster)
	}
	for half := range s.followers {
		p.cells[at].halves[half] = len(p.cells)
		cells = p.graft(cells, ghosts, received)
	}
	return cells
}

// exchangeStrengths gives the other ranks' cells their expansions, and their clusters their strengths.
func (p *Plan) exchangeStrengths() {
	messages := make([][]float64, len(p.sent))
	for r, sent := range p.sent {
		for _, k := range sent.cells {
			messages[r] = append(messages[r], buffer.View[float64](p.multipole(k))...)
		}
		for _, k := range sent.clusters {
			messages[r] = p.clusters.Pack(messages[r], k)
		}
	}
	for r, message := range p.comm.Exchange(messages) {
		for _, k := range p.received[r].cells {
			message = message[copy(buffer.View[float64](p.multipole(k)), message):]
		}
		for _, k := range p.received[r].clusters {
			message = p.clusters.Unpack(k, message)
		}
	}
}
