package ewald

import (
	"math"
	"slices"

	"dropflow/internal/buffer"
	"dropflow/kernels"
	"dropflow/parallel"
)

// ghost is the points of a copy of a source cluster: a periodic image, or another rank's, or both.
type ghost [kernels.ClusterSize]complex128

// halo keeps the ghosts' strengths up to date. A rank sends its own images to itself.
type halo struct {
	sent               [][]int32 // by rank, the clusters that it has ghosts of
	outgoing, incoming [][]float64
	ghosts             []ghost
}

// shareExtents returns the rectangle that each rank's points lie in.
func (p *Plan) shareExtents() []bounds {
	corners := make([]complex128, 2*p.comm.Size())
	mine := p.layout.extent
	if mine.empty() {
		mine = bounds{lo: 1}
	}
	corners[2*p.comm.Rank()], corners[2*p.comm.Rank()+1] = mine.lo, mine.hi
	p.comm.Sum(buffer.Floats(corners))
	extents := make([]bounds, p.comm.Size())
	for r := range extents {
		extents[r] = bounds{corners[2*r], corners[2*r+1]}
	}
	return extents
}

// exchangePositions finds the images of this rank's sources that are within the cutoff of each rank's
// extent, and returns those that the ranks found for this one.
func (h *halo) exchangePositions(p *Plan, points []complex128, extents []bounds) []ghost {
	size, me := p.comm.Size(), p.comm.Rank()
	if h.sent == nil {
		h.sent, h.outgoing, h.incoming = make([][]int32, size), make([][]float64, size), make([][]float64, size)
	}
	positions := make([][]float64, size)
	for r, extent := range extents {
		h.sent[r] = h.sent[r][:0]
		p.layout.eachImage(extent, &p.design, func(k int, shift complex128) {
			if r == me && shift == 0 {
				return
			}
			h.sent[r] = append(h.sent[r], int32(k))
			for _, z := range p.layout.positions(k, points) {
				positions[r] = append(positions[r], real(z+shift), imag(z+shift))
			}
		})
	}
	h.ghosts = h.ghosts[:0]
	resize := func(buffer []float64, clusters int) []float64 {
		return slices.Grow(buffer[:0], clusters*kernels.PackedSize)[:clusters*kernels.PackedSize]
	}
	for r, message := range p.comm.Exchange(positions) {
		before := len(h.ghosts)
		for at := range slices.Chunk(buffer.Complexes(message), kernels.ClusterSize) {
			h.ghosts = append(h.ghosts, ghost(at))
		}
		h.outgoing[r], h.incoming[r] = resize(h.outgoing[r], len(h.sent[r])), resize(h.incoming[r], len(h.ghosts)-before)
	}
	h.incoming[me] = h.outgoing[me]
	return h.ghosts
}

// eachImage visits the images of source clusters that are within the cutoff of a rectangle.
func (l *layout) eachImage(near bounds, d *design, visit func(k int, shift complex128)) {
	if near.empty() || l.sourceGroups == 0 {
		return
	}
	near = bounds{near.lo - complex(d.Cutoff, d.Cutoff), near.hi + complex(d.Cutoff, d.Cutoff)}
	first, last := near.lo-l.extent.hi, near.hi-l.extent.lo
	for i := math.Ceil(real(first) / d.box[0]); i*d.box[0] <= real(last); i++ {
		for j := math.Ceil(imag(first) / d.box[1]); j*d.box[1] <= imag(last); j++ {
			shift := complex(i*d.box[0], j*d.box[1])
			l.sources.within(bounds{near.lo - shift, near.hi - shift}, func(k int) { visit(k, shift) })
		}
	}
}

func (h *halo) begin(comm *parallel.Comm, clusters *kernels.Clusters) {
	for r, sent := range h.sent {
		for i, k := range sent {
			clusters.Pack(h.outgoing[r][i*kernels.PackedSize:], int(k))
		}
	}
	comm.Begin(h.outgoing, h.incoming)
}

func (h *halo) finish(comm *parallel.Comm, clusters *kernels.Clusters, firstGhost int) {
	comm.Wait()
	k := firstGhost
	for _, message := range h.incoming {
		for ; len(message) > 0; message = message[kernels.PackedSize:] {
			clusters.Unpack(k, message)
			k++
		}
	}
}
