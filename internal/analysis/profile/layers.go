// Package profile measures how the drops and the flow are spread over y, in equal layers across a channel or a box.
package profile

import (
	"math"

	"dropflow/internal/analysis/bodies"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

// Layers are equal slices of one period. In a channel they go from the bottom wall's lowest point to the top wall's highest.
type Layers struct {
	// Free is the area in each that walls and solids leave.
	Free []float64

	corner         complex128 // the lower left one of the first
	length, height float64    // of each
	periodic       bool       // in y
	solidRadii     []float64  // of circles with the solids' areas
	workspace      curve.Workspace
}

// New divides a channel or a box into so many layers.
func New(p *model.Problem, count int) *Layers {
	l := &Layers{Free: make([]float64, count), corner: p.Corner, length: p.Box[0], height: p.Box[1] / float64(count), periodic: !p.IsChannel()}
	if p.IsChannel() {
		bottom, top := p.Walls()
		lowest := bottom.Extent(&l.workspace).Lowest
		l.corner, l.height = complex(real(p.Corner), lowest), (top.Extent(&l.workspace).Highest-lowest)/float64(count)
		l.addPolygon(l.Free, append(l.wallPolygon(top), l.wallPolygon(bottom)...), -1) // it runs clockwise round the fluid
	} else {
		for k := range l.Free {
			l.Free[k] = l.length * l.height
		}
	}
	for _, solid := range p.ClosedSolids() {
		measures := l.workspace.Frame(solid.Curve).Measure(solid.Curve)
		l.addPolygon(l.Free, l.polygon(solid.Positions(), measures.Centroid, measures.Area), -1)
		l.solidRadii = append(l.solidRadii, measures.Radius())
	}
	return l
}

// Middle returns the y of the middle of a layer.
func (l *Layers) Middle(layer int) float64 { return imag(l.corner) + (float64(layer)+0.5)*l.height }

// AddArea adds to areas the part of a body, or of its periodic images, that lies in each layer.
func (l *Layers) AddArea(areas []float64, b *bodies.Body) {
	l.addPolygon(areas, l.polygon(b.Outline, b.Centroid, b.Area), 1)
}

// polygon returns a fine polygon for a closed curve, enlarged about the centroid to the curve's own area.
func (l *Layers) polygon(points []complex128, centroid complex128, area float64) []complex128 {
	const fewestCorners = 256
	corners := l.workspace.Resample(curve.Shifted(points, -centroid), max(2*len(points), fewestCorners))
	inscribed := 0.0
	for j, z := range corners {
		inscribed += curve.Cross(z, corners[(j+1)%len(corners)]) / 2
	}
	enlargement := math.Sqrt(area / inscribed)
	for j, z := range corners {
		corners[j] = complex(0, imag(centroid)) + curve.Scale(enlargement, z) // where it lies in x does not matter
	}
	return corners
}

// wallPolygon returns one period of a wall, with both its ends.
func (l *Layers) wallPolygon(wall *model.Solid) []complex128 {
	const fewestCorners = 4096
	fine := wall.Curve
	fine.Points = l.workspace.Resample(fine.Points, max(16*len(fine.Points), fewestCorners))
	corners := fine.Positions()
	return append(corners, corners[0]+complex(wall.Advance, 0))
}

// addPolygon adds sign times an anticlockwise polygon's area in each layer. That is ∮ x dy over the parts of its
// sides in the layer, since the layer's own edges are level and add nothing.
func (l *Layers) addPolygon(areas []float64, corners []complex128, sign float64) {
	for j, from := range corners {
		to, weight := corners[(j+1)%len(corners)], sign*l.height
		if imag(to) < imag(from) {
			from, to, weight = to, from, -weight
		}
		low, high := imag(from-l.corner)/l.height, imag(to-l.corner)/l.height // counted in layers
		for edge := math.Floor(low); edge < high && low < high; edge++ {
			a, b := max(low, edge), min(high, edge+1)
			x := real(from) + real(to-from)*((a-low)+(b-low))/(2*(high-low))
			areas[l.index(int(edge))] += weight * x * (b - a)
		}
	}
}

// index brings the number of a layer into the range that there is: by whole periods, or in a channel to the nearest.
func (l *Layers) index(layer int) int {
	count := len(l.Free)
	if l.periodic {
		return (layer%count + count) % count
	}
	return min(max(layer, 0), count-1)
}
