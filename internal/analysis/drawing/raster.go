package drawing

import (
	"cmp"
	"image"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"dropflow/internal/analysis/measure"
	"dropflow/internal/geometry/curve"
)

// A raster is the values of a map at the nodes of a lattice. They are NaN where nothing is to be seen.
type raster struct {
	lattice
	values []float32
	span   interval // that its colours should cover
}

// newRaster leaves out what jumps across the surface of a body that is filled, so that it neither sets the
// scale nor bleeds into the bulk.
func newRaster(g *flowGrid, o Look) *raster {
	r := &raster{lattice: g.lattice, values: make([]float32, len(g.samples)), span: emptyInterval()}
	values := make([]float64, len(g.samples))
	var seen []float64
	for k, sample := range g.samples {
		values[k] = o.Map.of(sample)
		hidden := sample.Inside != (measure.ID{}) && o.Fill != Clear
		switch {
		case hidden && o.Map != SpeedMap:
			values[k] = math.NaN()
		case !hidden && !math.IsNaN(values[k]):
			seen = append(seen, values[k])
		}
	}
	if seen == nil {
		return r
	}
	zero := 0.0
	if o.Map == PressureMap { // only its differences have meaning
		zero = stat.Mean(seen, nil)
	}
	for k, value := range values {
		r.values[k] = float32(value - zero)
	}
	r.span = spanOf(seen, zero, o.Map)
	r.extend()
	return r
}

func (m Map) of(s measure.Sample) float64 {
	switch m {
	case PressureMap:
		return s.Pressure
	case VorticityMap:
		return s.Vorticity
	}
	return curve.Abs(s.Velocity)
}

// spanOf goes from 0 to the greatest speed. Other scales are even about zero, and leave out the hundredth of the
// area where the values are largest, since a thin film's would take all the colours.
func spanOf(values []float64, zero float64, m Map) interval {
	const covered = 0.99
	for k := range values {
		values[k] = math.Abs(values[k] - zero)
	}
	slices.Sort(values)
	if m == SpeedMap {
		return interval{0, cmp.Or(values[len(values)-1], 1)}
	}
	reach := values[int(covered*float64(len(values)-1))]
	return interval{-reach, reach}
}

// extend carries the values a few cells under the bodies, so that the colours reach their outlines.
func (r *raster) extend() {
	const cells = 3
	for range cells {
		known := slices.Clone(r.values)
		for k, value := range known {
			if !isNaN(value) {
				continue
			}
			var sum, count float32
			for _, step := range [][2]int{{1, 0}, {-1, 0}, {0, 1}, {0, -1}} {
				i, j := k%r.nx+step[0], k/r.nx+step[1]
				if i >= 0 && i < r.nx && j >= 0 && j < r.ny && !isNaN(known[j*r.nx+i]) {
					sum, count = sum+known[j*r.nx+i], count+1
				}
			}
			r.values[k] = sum / count
		}
	}
}

func isNaN(v float32) bool { return math.IsNaN(float64(v)) }

// at interpolates linearly.
func (r *raster) at(x, y float64) float64 {
	x, y = (x-real(r.corner))/r.cell, (y-imag(r.corner))/r.cell
	i, j := min(max(int(x), 0), r.nx-2), min(max(int(y), 0), r.ny-2)
	s, t, v := float32(x-float64(i)), float32(y-float64(j)), r.values[j*r.nx+i:]
	return float64((1-t)*((1-s)*v[0]+s*v[1]) + t*((1-s)*v[r.nx]+s*v[r.nx+1]))
}

func (r *raster) paint(a axes, scale colorScale) {
	const pixelsPerPoint = 3
	width, height := int(pixelsPerPoint*a.Size().X)+1, int(pixelsPerPoint*a.Size().Y)+1
	picture := image.NewNRGBA(image.Rect(0, 0, width, height))
	for row := range height {
		y := a.view.y.at(1 - (float64(row)+0.5)/float64(height))
		for column := range width {
			shade, value := paper(), r.at(a.view.x.at((float64(column)+0.5)/float64(width)), y)
			if !math.IsNaN(value) {
				shade = scale.ramp.at(scale.span.fraction(value))
			}
			picture.SetNRGBA(column, row, shade)
		}
	}
	a.DrawImage(a.Rectangle, picture)
}
