package stokes

import (
	"context"

	"dropflow/ewald"
	"dropflow/internal/ranks/collectives"
	"dropflow/internal/stokes/boundary"
	"dropflow/internal/stokes/coarse"
	"dropflow/internal/stokes/layers"
	"dropflow/internal/stokes/solids"
)

// prepare does what a run needs once, on the solids alone, unless it has been done: it builds the coarse
// space, and finds the reference dissipation.
func (s *Solver) prepare(ctx context.Context) error {
	needsReference := s.reference == nil && s.dropCount > 0 && s.isDriven()
	if len(s.Problem.Solids) == 0 || s.prepared && !needsReference {
		return nil
	}
	clock, before := collectives.NewStopwatch(s.Comm), s.Times
	defer func() { s.Times, s.Times.Preconditioner = before, before.Preconditioner+clock.Lap() }()
	owned := make([]solids.Refinement, len(s.owned))
	for k, p := range s.owned {
		owned[k] = solids.Unrefined(p.Base)
	}
	if s.Problem.Numerics.Adapts() {
		s.mesh.Refine(&s.Env, &s.nearby, owned, nil)
	}
	panels := s.mesh.Panels(s.Comm, owned, s.owns)
	nodes := float64(order * len(panels))
	collectives.SumEach(s.Comm, &nodes)
	config := layers.SumConfig(s.Problem, int(nodes), s.mesh.Length)
	config.Window = ewald.KaiserBessel

	if !s.prepared {
		low, err := s.solidLayers(panels, config, layers.LowTolerance)
		if err != nil {
			return err
		}
		if err := s.AgreeOnFault(ctx, low.FixedCrossing()); err != nil {
			return err
		}
		if s.system.coarse, err = coarse.New(ctx, low, s.mesh); err != nil {
			return err
		}
		s.prepared = true
	}
	if !needsReference {
		return nil
	}
	exact, err := s.solidLayers(panels, config, config.Tolerance)
	if err == nil {
		s.reference, err = s.findReference(ctx, exact)
	}
	return err
}

// solidLayers returns the layers of the solids alone.
func (s *Solver) solidLayers(panels []boundary.Panel, config ewald.Config, tolerance float64) (*layers.Potentials, error) {
	l := layers.New(&s.Env, s.domain, tolerance)
	l.HasSingle, l.HasDouble, config.Tolerance = true, true, tolerance
	if err := l.Replan(config); err != nil {
		return nil, err
	}
	l.SetFixed(panels)
	l.SetPoints()
	return l, nil
}
