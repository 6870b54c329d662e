package boundary

import (
	"dropflow/internal/geometry/spatial"
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/ranks"
)

// Neighbourhood is the panels, of any rank, that come near this rank's targets. They are numbered
// as the rank's own, followed by the ghosts: the copies of other ranks' panels.
type Neighbourhood struct {
	Own     []Panel
	Reaches []spatial.Rect // by panel, its bounds with its margin
	Tree    spatial.Tree   // of the reaches

	more      []Panel // of the rank's own, after Own
	ghosts    []Panel
	sent      [][]int32 // by rank, the panels that it has ghosts of
	ghostEnds []int     // by rank, where its ghosts start; and the end
}

// Gather finds the panels that come within their margins of the extent. It is collective.
func (n *Neighbourhood) Gather(e *Env, own []Panel, margin func(*Panel) float64, extent spatial.Rect) {
	n.GatherBoth(e, own, nil, margin, extent)
}

// GatherBoth is the same for own panels that lie in two slices. The second follows Own, and is not for a [Halo].
func (n *Neighbourhood) GatherBoth(e *Env, own, more []Panel, margin func(*Panel) float64, extent spatial.Rect) {
	n.Own, n.more, n.ghosts, n.Reaches = own, more, n.ghosts[:0], n.Reaches[:0]
	addReaches := func(count int) {
		first := len(n.Reaches)
		n.Reaches = buffer.Resized(n.Reaches, first+count)
		e.inRuns(count, 128, func(k int) {
			n.Reaches[first+k] = spatial.Empty()
			if p := n.Panel(first + k); !p.Body.IsFluxPath() {
				n.Reaches[first+k] = p.Bounds.Widened(margin(p))
			}
		})
	}
	addReaches(len(own) + len(more))
	if e.Comm.Size() > 1 {
		n.exchangePanels(e, extent)
		addReaches(len(n.ghosts))
	}
	n.Tree.Build(n.Reaches, e.Lattice)
}

func (n *Neighbourhood) exchangePanels(e *Env, extent spatial.Rect) {
	size, lattice := e.Comm.Size(), e.Lattice
	all := spatial.Empty()
	for _, reach := range n.Reaches {
		all = all.Joined(reach, lattice)
	}
	n.sent, n.ghostEnds = buffer.Resized(n.sent, size), buffer.Resized(n.ghostEnds, size+1)
	messages := make([][]float64, size)
	for r, theirs := range spatial.Gather(e.Comm, extent) {
		n.sent[r] = n.sent[r][:0]
		if r != e.Comm.Rank() && theirs.Meets(all, lattice) {
			for k, reach := range n.Reaches {
				if theirs.Meets(reach, lattice) {
					n.sent[r], messages[r] = append(n.sent[r], int32(k)), ranks.Encode(messages[r], n.Panel(k), (*Panel).code)
				}
			}
		}
	}
	for r, message := range e.Comm.Exchange(messages) {
		n.ghosts = ranks.Decode(n.ghosts, message, (*Panel).code)
		n.ghostEnds[r+1] = len(n.ghosts)
	}
	for k := range n.ghosts {
		n.ghosts[k].Finish(e.Rule)
	}
}

// Panel returns panel k, which is one of this rank's or a ghost.
func (n *Neighbourhood) Panel(k int) *Panel {
	if k < len(n.Own) {
		return &n.Own[k]
	}
	if k -= len(n.Own); k < len(n.more) {
		return &n.more[k]
	}
	return &n.ghosts[k-len(n.more)]
}

// ExtentOf returns a rectangle that holds an image of each of the panels, with its margin. A rank that is alone has no use for that, and gets an empty one.
func (e *Env) ExtentOf(panels []Panel, margin func(*Panel) float64) spatial.Rect {
	extent := spatial.Empty()
	for k := 0; k < len(panels) && e.Comm.Size() > 1; k++ {
		extent = extent.Joined(panels[k].Bounds.Widened(margin(&panels[k])), e.Lattice)
	}
	return extent
}

// NoMargin is the margin of a search that goes by the panels' bounds alone.
func NoMargin(*Panel) float64 { return 0 }
