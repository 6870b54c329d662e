package stokes

import (
	"context"

	"dropflow/ewald"
	"dropflow/internal/model"
	"dropflow/internal/ranks/collectives"
	"dropflow/internal/stokes/coarse"
	"dropflow/internal/stokes/dissipation"
	"dropflow/internal/stokes/layers"
	"dropflow/internal/stokes/solids"
)

// prepare does what a run needs once, on the solids alone, unless it has been done: it builds the
// preconditioner, and finds the reference dissipation.
func (s *Solver) prepare(ctx context.Context) error {
	needsReference := s.reference == nil && s.dropCount > 0 && dissipation.IsDriven(s.Problem)
	if len(s.Problem.Solids) == 0 || s.prepared && !needsReference {
		return nil
	}
	clock, before := collectives.NewStopwatch(s.Comm), s.Times
	defer func() { s.Times, s.Times.Preconditioner = before, before.Preconditioner+clock.Lap() }()
	if !s.prepared {
		bases := make([]int, len(s.owned))
		for k, p := range s.owned {
			bases[k] = p.Base
		}
		space, err := coarse.New(ctx, &s.Env, s.mesh, bases, s.owner)
		if err != nil {
			return err
		}
		s.system.coarse, s.prepared = space, true
	}
	if !needsReference {
		return nil
	}
	q, err := s.solidsAlone(ctx)
	if err != nil {
		return err
	}
	s.reference, err = dissipation.NewReference(s.Problem, s.domain, func() (flow model.Flow, err error) {
		x := make([]complex128, q.size())
		_, err = s.solveEquations(ctx, q, x, q.rightSide(nil))
		q.setLoads(&flow, x, nil)
		return flow, err
	})
	return err
}

// solidsAlone returns the equations of the solids, on the panels that they need without drops.
func (s *Solver) solidsAlone(ctx context.Context) (*equations, error) {
	owned := make([]solids.Refinement, len(s.owned))
	for k, p := range s.owned {
		owned[k] = solids.Unrefined(p.Base)
	}
	if s.Problem.Numerics.Adapts() {
		s.mesh.Refine(&s.Env, &s.nearby, owned, nil, solids.Check{})
	}
	panels := s.mesh.Panels(s.Comm, owned, s.owns)
	nodes := float64(order * len(panels))
	collectives.SumEach(s.Comm, &nodes)
	config := layers.SumConfig(s.Problem, int(nodes), s.mesh.Length)
	config.Window = ewald.KaiserBessel

	l := layers.New(&s.Env, s.domain, config.Tolerance)
	l.HasSingle, l.HasDouble = true, true
	if err := l.Replan(config); err != nil {
		return nil, err
	}
	l.SetFixed(panels)
	l.SetPoints()
	if err := s.AgreeOnFault(ctx, l.FixedCrossing()); err != nil {
		return nil, err
	}
	q := newEquations(l, s.mesh)
	q.coarse = s.system.coarse
	between, _ := q.Films()
	_, err := q.tighten(largestAmplification(between))
	q.invert(between, nil)
	return q, err
}
