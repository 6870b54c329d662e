package ewald

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/geometry/spatial"
	"dropflow/internal/numerics/buffer"
	"dropflow/kernels"
	"dropflow/parallel"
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
	stretches                  [][]group // of the points, as the threads have cut them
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

func (cl *clustering) arrange(points []complex128, sources int, d *design, team *parallel.Team) {
	if !curve.Finite(buffer.Floats(points)...) {
		panic("ewald: a point is not finite")
	}
	cl.order, cl.unsorted = buffer.Resized(cl.order, len(points)), cl.unsorted[:0]
	cl.group(points, 0, sources, d, team)
	cl.sourcePoints, cl.sourceGroups = sources, len(cl.unsorted)
	cl.group(points, sources, len(points), d, team)
	cl.wrap(d)
}

// sortByCell completes the arrangement.
func (cl *clustering) sortByCell(cutoff float64) {
	cl.groups = buffer.Resized(cl.groups, len(cl.unsorted))
	sortInto := func(c *cells, lo, hi int) {
		for k, from := range c.fill(hi-lo, func(k int) spatial.Rect { return cl.unsorted[lo+k].Rect }, cutoff) {
			cl.groups[lo+k] = cl.unsorted[lo+int(from)]
		}
	}
	sortInto(&cl.sources, 0, cl.sourceGroups)
	sortInto(&cl.others, cl.sourceGroups, len(cl.groups))
}

// group cuts points lo to hi into clusters. Points along curves are compact as they come; scattered
// ones are first sorted along narrow bands.
func (cl *clustering) group(points []complex128, lo, hi int, d *design, team *parallel.Team) {
	density := d.nodeDensity()
	widest := complex((kernels.ClusterCells-0.01)/density[0], (kernels.ClusterCells-0.01)/density[1])
	before := len(cl.unsorted)
	for i := lo; i < hi; i++ {
		cl.order[i] = int32(i)
	}
	cl.cut(points, lo, hi, widest, team)
	if 2*(len(cl.unsorted)-before) <= hi-lo {
		return
	}
	band := func(i int32) float64 { return math.Floor(2 * real(points[i]) / real(widest)) }
	slices.SortFunc(cl.order[lo:hi], func(i, j int32) int {
		return cmp.Or(cmp.Compare(band(i), band(j)), cmp.Compare(imag(points[i]), imag(points[j])), cmp.Compare(i, j))
	})
	cl.unsorted = cl.unsorted[:before]
	cl.cut(points, lo, hi, widest, team)
}

// cut divides the points into stretches of a fixed length, so that the clusters do not depend on the threads.
func (cl *clustering) cut(points []complex128, lo, hi int, widest complex128, team *parallel.Team) {
	const stretch = 512
	cl.stretches = buffer.Resized(cl.stretches, (hi-lo+stretch-1)/stretch)
	team.Each(len(cl.stretches), func(_, k int) {
		cl.stretches[k] = cl.appendGroups(cl.stretches[k][:0], points, lo+k*stretch, min(lo+(k+1)*stretch, hi), widest)
	})
	for _, groups := range cl.stretches {
		cl.unsorted = append(cl.unsorted, groups...)
	}
}

func (cl *clustering) appendGroups(groups []group, points []complex128, lo, hi int, widest complex128) []group {
	for lo < hi {
		first := points[cl.order[lo]]
		g := group{start: int32(lo), count: 1, Rect: spatial.Rect{Lo: first, Hi: first}}
		for lo++; lo < hi && g.count < kernels.ClusterSize; lo++ {
			wider := g.With(points[cl.order[lo]])
			if size := wider.Hi - wider.Lo; real(size) > real(widest) || imag(size) > imag(widest) {
				break
			}
			g.Rect = wider
			g.count++
		}
		groups = append(groups, g)
	}
	return groups
}

// wrap moves each cluster by whole periods: in y to the box, and in x to within half a period of the
// clusters' circular mean, so that a region which straddles the box's edge stays in one piece.
func (cl *clustering) wrap(d *design) {
	box := d.box
	mean := cl.circularMean(func(z complex128) float64 { return real(z) / box[0] })
	left := box[0] * (mean - 0.5)
	if d.sheared && mean < 0 {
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

// circularMean returns the mean of a coordinate of the clusters that has the period 1, from −½ to ½.
func (cl *clustering) circularMean(turns func(complex128) float64) float64 {
	var mean complex128
	for k := 0; k < len(cl.unsorted); k += 1 + len(cl.unsorted)/32 {
		mean += cmplx.Rect(1, 2*math.Pi*turns(cl.unsorted[k].Lo))
	}
	return cmplx.Phase(mean) / (2 * math.Pi)
}

// joinAcrossEdge puts a region that straddles the box's edge in y into one piece too, if that makes it smaller.
// Only a transform that ranks share takes clusters outside the box.
func (cl *clustering) joinAcrossEdge(d *design) {
	height := d.box[1]
	cut := height * (cl.circularMean(func(z complex128) float64 { return imag(z) / height }) + 0.5)
	shiftOf := func(g *group) complex128 {
		if imag(g.Lo) >= cut {
			return complex(0, -height)
		}
		return 0
	}
	joined := spatial.Empty()
	for k := range cl.unsorted {
		joined = joined.Union(cl.unsorted[k].Moved(shiftOf(&cl.unsorted[k])))
	}
	if joined.IsEmpty() || imag(joined.Hi-joined.Lo) > 0.9*imag(cl.extent.Hi-cl.extent.Lo) {
		return
	}
	cl.extent = joined
	for k := range cl.unsorted {
		g := &cl.unsorted[k]
		shift := shiftOf(g)
		g.shift, g.Rect = g.shift+shift, g.Moved(shift)
	}
}
