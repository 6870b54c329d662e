package packing

import (
	"math"

	"dropflow/internal/geometry/curve"
	"dropflow/jobs/internal/geometry"
)

// Region is a rectangle, at most one period long.
type Region struct{ Low, High complex128 }

func (r Region) at(u, v float64) complex128 {
	return r.Low + complex(u*real(r.High-r.Low), v*imag(r.High-r.Low))
}

// slab returns the part of the region between two shares of its longer side.
func (r Region) slab(from, to float64) Region {
	if size := r.High - r.Low; real(size) >= imag(size) {
		return Region{r.at(from, 0), r.at(to, 1)}
	}
	return Region{r.at(0, from), r.at(1, to)}
}

// clamp returns the nearest point of the region, which has no ends in a direction where it spans a period.
func (r Region) clamp(point complex128, periods [2]float64) complex128 {
	along := func(x, low, high, period float64) float64 {
		if period > 0 && high-low >= period*(1-1e-9) {
			return x
		}
		return min(max(x, low), high)
	}
	return complex(along(real(point), real(r.Low), real(r.High), periods[0]), along(imag(point), imag(r.Low), imag(r.High), periods[1]))
}

// keepingPeriods returns the periods across which a centre may slide and still be in the region. A skewed
// period also moves it along x, and so out of a region that has ends there.
func (r Region) keepingPeriods(scene *geometry.Scene) [2]float64 {
	if scene.Skew != 0 && real(r.High-r.Low) < scene.Periods[0]*(1-1e-9) {
		return [2]float64{scene.Periods[0], 0}
	}
	return scene.Periods
}

// confine is clamp, and then a move by whole periods into the region.
func (r Region) confine(point complex128, periods [2]float64, skew float64) complex128 {
	turns := func(offset, period float64) float64 {
		if period == 0 {
			return 0
		}
		return period * math.Floor(offset/period)
	}
	point = r.clamp(point, periods)
	if rows := math.Floor(imag(point-r.Low) / periods[1]); skew != 0 && rows != 0 {
		point = r.clamp(point-complex(rows*skew, rows*periods[1]), periods)
	}
	return point - complex(turns(real(point-r.Low), periods[0]), turns(imag(point-r.Low), periods[1]))
}

// FreeShare returns the share of the region that is outside a scene's bodies and walls, counted on
// a Fibonacci lattice.
func (r Region) FreeShare(scene *geometry.Scene) float64 {
	return r.mean(17711, 10946, 0.5, func(point complex128) float64 { return freeAt(scene, point) })
}

// freeAt returns 1 outside a scene's bodies and walls, and 0 within them.
func freeAt(scene *geometry.Scene, point complex128) float64 {
	if scene.NearestOfAll(point, 0).Distance >= 0 {
		return 1
	}
	return 0
}

// mean averages a function over a lattice in the region, whose points are moved by an offset from 0 to 1 of their rows and columns.
func (r Region) mean(points, stride int, offset float64, f func(point complex128) float64) float64 {
	sum := 0.0
	for j := range points {
		sum += f(r.at((float64(j)+offset)/float64(points), (float64(j*stride%points)+offset)/float64(points)))
	}
	return sum / float64(points)
}

func (r Region) area() float64 { return real(r.High-r.Low) * imag(r.High-r.Low) }

// holds reports whether the region holds a point or a periodic image of it.
func (r Region) holds(point complex128, scene *geometry.Scene) bool {
	offset, size := point-r.Low, r.High-r.Low
	if height := scene.Periods[1]; height > 0 {
		offset -= curve.Scale(math.Floor(imag(offset)/height), complex(scene.Skew, height))
	}
	if length := scene.Periods[0]; length > 0 {
		offset -= complex(math.Floor(real(offset)/length)*length, 0)
	}
	return real(offset) >= 0 && real(offset) <= real(size) && imag(offset) >= 0 && imag(offset) <= imag(size)
}
