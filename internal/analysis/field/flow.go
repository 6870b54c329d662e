package field

import (
	"cmp"
	"context"
	"fmt"
	"runtime"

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
	// hasParticles adds their numbers to tables and images.
	hasParticles bool
}

// A pointFlow is the flow at a point. In a solid the velocity is the solid's own, and the rest is 0.
// A particle has no pressure either.
type pointFlow struct {
	velocity              complex128
	pressure, vorticity   float64
	drop, solid, particle int // the one that holds the point, or −1
}

func readFlow(path string, f *snapshotfile.File) (*flow, error) {
	problem, err := f.Problem()
	if err != nil {
		return nil, err
	}
	state, err := f.State(parallel.Single())
	return &flow{path: path, time: f.Time, strain: f.Strain, problem: problem, drops: state.Drops, hasParticles: f.ParticleCount > 0}, err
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
func (f *flow) evaluate(ctx context.Context, at places, use func(first int, samples []pointFlow) error) error {
	points, samples := make([]complex128, min(at.count, batchSize)), make([]pointFlow, min(at.count, batchSize))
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

func (f *flow) describe(z complex128, s *stokes.Sample) pointFlow {
	id, inDrop := s.Inside.Drop()
	number, inParticle := s.Inside.Particle()
	switch {
	case s.InBulk:
		return pointFlow{s.Velocity, s.Pressure, s.Vorticity, -1, -1, -1}
	case inParticle:
		return pointFlow{s.Velocity, 0, s.Vorticity, -1, -1, number}
	case inDrop:
		return pointFlow{s.Velocity, s.Pressure, s.Vorticity, id, -1, -1}
	}
	k, _ := s.Inside.Solid()
	solid := &f.problem.Solids[k]
	return pointFlow{velocity: solid.VelocityAt(f.problem.NearestImage(z - solid.Origin)), drop: -1, solid: k, particle: -1}
}
