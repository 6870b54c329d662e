package ewald

import (
	"dropflow/internal/geometry/spatial"
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/ranks/collectives"
	"dropflow/parallel"
)

// neighbourLists gives each cluster those within the cutoff. A pair of this rank's sources is listed
// once, under the earlier, and summed both ways.
type neighbourLists struct {
	lists   [][]int32 // by cluster, cut from storage
	storage [][]int32 // by thread
	parts   []pairPart
	ghosts  cells
}

// pairPart is clusters that one thread takes at a time, the end of the range of clusters that they act on,
// and the first part that acts on them.
type pairPart struct{ first, end, reach, firstActing int }

const (
	// perClusterWork is a cluster's fixed cost, in neighbours.
	perClusterWork = 3
	// A large sum has several parts for each thread, which evens out cores of unequal speed.
	mostPartsPerThread, leastPartClusters = 16, 512
)

func (n *neighbourLists) find(cl *clustering, ghosts []ghost, cutoff float64, team *parallel.Team) {
	ghostOrder := n.ghosts.fill(len(ghosts), func(k int) spatial.Rect { return spatial.Around(ghosts[k].points[:]...) }, cutoff)
	count := len(cl.groups)
	n.lists, n.storage = buffer.Resized(n.lists, count), buffer.Resized(n.storage, team.Size())
	reaches := make([]int32, count)
	team.Run(func(share int) {
		lo, hi := collectives.Share(count, team.Size(), share)
		list, ends := n.storage[share][:0], make([]int, hi-lo+1)
		for k := lo; k < hi; k++ {
			first, r := k, centred(cl.groups[k].Rect)
			if k >= cl.sourceGroups {
				first = 0
			}
			list = cl.sources.appendNear(list, r, cutoff, first)
			owned := len(list)
			reaches[k] = int32(k)
			if k < cl.sourceGroups {
				reaches[k] = list[owned-1]
			}
			list = n.ghosts.appendNear(list, r, cutoff, 0)
			for i, g := range list[owned:] {
				list[owned+i] = int32(count) + ghostOrder[g]
			}
			ends[k-lo+1] = len(list)
		}
		for k := lo; k < hi; k++ {
			n.lists[k] = list[ends[k-lo]:ends[k-lo+1]]
		}
		n.storage[share] = list
	})
	parts := 1
	if threads := team.Size(); threads > 1 {
		parts = threads * min(max(count/(threads*leastPartClusters), 1), mostPartsPerThread)
	}
	n.divide(reaches, parts)
}

// divide gives the parts equal numbers of pairs.
func (n *neighbourLists) divide(reaches []int32, parts int) {
	total := 0
	for _, list := range n.lists {
		total += len(list) + perClusterWork
	}
	n.parts = n.parts[:0]
	for k, done, acting := 0, 0, 0; len(n.parts) < parts; {
		part := pairPart{first: k, reach: k}
		for _, goal := collectives.Share(total, parts, len(n.parts)); done < goal; k++ {
			done += len(n.lists[k]) + perClusterWork
			part.reach = max(part.reach, int(reaches[k])+1)
		}
		for acting < len(n.parts) && n.parts[acting].reach <= part.first {
			acting++
		}
		part.end, part.firstActing = k, acting
		n.parts = append(n.parts, part)
	}
}
