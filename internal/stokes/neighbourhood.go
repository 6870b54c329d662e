package stokes

import (
	"slices"

	"dropflow/internal/buffer"
	"dropflow/internal/spatial"
)

// neighbourhood is the panels, of any rank, that come near this rank's targets. They are numbered
// as the rank's own, followed by the ghosts: the copies of other ranks' panels.
type neighbourhood struct {
	own, ghosts []panel
	reaches     []spatial.Rect
	tree        spatial.Tree

	sent               [][]int32 // by rank, the panels that it has ghosts of
	outgoing, incoming [][]float64
	ghostValues        []complex128
}

// gather finds the panels that come within their margins of the extent. It is collective.
func (n *neighbourhood) gather(e *environment, own []panel, margin func(*panel) float64, extent spatial.Rect) {
	n.own, n.ghosts, n.reaches = own, n.ghosts[:0], n.reaches[:0]
	addReaches := func(panels []panel) {
		for k := range panels {
			reach := spatial.Empty()
			if p := &panels[k]; p.body != observer {
				reach = p.bounds.Widened(margin(p))
			}
			n.reaches = append(n.reaches, reach)
		}
	}
	addReaches(own)
	if e.Comm.Size() > 1 {
		n.exchangePanels(e, extent)
		addReaches(n.ghosts)
	}
	n.tree.Build(n.reaches, e.problem.Box)
}

func (n *neighbourhood) exchangePanels(e *environment, extent spatial.Rect) {
	size, box := e.Comm.Size(), e.problem.Box
	all := spatial.Empty()
	for _, reach := range n.reaches {
		all = all.Joined(reach, box)
	}
	n.sent, n.outgoing, n.incoming = buffer.Resized(n.sent, size), buffer.Resized(n.outgoing, size), buffer.Resized(n.incoming, size)
	messages := make([][]float64, size)
	for r, theirs := range spatial.Gather(e.Comm, extent) {
		n.sent[r] = n.sent[r][:0]
		if r != e.Comm.Rank() && theirs.Meets(all, box) {
			for k, reach := range n.reaches {
				if theirs.Meets(reach, box) {
					n.sent[r], messages[r] = append(n.sent[r], int32(k)), n.own[k].pack(messages[r])
				}
			}
		}
		n.outgoing[r] = buffer.Resized(n.outgoing[r], 2*order*len(n.sent[r]))
	}
	messages = e.Comm.Exchange(messages)
	for _, message := range messages {
		for packed := range slices.Chunk(message, packedPanel) {
			n.ghosts = append(n.ghosts, panel{})
			n.ghosts[len(n.ghosts)-1].unpack(e.rule, packed)
		}
	}
	n.ghostValues = buffer.Resized(n.ghostValues, order*len(n.ghosts))
	values := buffer.Floats(n.ghostValues)
	for r, message := range messages {
		count := 2 * order * (len(message) / packedPanel)
		n.incoming[r], values = values[:count], values[count:]
	}
}

func (n *neighbourhood) panel(k int) *panel {
	if k < len(n.own) {
		return &n.own[k]
	}
	return &n.ghosts[k-len(n.own)]
}

// begin starts to send the ghosts their part of the values on the ranks' own panels. The
// communicator's Wait completes it.
func (n *neighbourhood) begin(e *environment, values []complex128) {
	if n.sent == nil { // alone, or not gathered
		return
	}
	for r, sent := range n.sent {
		for i, k := range sent {
			*on(buffer.Complexes(n.outgoing[r]), i) = *on(values, int(k))
		}
	}
	e.Comm.Begin(n.outgoing, n.incoming)
}

// values returns panel k's part of the values that were last sent.
func (n *neighbourhood) values(own []complex128, k int) *vectors {
	if k < len(n.own) {
		return on(own, k)
	}
	return on(n.ghostValues, k-len(n.own))
}

// extentOf returns a rectangle that holds an image of each of the panels, with its margin.
func (e *environment) extentOf(panels []panel, margin func(*panel) float64) spatial.Rect {
	extent := spatial.Empty()
	for k := range panels {
		extent = extent.Joined(panels[k].bounds.Widened(margin(&panels[k])), e.problem.Box)
	}
	return extent
}

func noMargin(*panel) float64 { return 0 }
