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

// cellPoints is the size on the page of the square cells on which the flow is sampled.
const cellPoints = 1.25

// A lattice of nodes covers a view. They are counted along x first, and a place on it is counted in cells.
type lattice struct {
	nx, ny int
	corner complex128
	cell   float64
}

func (l lattice) place(inCells complex128) complex128 { return l.corner + curve.Scale(l.cell, inCells) }

// around returns the corners of the cell that holds a place, and their weights for linear interpolation.
func (l lattice) around(inCells complex128) (nodes [4]int, weights [4]float64) {
	i, j := min(max(int(real(inCells)), 0), l.nx-2), min(max(int(imag(inCells)), 0), l.ny-2)
	k, s, t := j*l.nx+i, real(inCells)-float64(i), imag(inCells)-float64(j)
	return [4]int{k, k + 1, k + l.nx, k + l.nx + 1}, [4]float64{(1 - s) * (1 - t), s * (1 - t), (1 - s) * t, s * t}
}

// A flowGrid is the flow at the nodes of a lattice, in the frame of a scene.
type flowGrid struct {
	lattice
	samples []measure.Sample
}

func sampleFlow(s *Scene, view region, cell float64, flow measure.Flow) (*flowGrid, error) {
	g := &flowGrid{lattice: lattice{int(view.x.length()/cell) + 2, int(view.y.length()/cell) + 2, complex(view.x.lo, view.y.lo), cell}}
	points := make([]complex128, g.nx*g.ny)
	for k := range points {
		points[k] = s.Origin + g.place(complex(float64(k%g.nx), float64(k/g.nx)))
	}
	var err error
	g.samples, err = flow(s.Path, points)
	for k := range g.samples {
		g.samples[k].Velocity -= s.FrameVelocity
	}
	return g, err
}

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

// at interpolates among the nodes that have values, so that the colours reach the bodies' outlines.
func (r *raster) at(z complex128) float64 {
	sum, total := 0.0, 0.0
	nodes, weights := r.around(curve.Scale(1/r.cell, z-r.corner))
	for i, node := range nodes {
		if value := float64(r.values[node]); !math.IsNaN(value) {
			sum, total = sum+weights[i]*value, total+weights[i]
		}
	}
	return sum / total
}

func (r *raster) paint(a axes, scale colorScale) {
	const pixelsPerPoint = 3
	width, height := int(pixelsPerPoint*a.Size().X)+1, int(pixelsPerPoint*a.Size().Y)+1
	picture := image.NewNRGBA(image.Rect(0, 0, width, height))
	for row := range height {
		y := a.view.y.at(1 - (float64(row)+0.5)/float64(height))
		for column := range width {
			shade, value := paper(), r.at(complex(a.view.x.at((float64(column)+0.5)/float64(width)), y))
			if !math.IsNaN(value) {
				shade = scale.ramp.at(scale.span.fraction(value))
			}
			picture.SetNRGBA(column, row, shade)
		}
	}
	a.DrawImage(a.Rectangle, picture)
}
