package ewald

import (
	"dropflow/internal/buffer"
	"dropflow/internal/teamwork"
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

// pairPart is one thread's clusters, and the end of the range of clusters that they act on.
type pairPart struct{ first, end, reach int }

// perClusterWork is a cluster's fixed cost, in neighbours.
const perClusterWork = 3

func (n *neighbourLists) find(l *layout, ghosts []ghost, cutoff float64, team *parallel.Team) {
	ghostOrder := n.ghosts.fill(len(ghosts), func(k int) bounds {
		b := noBounds()
		for _, z := range ghosts[k].points {
			b = b.with(z)
		}
		return b
	}, cutoff)
	count := len(l.groups)
	n.lists = buffer.Resized(n.lists, count)
	if n.storage == nil {
		n.storage = make([][]int32, team.Size())
	}
	reaches := make([]int32, count)
	team.Run(func(share int) {
		lo, hi := teamwork.Share(count, team.Size(), share)
		list, ends := n.storage[share][:0], make([]int, hi-lo+1)
		for k := lo; k < hi; k++ {
			first, r := k, l.groups[k].rectangle()
			if k >= l.sourceGroups {
				first = 0
			}
			list = l.sources.appendNear(list, r, cutoff, first)
			owned := len(list)
			if reaches[k] = int32(k); k < l.sourceGroups {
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
	n.divide(reaches, team.Size())
}

// divide gives the threads equal numbers of pairs.
func (n *neighbourLists) divide(reaches []int32, threads int) {
	total := 0
	for _, list := range n.lists {
		total += len(list) + perClusterWork
	}
	n.parts = n.parts[:0]
	for k, done := 0, 0; len(n.parts) < threads; {
		part := pairPart{first: k, reach: k}
		for _, goal := teamwork.Share(total, threads, len(n.parts)); done < goal; k++ {
			done += len(n.lists[k]) + perClusterWork
			part.reach = max(part.reach, int(reaches[k])+1)
		}
		part.end = k
		n.parts = append(n.parts, part)
	}
}
