package packing

import (
	"math"

	"dropflow/jobs/internal/geometry"
)

// Region is a rectangle, at most one period long.
type Region struct{ Low, High complex128 }

func (r Region) at(u, v float64) complex128 {
	return r.Low + complex(u*real(r.High-r.Low), v*imag(r.High-r.Low))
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
	const points, stride = 17711, 10946
	free := 0
	for j := range points {
		point := r.at((float64(j)+0.5)/points, (float64(j*stride%points)+0.5)/points)
		if scene.NearestOfAll(point, 0).Distance >= 0 {
			free++
		}
	}
	return float64(free) / points
}
