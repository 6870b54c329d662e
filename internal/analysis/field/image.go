package field

import (
	"cmp"
	"context"
	"io"
	"math"
	"os"
	"path/filepath"

	"dropflow/internal/analysis/measure"
	"dropflow/internal/output/folder"
	"dropflow/internal/output/hdf5"
	"dropflow/internal/output/naming"
)

// saveImages renews a run's index after each image, so that an unfinished series opens too.
func (t *Task) saveImages(ctx context.Context) error {
	var index []naming.Entry
	return t.eachFlow(ctx, func(f *flow) error {
		path := t.imagePath(f.step)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			return err
		}
		if err := f.saveImage(ctx, path, newGrid(t.request.Grid, t.request.View, f.problem)); err != nil || !t.ofRun {
			return err
		}
		index = append(index, naming.Entry{Name: filepath.Base(path), Time: f.time})
		return folder.Replace(stemOf(t.request.Output)+indexExtension, naming.IndexText("", index))
	})
}

// saveImage writes VTKHDF ImageData with two equal layers in z, since ParaView 5.11 crashes on one.
func (f *flow) saveImage(ctx context.Context, path string, g grid) error {
	var file hdf5.Writer
	aside, written := folder.Aside(path), map[string]int{}
	file.Begin(aside, f.imageLayout(g))
	err := f.evaluate(ctx, g.batches, func(_ []complex128, samples []measure.Sample) error {
		for _, array := range f.pointData(g, samples) {
			file.Put(array.Path, array.Size()/2+written[array.Path], array.Values)
			written[array.Path] = file.Put(array.Path, written[array.Path], array.Values)
		}
		return nil
	})
	// Finish removes the file if its trailer fails.
	if err = cmp.Or(file.Finish(func(*io.SectionReader) ([]byte, error) { return nil, err }), err); err != nil {
		return err
	}
	return folder.Place(aside, path)
}

// imageLayout puts the upper layer at z = 0, so that the drops of the run show in front of it.
func (f *flow) imageLayout(g grid) hdf5.Contents {
	dx, dy := g.spacing(0), g.spacing(1)
	dz := min(dx, dy)
	return hdf5.Contents{Datasets: f.pointData(g, nil), Attributes: []hdf5.Array{
		{Path: "/time", Values: f.time},
		{Path: "/VTKHDF/Version", Values: [2]int{1, 0}},
		{Path: "/VTKHDF/Type", Values: "ImageData"},
		{Path: "/VTKHDF/WholeExtent", Values: [6]int{0, g.nodes[0] - 1, 0, g.nodes[1] - 1, 0, 1}},
		{Path: "/VTKHDF/Origin", Values: [3]float64{g.lo[0], g.lo[1], -dz}},
		{Path: "/VTKHDF/Spacing", Values: [3]float64{dx, dy, dz}},
		{Path: "/VTKHDF/Direction", Values: [9]float64{1, 0, 0, 0, 1, 0, 0, 0, 1}},
	}}
}

// pointData returns the samples as arrays, with the shapes that they have in the whole image. What has no meaning is 0.
func (f *flow) pointData(g grid, samples []measure.Sample) []hdf5.Array {
	n := len(samples)
	velocity, pressure, vorticity := make([][3]float64, n), make([]float64, n), make([]float64, n)
	for i, s := range samples {
		velocity[i], pressure[i], vorticity[i] = [3]float64{real(s.Velocity), imag(s.Velocity)}, zeroForNaN(s.Pressure), zeroForNaN(s.Vorticity)
	}
	array := func(name string, values any, components ...int) hdf5.Array {
		return hdf5.Array{Path: "/VTKHDF/PointData/" + name, Shape: append([]int{2, g.nodes[1], g.nodes[0]}, components...), Values: values}
	}
	arrays := []hdf5.Array{array("velocity", velocity, 3), array("pressure", pressure), array("vorticity", vorticity)}
	for _, kind := range f.kinds {
		numbers := make([]int32, n)
		for i, s := range samples {
			numbers[i] = int32(s.Inside.NumberAmong(kind))
		}
		arrays = append(arrays, array(kind.String(), numbers))
	}
	return arrays
}

func zeroForNaN(value float64) float64 {
	if math.IsNaN(value) {
		return 0
	}
	return value
}
