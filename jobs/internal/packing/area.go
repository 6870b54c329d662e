package packing

import (
	"math"
	"slices"

	"dropflow/internal/geometry/curve"
	"dropflow/jobs/internal/geometry"
)

// FreeArea returns the area of the region that is outside a scene's bodies and walls, to about ten digits. The scene has no skew,
// unless it is empty.
//
// Let X(x) be the length of the region and its images that lies before x, and Y(y) likewise. The map (X, Y) keeps areas within the region
// and flattens all else. By Green's theorem, a curve with its body on the left thus takes away the area −∫ Y dX.
func (r Region) FreeArea(scene *geometry.Scene) float64 {
	var w curve.Workspace
	flatten := func(z complex128) complex128 {
		z -= r.Low
		size := r.High - r.Low
		return complex(lengthBefore(real(z), real(size), scene.Periods[0]), lengthBefore(imag(z), imag(size), scene.Periods[1]))
	}
	area := r.area()
	if len(scene.Walls) > 0 {
		area = 0 // the two walls' integrals give the area between them
	}
	for _, b := range slices.Concat(scene.Walls, scene.Bodies) {
		// Of the square round a closed body, the map keeps all, or no area, unless an edge of the region cuts it.
		corner := complex(b.Shape.Reach, b.Shape.Reach)
		kept := flatten(b.Origin()+corner) - flatten(b.Origin()-corner)
		switch closed := b.Shape.Advance == 0; {
		case closed && real(kept)*imag(kept) == 0:
		case closed && curve.Abs(kept-2*corner) < 1e-10*b.Shape.Reach:
			area -= b.Shape.Area
		default:
			area += areaBelow(&w, b.Shape.Place(b.Center), flatten)
		}
	}
	return area
}

// lengthBefore returns how much of the way from 0 to x lies within the interval from 0 to length, or within its periodic images.
func lengthBefore(x, length, period float64) float64 {
	if period == 0 {
		return min(max(x, 0), length)
	}
	turns := math.Floor(x / period)
	return turns*length + min(x-turns*period, length)
}

// areaBelow returns ∫ Y dX along the image X + iY of a curve under a map that is linear in pieces. It takes short arcs
// as parabolas, and halves those over which the map has a kink.
func areaBelow(w *curve.Workspace, c curve.Curve, image func(complex128) complex128) (area float64) {
	const mostHalvings = 10
	trace := w.Trace(c)
	at := func(alpha float64) complex128 {
		z, _, _ := trace.At(alpha)
		return c.Origin + z
	}
	var below func(from, to float64, halvings int) float64
	below = func(from, to float64, halvings int) float64 {
		middle := (from + to) / 2
		start, end := at(from), at(to)
		a, m, b := image(start), image(at(middle)), image(end)
		if halvings > 0 && curve.Abs(image((start+end)/2)-(a+b)/2) > 1e-6*curve.Abs(end-start) {
			return below(from, middle, halvings-1) + below(middle, to, halvings-1)
		}
		// The segment of a parabola has 4/3 of the area of its triangle.
		return imag(a+b)/2*real(b-a) + 2./3*curve.Cross(b-a, m-a)
	}
	arcs := max(16*len(c.Points), 1024)
	for j := range arcs {
		area += below(2*math.Pi*float64(j)/float64(arcs), 2*math.Pi*float64(j+1)/float64(arcs), mostHalvings)
	}
	return area
}
