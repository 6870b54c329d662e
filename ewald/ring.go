package ewald

import (
	"cmp"
	"math"
	"slices"

	"dropflow/internal/geometry/spatial"
	"dropflow/kernels"
)

const (
	// mostSlabRows is how many times the grid's rows all slabs may have, with their padding, before the
	// exchanges of one whole transform cost less. mostSlabShare limits one slab likewise, beside its fair share.
	mostSlabRows  = 1.7
	mostSlabShare = 3
)

// slab is the rows from lo to hi, both included, that hold a rank's points. The rank's own numbers
// for them are greater by offset, a whole number of periods.
type slab struct{ rank, lo, hi, offset int }

// ring is slabs that cover the period in order. Each reaches at least to the start of the next, and
// to the end of the one before.
type ring struct {
	slabs []slab
	rows  int // in the period
}

// slabReach is how many rows from a source its k-space flow is a plain Stokes flow, and its window has ended.
func (d *design) slabReach() int {
	return max(int(math.Ceil(d.Cutoff*d.nodeDensity()[0])), d.windowReach())
}

// windowReach is how many rows from a point its window has ended.
func (d *design) windowReach() int { return d.Support/2 + 2 }

// slabPadding is how much longer than a slab its transform must be, for the images of all sources
// within reach to be out of reach.
func (d *design) slabPadding() int { return 2*d.slabReach() + kernels.ClusterCells + 1 }

// newRing returns the slabs of the ranks that have points, or nil if those do not lie apart enough.
func newRing(extents []spatial.Rect, d *design) *ring {
	r := &ring{rows: d.Grid[0]}
	for rank, e := range extents {
		if !e.IsEmpty() {
			lo, hi := d.rowsAround(e)
			offset := floorDivide(lo, r.rows) * r.rows
			r.slabs = append(r.slabs, slab{rank, lo - offset, hi - offset, offset})
		}
	}
	if len(r.slabs) < 2 {
		return nil
	}
	slices.SortStableFunc(r.slabs, func(a, b slab) int { return cmp.Compare(a.lo, b.lo) })
	for i := range r.slabs { // neighbours share the empty rows between them
		if next, empty := &r.slabs[(i+1)%len(r.slabs)], r.at(i+1).lo-r.at(i).hi; empty > 1 {
			next.lo -= empty / 2
		}
	}
	for range 2 { // the last slab may reach past the first ones
		for i := range r.slabs {
			r.slabs[i].hi = max(r.slabs[i].hi, r.at(i+1).lo, r.at(i-1).hi)
		}
	}
	total, longest := 0, 0
	for _, s := range r.slabs {
		rows := s.hi - s.lo + d.slabPadding()
		total, longest = total+rows, max(longest, rows)
	}
	if float64(total) > mostSlabRows*float64(r.rows) || longest*len(extents) > mostSlabShare*r.rows {
		return nil
	}
	return r
}

func floorDivide(a, b int) int { return (a - (a%b+b)%b) / b }

// at returns slab i, counting on round the ring in either direction.
func (r *ring) at(i int) slab {
	laps := floorDivide(i, len(r.slabs))
	s := r.slabs[i-laps*len(r.slabs)]
	return slab{s.rank, s.lo + laps*r.rows, s.hi + laps*r.rows, s.offset - laps*r.rows}
}

// place returns the index of a rank's slab, or −1.
func (r *ring) place(rank int) int {
	return slices.IndexFunc(r.slabs, func(s slab) bool { return s.rank == rank })
}

// entry returns the row at which something that travels in the direction, +1 or −1, enters slab i.
func (r *ring) entry(i, direction int) int {
	if direction > 0 {
		return r.at(i).lo
	}
	return r.at(i).hi
}

// gap returns how many rows lie between what leaves slab i and the entry of a later slab j.
func (r *ring) gap(i, j, direction int) int {
	return direction * (r.entry(j, direction) - r.entry(i+direction, direction))
}
