package ewald

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"dropflow/internal/geometry/spatial"
	"dropflow/internal/numerics/buffer"
	"dropflow/kernels"
)

type clusterPoints = [kernels.ClusterSize]complex128

// group is the points of one cluster, and the periods that bring them to the rank's region.
type group struct {
	start, count int32 // in layout.order
	shift        complex128
	spatial.Rect // after the shift
}

// layout groups a rank's points into clusters and sorts those by cell, the sources first.
type layout struct {
	order                      []int32
	groups, unsorted           []group
	sourcePoints, sourceGroups int
	extent                     spatial.Rect
	sources                    cells
	others                     cells
}

func (l *layout) indices(k int) []int32 {
	g := &l.groups[k]
	return l.order[g.start : g.start+g.count]
}

// positions returns the points of cluster k, the last repeated to fill it.
func (l *layout) positions(k int, points []complex128) (at clusterPoints) {
	indices := l.indices(k)
	for i := range at {
		at[i] = points[indices[min(i, len(indices)-1)]] + l.groups[k].shift
	}
	return at
}

func (l *layout) arrange(points []complex128, sources int, d *design) {
	l.order = buffer.Resized(l.order, len(points))
	for i, z := range points {
		if !(math.Abs(real(z))+math.Abs(imag(z)) <= math.MaxFloat64) {
			panic("ewald: a point is not finite")
		}
		l.order[i] = int32(i)
	}
	l.unsorted = slices.Grow(l.unsorted[:0], len(points)/kernels.ClusterSize+len(points)/32)
	l.group(points, 0, sources, d)
	l.sourcePoints, l.sourceGroups = sources, len(l.unsorted)
	l.group(points, sources, len(points), d)
	l.wrap(d.box)

	l.groups = buffer.Resized(l.groups, len(l.unsorted))
	sortByCell := func(c *cells, lo, hi int) {
		for k, from := range c.fill(hi-lo, func(k int) spatial.Rect { return l.unsorted[lo+k].Rect }, d.Cutoff) {
			l.groups[lo+k] = l.unsorted[lo+int(from)]
		}
	}
	sortByCell(&l.sources, 0, l.sourceGroups)
	sortByCell(&l.others, l.sourceGroups, len(l.groups))
}

// group cuts points lo to hi into clusters. Points along curves are compact as they come; scattered
// ones are first sorted along narrow bands.
func (l *layout) group(points []complex128, lo, hi int, d *design) {
	density := d.nodeDensity()
	widest := complex((kernels.ClusterCells-0.01)/density[0], (kernels.ClusterCells-0.01)/density[1])
	before := len(l.unsorted)
	l.cut(points, lo, hi, widest)
	if 2*(len(l.unsorted)-before) <= hi-lo {
		return
	}
	band := func(i int32) float64 { return math.Floor(2 * real(points[i]) / real(widest)) }
	slices.SortFunc(l.order[lo:hi], func(i, j int32) int {
		return cmp.Or(cmp.Compare(band(i), band(j)), cmp.Compare(imag(points[i]), imag(points[j])), cmp.Compare(i, j))
	})
	l.unsorted = l.unsorted[:before]
	l.cut(points, lo, hi, widest)
}

func (l *layout) cut(points []complex128, lo, hi int, widest complex128) {
	for lo < hi {
		first := points[l.order[lo]]
		g := group{start: int32(lo), count: 1, Rect: spatial.Around(first)}
		for lo++; lo < hi && g.count < kernels.ClusterSize; lo++ {
			wider := g.With(points[l.order[lo]])
			if size := wider.Hi - wider.Lo; real(size) > real(widest) || imag(size) > imag(widest) {
				break
			}
			g.Rect = wider
			g.count++
		}
		l.unsorted = append(l.unsorted, g)
	}
}

// wrap moves each cluster by whole periods: in y to the box, and in x to within half a period of the
// clusters' circular mean, so that a region which straddles the box's edge stays in one piece.
func (l *layout) wrap(box [2]float64) {
	var mean complex128
	for k := 0; k < len(l.unsorted); k += 1 + len(l.unsorted)/32 {
		mean += cmplx.Rect(1, 2*math.Pi*real(l.unsorted[k].Lo)/box[0])
	}
	left := box[0] * (cmplx.Phase(mean)/(2*math.Pi) - 0.5)
	l.extent = spatial.Empty()
	for k := range l.unsorted {
		g := &l.unsorted[k]
		g.shift = complex(-box[0]*math.Floor((real(g.Lo)-left)/box[0]), -box[1]*math.Floor(imag(g.Lo)/box[1]))
		g.Lo, g.Hi = g.Lo+g.shift, g.Hi+g.shift
		l.extent = l.extent.Union(g.Rect)
	}
}
