package field

import (
	"cmp"
	"context"
	"fmt"
	"math/cmplx"
	"runtime"

	"dropflow/internal/analysis/measure"
	"dropflow/internal/evolve/mesh"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/output/snapshotfile"
	"dropflow/internal/stokes"
	"dropflow/parallel"
)

// batchSize is the most points that are evaluated at once, which bounds the memory.
const batchSize = 1 << 19

// A flow is a snapshot whose integral equation has been solved again.
type flow struct {
	path    string
	time    float64
	strain  float64
	problem *model.Problem
	drops   []model.Drop
	field   *stokes.Field
	// kinds are those of which tables and images give the body that holds each point.
	kinds []measure.Kind
}

func readFlow(path string, f *snapshotfile.File) (*flow, error) {
	problem, err := f.Problem()
	if err != nil {
		return nil, err
	}
	state, err := f.State(parallel.Single())
	return &flow{path: path, time: f.Time, strain: f.Strain, problem: problem, drops: state.Drops, kinds: measure.KindsIn(f)}, err
}

func (f *flow) solve(ctx context.Context, threads int) (err error) {
	team := parallel.NewTeam(cmp.Or(threads, runtime.GOMAXPROCS(0)))
	curve.NewTeam(team).Each(len(f.drops), func(w *curve.Workspace, k int) { f.drops[k] = mesh.WithPanels(w, f.problem, f.drops[k]) })
	f.field, err = stokes.NewField(ctx, f.problem, team, model.Configuration{Time: f.time, Strain: f.strain, Drops: f.drops})
	if err != nil {
		return fmt.Errorf("%s: %w", f.path, err)
	}
	return nil
}

// evaluate hands the samples at the points to use, a batch at a time. It is told the index of each batch's first.
func (f *flow) evaluate(ctx context.Context, at places, use func(first int, samples []measure.Sample) error) error {
	points, samples := make([]complex128, min(at.count, batchSize)), make([]measure.Sample, min(at.count, batchSize))
	for first := 0; first < at.count; first += batchSize {
		n := min(at.count-first, batchSize)
		for i := range n {
			points[i] = at.point(first + i)
		}
		found, err := f.field.At(points[:n])
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return fmt.Errorf("%s: %w", f.path, err)
		}
		for i := range found {
			samples[i] = f.describe(points[i], &found[i])
		}
		if err := use(first, samples[:n]); err != nil {
			return err
		}
	}
	return nil
}

func (f *flow) describe(z complex128, s *stokes.Sample) measure.Sample {
	sample := measure.Sample{Velocity: s.Velocity, Pressure: s.Pressure, Vorticity: s.Vorticity}
	if !s.InBulk {
		sample.Inside = measure.IDOf(s.Inside)
	}
	if k := sample.Inside.NumberAmong(measure.Solid); k >= 0 {
		solid := &f.problem.Solids[k]
		sample.Velocity = solid.VelocityAt(f.problem.NearestImage(z - solid.Origin))
	}
	return sample.Defined()
}

// Flow returns what samples any snapshot on so many threads, or on all cores for 0.
func Flow(ctx context.Context, threads int) measure.Flow {
	return func(path string, points []complex128) ([]measure.Sample, error) {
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
		samples := make([]measure.Sample, 0, len(points))
		err = f.evaluate(ctx, listed(points), func(_ int, found []measure.Sample) error {
			for _, sample := range found {
				if sample.Inside.Kind == measure.Solid {
					sample.Velocity = cmplx.NaN()
				}
				samples = append(samples, sample)
			}
			return nil
		})
		return samples, err
	}
}
