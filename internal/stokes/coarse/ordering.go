package coarse

import (
	"cmp"
	"slices"
)

// reaches holds, for each node of a grid and each axis, how many nodes back the furthest is that it is coupled to.
type reaches struct {
	*grid
	back []float64
}

func (g *grid) index(node, axis int) int {
	if axis == 0 {
		return node / g.nodes[1]
	}
	return node % g.nodes[1]
}

// join notes that each of some unknowns is coupled to each of some others.
func (r reaches) join(these, those []int) {
	for axis, n := range r.nodes {
		origin := r.index(these[len(these)-1]/r.fields, axis)
		each := func(unknowns []int, visit func(node, offset int)) {
			for _, unknown := range unknowns {
				if node := unknown / r.fields; node < r.nodeCount() {
					visit(node, (r.index(node, axis)-origin+n+n/2)%n)
				}
			}
		}
		for _, sets := range [2][2][]int{{these, those}, {those, these}} {
			least := n
			each(sets[0], func(_, offset int) { least = min(least, offset) })
			each(sets[1], func(node, offset int) { r.back[2*node+axis] = max(r.back[2*node+axis], float64(offset-least)) })
		}
	}
}

// dissect returns the grid's unknowns in groups, in the order in which nested dissection eliminates them.
func (r reaches) dissect() [][]int {
	nodes := make([]int, r.nodeCount())
	for k := range nodes {
		nodes[k] = k
	}
	var groups [][]int
	for _, part := range r.split(nil, nodes, [2]bool{true, true}) {
		var unknowns []int
		for _, node := range part {
			for k := range r.fields {
				unknowns = append(unknowns, r.fields*node+k)
			}
		}
		groups = append(groups, unknowns)
	}
	total := r.fields * r.nodeCount()
	return append(groups, []int{total, total + 1, total + 2})
}

// split appends the parts of a set of nodes, and then the separator between them. The first cut across a
// periodic axis only opens the ring.
func (r reaches) split(parts [][]int, nodes []int, periodic [2]bool) [][]int {
	const leaf = 48 // unknowns
	if r.fields*len(nodes) <= leaf {
		return append(parts, nodes)
	}
	lo, hi := r.nodes, [2]int{}
	for _, node := range nodes {
		for axis := range 2 {
			lo[axis], hi[axis] = min(lo[axis], r.index(node, axis)), max(hi[axis], r.index(node, axis)+1)
		}
	}
	axis := 0
	if hi[1]-lo[1] > hi[0]-lo[0] {
		axis = 1
	}
	cut := 0
	if !periodic[axis] {
		mean := 0.0
		for _, node := range nodes {
			mean += r.back[2*node+axis] / float64(len(nodes))
		}
		cut = max((lo[axis]+hi[axis]-int(mean))/2, lo[axis]+1)
	}
	var before, separator, after []int
	for _, node := range nodes {
		switch beyond := r.index(node, axis) - cut; {
		case beyond < 0:
			before = append(before, node)
		case float64(beyond) < r.back[2*node+axis]:
			separator = append(separator, node)
		default:
			after = append(after, node)
		}
	}
	slices.SortStableFunc(separator, func(a, b int) int { return cmp.Compare(r.index(a, 1-axis), r.index(b, 1-axis)) })
	periodic[axis] = false
	return append(r.split(r.split(parts, before, periodic), after, periodic), separator)
}
