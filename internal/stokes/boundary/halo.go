package boundary

import (
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/numerics/quadrature"
)

// A Halo gives the values of one function at the nodes of all the panels of a neighbourhood, ghosts too.
type Halo struct {
	own, ghosts        []complex128
	ownPanels          int
	outgoing, incoming [][]float64
}

// Begin starts to send the ghosts their part of the values on the ranks' own panels. The
// communicator's Wait completes it.
func (h *Halo) Begin(e *Env, n *Neighbourhood, values []complex128) {
	h.own, h.ownPanels = values, len(n.Own)
	if n.sent == nil { // alone, or not gathered
		return
	}
	h.ghosts = buffer.Resized(h.ghosts, order*len(n.ghosts))
	h.outgoing, h.incoming = buffer.Resized(h.outgoing, len(n.sent)), buffer.Resized(h.incoming, len(n.sent))
	for r, sent := range n.sent {
		h.incoming[r] = buffer.Floats(h.ghosts[order*n.ghostEnds[r] : order*n.ghostEnds[r+1]])
		h.outgoing[r] = buffer.Resized(h.outgoing[r], 2*order*len(sent))
		for i, k := range sent {
			*On(buffer.Complexes(h.outgoing[r]), i) = *On(values, int(k))
		}
	}
	e.Comm.Begin(h.outgoing, h.incoming)
}

// Values returns those on panel k of the neighbourhood.
func (h *Halo) Values(k int) *quadrature.Vectors {
	if k < h.ownPanels {
		return On(h.own, k)
	}
	return On(h.ghosts, k-h.ownPanels)
}
