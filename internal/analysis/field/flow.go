package field

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"math/cmplx"
	"runtime"
	"slices"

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
	step    int
	strain  float64
	problem *model.Problem
	drops   []model.Drop
	field   *stokes.Field
	// kinds are those of which tables and images give the body that holds each point.
	kinds []measure.Kind
}

func readFlow(f *snapshotfile.File) (*flow, error) {
	problem, err := f.Problem()
	if err != nil {
		return nil, err
	}
	state, err := f.State(parallel.Single())
	return &flow{path: f.Path, time: f.Time, step: f.Step, strain: f.Strain, problem: problem, drops: state.Drops, kinds: measure.KindsIn(f)}, err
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

// evaluate hands use each batch of points, with the samples there.
func (f *flow) evaluate(ctx context.Context, batches iter.Seq[[]complex128], use func([]complex128, []measure.Sample) error) error {
	for points := range batches {
		found, err := f.field.At(points)
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return fmt.Errorf("%s: %w", f.path, err)
		}
		samples := make([]measure.Sample, len(points))
		for i := range found {
			samples[i] = f.describe(points[i], &found[i])
		}
		if err := use(points, samples); err != nil {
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
		f, err := snapshotfile.Read(path, readFlow)
		if err != nil {
			return nil, err
		}
		if err = f.solve(ctx, threads); err != nil {
			return nil, err
		}
		samples := make([]measure.Sample, 0, len(points))
		err = f.evaluate(ctx, slices.Chunk(points, batchSize), func(_ []complex128, found []measure.Sample) error {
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
