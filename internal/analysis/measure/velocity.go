package measure

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/stat"
)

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
