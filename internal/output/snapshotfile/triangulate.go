package snapshotfile

import (
	"cmp"
	"slices"
	"sort"

	"dropflow/internal/geometry/curve"
)

// triangulate returns the corners of the n − 2 triangles that tile a simple anticlockwise polygon.
// ParaView needs them: it draws a polygon as a fan, which is wrong where the polygon is concave.
//
// It clips ears. The neighbours of one wait at the back of the queue, so each round halves a smooth
// arc, the triangles stay fat, and few reflex corners lie beside any ear.
func triangulate(z []complex128) []int32 {
	p := newPolygon(z)
	triangles := make([]int32, 0, 3*(len(z)-2))
	queue, turn := make([]int32, len(z), 3*len(z)), make([]int, len(z))
	for i := range queue {
		queue[i], turn[i] = int32(i), i
	}
	remaining := int32(0)
	for at := 0; at < len(queue) && len(triangles) < cap(triangles); at++ {
		if i := queue[at]; turn[i] == at && p.isEar(i) {
			triangles, remaining = p.clip(triangles, i), p.next[i]
			for _, neighbour := range [2]int32{p.previous[i], p.next[i]} {
				p.reflex[neighbour] = p.isReflex(neighbour)
				turn[neighbour], queue = len(queue), append(queue, neighbour)
			}
		}
	}
	for ; len(triangles) < cap(triangles); remaining = p.next[remaining] { // only if the polygon touches itself
		triangles = p.clip(triangles, remaining)
	}
	return triangles
}

type polygon struct {
	z              []complex128
	previous, next []int32
	reflex         []bool
	obstacles      []int32 // the corners that were reflex at first, in order of x
}

func newPolygon(z []complex128) *polygon {
	n := int32(len(z))
	p := &polygon{z: z, previous: make([]int32, n), next: make([]int32, n), reflex: make([]bool, n)}
	for i := range n {
		p.previous[i], p.next[i] = (i+n-1)%n, (i+1)%n
		if p.reflex[i] = p.isReflex(i); p.reflex[i] {
			p.obstacles = append(p.obstacles, i)
		}
	}
	slices.SortFunc(p.obstacles, func(i, j int32) int { return cmp.Compare(real(z[i]), real(z[j])) })
	return p
}

// isReflex takes a corner that is straight to rounding, as on a flat wall, for convex.
func (p *polygon) isReflex(i int32) bool {
	in, out := p.z[i]-p.z[p.previous[i]], p.z[p.next[i]]-p.z[i]
	return curve.Cross(in, out) < -1e-9*max(curve.Dot(in, out), 0)
}

func (p *polygon) isEar(i int32) bool {
	if p.reflex[i] {
		return false
	}
	a, b, c := p.z[p.previous[i]], p.z[i], p.z[p.next[i]]
	left, right := min(real(a), real(b), real(c)), max(real(a), real(b), real(c))
	first := sort.Search(len(p.obstacles), func(k int) bool { return real(p.z[p.obstacles[k]]) >= left })
	for _, j := range p.obstacles[first:] {
		q := p.z[j]
		if real(q) > right {
			break
		}
		if p.reflex[j] && j != p.previous[i] && j != p.next[i] &&
			curve.Cross(b-a, q-a) > 0 && curve.Cross(c-b, q-b) > 0 && curve.Cross(a-c, q-c) >= 0 {
			return false
		}
	}
	return true
}

func (p *polygon) clip(triangles []int32, i int32) []int32 {
	before, after := p.previous[i], p.next[i]
	p.next[before], p.previous[after] = after, before
	return append(triangles, before, i, after)
}
