package packing

import (
	"math"

	"dropflow/internal/geometry/curve"
)

// filmSkin, in typical radii, is how far beyond its gap a vertex is listed as facing another outline.
const filmSkin = 0.2

// A film is two outlines that are near each other when the second is moved by shift. The first has the closer vertices.
type film struct {
	pair
	from, to int // in the foam's facings
}

// A facing is a vertex of a film's first outline, and the side of the second that is nearest to it.
type facing struct{ vertex, side int32 }

// A fence is the tangent to the scene's nearest body, as a vertex found it from the anchor.
type fence struct {
	anchor, normal complex128
	distance       float64
	leeway         float64 // how far from the anchor it holds
}

// listFilms finds which vertices face which sides. It reports false if an outline is drawn out beyond use.
func (f *foam) listFilms() bool {
	const longest = 5 // radii from the centroid
	largest := 0.0
	for i := range f.outlines {
		o := &f.outlines[i]
		squared := 0.0
		for _, z := range o.vertices {
			squared = max(squared, curve.Dot(z-o.center, z-o.center))
		}
		o.reach = math.Sqrt(squared)
		if !(o.reach < longest*o.radius) {
			return false
		}
		largest = max(largest, o.reach+o.gap+o.margin)
	}
	index := f.scene.NewIndex(len(f.outlines), largest)
	f.films, f.facings = f.films[:0], f.facings[:0]
	for i := range f.outlines {
		o := &f.outlines[i]
		index.Add(i, o.center, o.reach+o.gap+o.margin)
		index.Near(o.center, o.reach+o.gap+o.margin+filmSkin*f.typical, func(j int, shift complex128) {
			switch {
			case i == j && shift == 0, o.frozen && f.outlines[j].frozen:
			case o.spacing() <= f.outlines[j].spacing():
				f.addFilm(pair{int32(i), int32(j), shift})
			default:
				f.addFilm(pair{int32(j), int32(i), -shift})
			}
		})
	}
	return true
}

// clearance returns the distance at which two outlines are held.
func (o *outline) clearance(other *outline) float64 {
	return max(o.gap, other.gap) + o.margin + other.margin
}

func (f *foam) addFilm(p pair) {
	a, b := &f.outlines[p.first], &f.outlines[p.second]
	within, from := a.clearance(b)+filmSkin*f.typical, len(f.facings)
	for vertex, z := range a.vertices {
		z -= p.shift
		if curve.Dot(z-b.center, z-b.center) > (b.reach+within)*(b.reach+within) {
			continue
		}
		nearest, least := 0, math.Inf(1)
		for j, other := range b.vertices {
			if squared := curve.Dot(z-other, z-other); squared < least {
				nearest, least = j, squared
			}
		}
		side, fraction := b.slide(nearest, z)
		chord := b.vertices[b.next(side)] - b.vertices[side]
		foot := b.vertices[side] + curve.Scale(fraction, chord)
		if curve.Dot(z-foot, z-foot) < within*within || curve.Cross(chord, z-foot) > 0 {
			f.facings = append(f.facings, facing{int32(vertex), int32(side)})
		}
	}
	f.films = append(f.films, film{p, from, len(f.facings)})
}

// slide returns the one of a side and its two neighbours that is abreast of a point, and how far along it the point is.
func (o *outline) slide(side int, point complex128) (abreast int, fraction float64) {
	along := func(side int) float64 {
		chord := o.vertices[o.next(side)] - o.vertices[side]
		return curve.Dot(point-o.vertices[side], chord) / curve.Dot(chord, chord)
	}
	switch fraction = along(side); {
	case fraction < 0:
		side = o.before(side)
	case fraction > 1:
		side = o.next(side)
	default:
		return side, fraction
	}
	return side, min(max(along(side), 0), 1)
}

// open pushes the two sides of a film apart, wherever they are within their clearance. The second outline
// is the cubic through the four vertices nearest, so that it has no kinks on which the first could catch.
func (f *foam) open(film *film) {
	a, b := &f.outlines[film.first], &f.outlines[film.second]
	clearance := a.clearance(b)
	for k := film.from; k < film.to; k++ {
		at := &f.facings[k]
		point := a.vertices[at.vertex] - film.shift
		side, u := b.slide(int(at.side), point)
		at.side = int32(side)
		nodes, weights := b.around(side), cubicWeights(u)
		start := b.vertices[side]
		back, chord, ahead := b.vertices[nodes[0]]-start, b.vertices[nodes[2]]-start, b.vertices[nodes[3]]-start
		offset := point - start - curve.Scale(weights[0], back) - curve.Scale(weights[2], chord) - curve.Scale(weights[3], ahead)
		tangent := chord + curve.Scale((u-0.5)/2, back-chord+ahead)
		normal := curve.Normal(curve.Scale(1/math.Sqrt(curve.Dot(tangent, tangent)), tangent))
		depth := clearance - curve.Dot(offset, normal)
		if !(depth > 0) {
			continue
		}
		impulse := curve.Scale(depth/(a.give()+b.give()), normal)
		a.push(int(at.vertex), impulse)
		for j, node := range nodes {
			b.push(node, curve.Scale(-weights[j], impulse))
		}
	}
}

// fendOff pushes an outline's vertices off the scene's bodies and walls.
func (f *foam) fendOff(o *outline) {
	const slip = 0.03 // how far a tangent stands in for a curve, in units
	clearance := o.gap + 2*o.margin
	for j, z := range o.vertices {
		fence := &o.fences[j]
		if curve.Dot(z-fence.anchor, z-fence.anchor) >= fence.leeway*fence.leeway {
			foot := f.scene.NearestOfAll(z, clearance+o.radius)
			fence.anchor, fence.normal, fence.distance = z, foot.Normal, foot.Distance
			fence.leeway = max(foot.Distance-clearance, slip*o.unit)
		}
		depth := clearance - fence.distance - curve.Dot(z-fence.anchor, fence.normal)
		if depth > 0 {
			o.push(j, curve.Scale(depth/o.compliance, fence.normal))
		}
	}
}
