package measure

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

// Layers are equal slices of one period. In a channel they go from the bottom wall's lowest point to the top wall's highest.
type Layers struct {
	free           []float64  // the area in each that walls and solids leave
	corner         complex128 // the lower left one of the first
	length, height float64    // of each
	periodic       bool       // in y
	solidRadii     []float64  // of circles with the solids' areas
	workspace      curve.Workspace
}

// Middle returns the y of the middle of a layer.
func (l *Layers) Middle(layer int) float64 { return imag(l.corner) + (float64(layer)+0.5)*l.height }

// AreaFractions returns the share of each layer's free area that all bodies and their periodic images take, and then those of each group.
func (l *Layers) AreaFractions(all []Body, groups int) [][]float64 {
	areas := make([][]float64, 1+groups) // the first has those of no group, until the others are added to it
	for group := range areas {
		areas[group] = make([]float64, len(l.free))
	}
	for _, b := range all {
		l.addPolygon(areas[min(b.Group, groups)], l.polygon(b.Outline, b.Centroid, b.Area), 1)
	}
	for group := range areas {
		floats.Div(areas[group], l.free)
		if group > 0 {
			floats.Add(areas[0], areas[group])
		}
	}
	return areas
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
	count := len(l.free)
	if l.periodic {
		return (layer%count + count) % count
	}
	return min(max(layer, 0), count-1)
}

const (
	// pointsPerRadius sets the spacing of the samples, from the bodies' mean radius.
	pointsPerRadius = 6
	// The least samples each way, and about the most in all.
	fewestAcross, mostSamples = 64, 1 << 21
)

// Velocities returns the mean of u over the free area of each layer of a snapshot.
// The rule is Gauss's of two points in y, on slices of a layer, and the trapezoidal one in x.
func (l *Layers) Velocities(path string, all []Body, flow Flow) ([]float64, error) {
	spacing := l.spacing(all)
	slices := int(math.Ceil(l.height / (2 * spacing))) // in a layer
	rows := 2 * slices * len(l.free)
	columns := max(min(int(math.Ceil(l.length/spacing)), mostSamples/rows), fewestAcross)
	dx, dy := l.length/float64(columns), l.height/float64(2*slices)

	points := make([]complex128, 0, rows*columns)
	for row := range rows {
		y := (float64(row/2*2+1) + float64(row%2*2-1)/math.Sqrt(3)) * dy
		_, stagger := math.Modf(float64(row) * math.Phi) // so that the rows' errors do not add up
		for column := range columns {
			points = append(points, l.corner+complex((float64(column)+stagger)*dx, y))
		}
	}
	samples, err := flow(path, points)
	if err != nil {
		return nil, err
	}
	means := make([]float64, len(l.free))
	for i, sample := range samples {
		if u := sample.Velocity; !cmplx.IsNaN(u) {
			layer := i / (2 * slices * columns)
			means[layer] += real(u) * dx * dy / l.free[layer]
		}
	}
	return means, nil
}

// spacing returns the distance between samples that resolves the flow round the bodies and the solids.
func (l *Layers) spacing(all []Body) float64 {
	across := l.height * float64(len(l.free))
	spacing := across / fewestAcross
	radii := make([]float64, len(all))
	for k := range all {
		radii[k] = all[k].Radius()
	}
	for _, radii := range [][]float64{radii, l.solidRadii} {
		if len(radii) > 0 {
			spacing = min(spacing, stat.Mean(radii, nil)/pointsPerRadius)
		}
	}
	return max(spacing, math.Sqrt(across*l.length/mostSamples), across*fewestAcross/mostSamples)
}
