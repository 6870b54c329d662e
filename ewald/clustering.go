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
	start, count int32 // in clustering.order
	shift        complex128
	spatial.Rect // after the shift
}

// clustering groups a rank's points into clusters and sorts those by cell, the sources first.
type clustering struct {
	order                      []int32
	groups, unsorted           []group
	sourcePoints, sourceGroups int
	extent                     spatial.Rect
	sources                    cells
	others                     cells
}

func (cl *clustering) indices(k int) []int32 {
	g := &cl.groups[k]
	return cl.order[g.start : g.start+g.count]
}

// positions returns the points of cluster k, the last repeated to fill it.
func (cl *clustering) positions(k int, points []complex128) (at clusterPoints) {
	indices := cl.indices(k)
	for i := range at {
		at[i] = points[indices[min(i, len(indices)-1)]] + cl.groups[k].shift
	}
	return at
}

func (cl *clustering) arrange(points []complex128, sources int, d *design) {
	cl.order = buffer.Resized(cl.order, len(points))
	for i, z := range points {
		if !(math.Abs(real(z))+math.Abs(imag(z)) <= math.MaxFloat64) {
			panic("ewald: a point is not finite")
		}
		cl.order[i] = int32(i)
	}
	cl.unsorted = slices.Grow(cl.unsorted[:0], len(points)/kernels.ClusterSize+len(points)/32)
	cl.group(points, 0, sources, d)
	cl.sourcePoints, cl.sourceGroups = sources, len(cl.unsorted)
	cl.group(points, sources, len(points), d)
	cl.wrap(d)

	cl.groups = buffer.Resized(cl.groups, len(cl.unsorted))
	sortByCell := func(c *cells, lo, hi int) {
		for k, from := range c.fill(hi-lo, func(k int) spatial.Rect { return cl.unsorted[lo+k].Rect }, d.Cutoff) {
			cl.groups[lo+k] = cl.unsorted[lo+int(from)]
		}
	}
	sortByCell(&cl.sources, 0, cl.sourceGroups)
	sortByCell(&cl.others, cl.sourceGroups, len(cl.groups))
}

// group cuts points lo to hi into clusters. Points along curves are compact as they come; scattered
// ones are first sorted along narrow bands.
func (cl *clustering) group(points []complex128, lo, hi int, d *design) {
	density := d.nodeDensity()
	widest := complex((kernels.ClusterCells-0.01)/density[0], (kernels.ClusterCells-0.01)/density[1])
	before := len(cl.unsorted)
	cl.cut(points, lo, hi, widest)
	if 2*(len(cl.unsorted)-before) <= hi-lo {
		return
	}
	band := func(i int32) float64 { return math.Floor(2 * real(points[i]) / real(widest)) }
	slices.SortFunc(cl.order[lo:hi], func(i, j int32) int {
		return cmp.Or(cmp.Compare(band(i), band(j)), cmp.Compare(imag(points[i]), imag(points[j])), cmp.Compare(i, j))
	})
	cl.unsorted = cl.unsorted[:before]
	cl.cut(points, lo, hi, widest)
}

func (cl *clustering) cut(points []complex128, lo, hi int, widest complex128) {
	for lo < hi {
		first := points[cl.order[lo]]
		g := group{start: int32(lo), count: 1, Rect: spatial.Around(first)}
		for lo++; lo < hi && g.count < kernels.ClusterSize; lo++ {
			wider := g.With(points[cl.order[lo]])
			if size := wider.Hi - wider.Lo; real(size) > real(widest) || imag(size) > imag(widest) {
				break
			}
			g.Rect = wider
			g.count++
		}
		cl.unsorted = append(cl.unsorted, g)
	}
}

// wrap moves each cluster by whole periods: in y to the box, and in x to within half a period of the
// clusters' circular mean, so that a region which straddles the box's edge stays in one piece.
func (cl *clustering) wrap(d *design) {
	box := d.box
	var mean complex128
	for k := 0; k < len(cl.unsorted); k += 1 + len(cl.unsorted)/32 {
		mean += cmplx.Rect(1, 2*math.Pi*real(cl.unsorted[k].Lo)/box[0])
	}
	left := box[0] * (cmplx.Phase(mean)/(2*math.Pi) - 0.5)
	if d.sheared && cmplx.Phase(mean) < 0 {
		left += box[0] // rows outside the first period cost more
	}
	cl.extent = spatial.Empty()
	for k := range cl.unsorted {
		g := &cl.unsorted[k]
		periods := math.Floor((real(g.Lo) - left) / box[0])
		slide := periods * d.skew
		g.shift = complex(-box[0]*periods, -slide-box[1]*math.Floor((imag(g.Lo)-slide)/box[1]))
		g.Lo, g.Hi = g.Lo+g.shift, g.Hi+g.shift
		cl.extent = cl.extent.Union(g.Rect)
	}
}
