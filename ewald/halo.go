package ewald

import (
	"math"
	"slices"

	"dropflow/internal/geometry/spatial"
	"dropflow/internal/numerics/buffer"
	"dropflow/kernels"
	"dropflow/parallel"
)

// ghost is a copy of a source cluster: a periodic image, or another rank's, or both.
type ghost struct {
	points   clusterPoints
	inPeriod bool // it is not an image in y
}

// packedGhost is the length of a ghost in a message.
const packedGhost = 2*kernels.ClusterSize + 1

// halo keeps the ghosts' strengths up to date. A rank sends its own images to itself.
type halo struct {
	sent                          [][]int32 // by rank, the clusters that it has ghosts of
	positions, outgoing, incoming [][]float64
	ghosts                        []ghost
}

func newHalo(ranks int) halo {
	return halo{sent: make([][]int32, ranks), positions: make([][]float64, ranks),
		outgoing: make([][]float64, ranks), incoming: make([][]float64, ranks)}
}

// regions returns the rectangles whose sources the ranks need. The ring may be nil.
func (d *design) regions(extents []spatial.Rect, ring *ring) []spatial.Rect {
	regions := make([]spatial.Rect, len(extents))
	for r, e := range extents {
		regions[r] = e.Widened(d.Cutoff)
	}
	if ring != nil {
		ring.widen(regions, d)
	}
	return regions
}

// exchangePositions finds the images of this rank's sources in each rank's region, and returns those
// that the ranks found for this one.
func (h *halo) exchangePositions(p *Plan, points []complex128, regions []spatial.Rect) []ghost {
	me, positions := p.comm.Rank(), h.positions
	for r, region := range regions {
		h.sent[r], positions[r] = h.sent[r][:0], positions[r][:0]
		p.clustering.eachImage(region, &p.design, r != me, func(k int, shift complex128, periodsOut float64) {
			h.sent[r], positions[r] = append(h.sent[r], int32(k)), append(positions[r], periodsOut)
			for _, z := range p.clustering.positions(k, points) {
				positions[r] = append(positions[r], real(z+shift), imag(z+shift))
			}
		})
	}
	h.ghosts = h.ghosts[:0]
	for r, message := range p.comm.Exchange(positions) {
		for packed := range slices.Chunk(message, packedGhost) {
			h.ghosts = append(h.ghosts, ghost{clusterPoints(buffer.Complexes(packed[1:])), packed[0] == 0})
		}
		h.outgoing[r] = buffer.Resized(h.outgoing[r], len(h.sent[r])*kernels.PackedCluster)
		h.incoming[r] = buffer.Resized(h.incoming[r], len(message)/packedGhost*kernels.PackedCluster)
	}
	h.incoming[me] = h.outgoing[me]
	return h.ghosts
}

// eachImage visits the images of source clusters that meet a rectangle, and says how many periods in y each is from the box.
// The clusters themselves count only if unmoved is set.
func (cl *clustering) eachImage(region spatial.Rect, d *design, unmoved bool, visit func(k int, shift complex128, periodsOut float64)) {
	if region.IsEmpty() || cl.sourceGroups == 0 {
		return
	}
	box, first, last := d.box, region.Lo-cl.extent.Hi, region.Hi-cl.extent.Lo
	for i := math.Ceil(real(first) / box[0]); i*box[0] <= real(last); i++ {
		slide := i * d.skew
		for j := math.Ceil((imag(first) - slide) / box[1]); j*box[1] <= imag(last)-slide; j++ {
			shift := complex(i*box[0], j*box[1]+slide)
			if shift == 0 && !unmoved {
				continue
			}
			for _, k := range cl.sources.appendNear(nil, centred(region.Moved(-shift)), 0, 0) {
				periodsOut := j
				if slide != 0 {
					periodsOut += math.Floor((imag(cl.groups[k].Lo) + slide) / box[1])
				}
				visit(int(k), shift, periodsOut)
			}
		}
	}
}

func (h *halo) begin(comm *parallel.Comm, clusters *kernels.Clusters) {
	for r, sent := range h.sent {
		message := h.outgoing[r][:0]
		for _, k := range sent {
			message = clusters.Pack(message, int(k))
		}
	}
	comm.Begin(h.outgoing, h.incoming)
}

func (h *halo) finish(comm *parallel.Comm, clusters *kernels.Clusters, firstGhost int) {
	comm.Wait()
	k := firstGhost
	for _, message := range h.incoming {
		for ; len(message) > 0; k++ {
			message = clusters.Unpack(k, message)
		}
	}
}
