package field

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"

	"dropflow/internal/output/snapshotfile"
)

// A Sample is the flow at a point. What a solid or a particle does not have is NaN.
type Sample struct {
	Velocity            complex128
	Pressure, Vorticity float64
	InBulk              bool
}

// Samples returns the flow of a snapshot at the points. Threads may be 0 for all cores.
func Samples(ctx context.Context, path string, points []complex128, threads int) ([]Sample, error) {
	file, err := snapshotfile.Open(path)
	if err != nil {
		return nil, err
	}
	f, err := readFlow(path, file)
	if err = cmp.Or(err, file.Close()); err != nil {
		return nil, err
	}
	if err = f.solve(ctx, threads); err != nil {
		return nil, err
	}
	samples := make([]Sample, 0, len(points))
	err = f.evaluate(ctx, listed(points), func(_ int, found []pointFlow) error {
		for _, at := range found {
			sample := Sample{at.velocity, at.pressure, at.vorticity, max(at.drop, at.solid, at.particle) < 0}
			if at.solid >= 0 {
				sample = Sample{Velocity: cmplx.NaN(), Pressure: math.NaN(), Vorticity: math.NaN()}
			} else if at.particle >= 0 {
				sample.Pressure = math.NaN()
			}
			samples = append(samples, sample)
		}
		return nil
	})
	return samples, err
}

// Velocity returns a function that gives only the velocities of [Samples].
func Velocity(ctx context.Context, threads int) func(path string, points []complex128) ([]complex128, error) {
	return func(path string, points []complex128) ([]complex128, error) {
		samples, err := Samples(ctx, path, points, threads)
		velocities := make([]complex128, len(samples))
		for i, sample := range samples {
			velocities[i] = sample.Velocity
		}
		return velocities, err
	}
}
