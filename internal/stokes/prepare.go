package stokes

import (
	"context"

	"dropflow/ewald"
	"dropflow/internal/teamwork"
)

// prepare does what a run needs once, on the solids alone: it builds the coarse space, and finds the
// work that drives the flow without drops.
func (s *Solver) prepare(ctx context.Context) error {
	if len(s.problem.Solids) == 0 {
		return nil
	}
	clock, before := teamwork.NewStopwatch(s.Comm), s.times
	defer func() { s.times, s.times.Preconditioner = before, before.Preconditioner+clock.Lap() }()
	pieces := make([]piece, len(s.pieces))
	for k, p := range s.pieces {
		pieces[k] = piece{span: p.span, cuts: []float64{0, 1}}
	}
	if s.problem.Numerics.Adapts() {
		s.refine(pieces, nil)
	}
	panels := s.fixedPanels(pieces)
	nodes := float64(order * len(panels))
	teamwork.SumEach(s.Comm, &nodes)
	config := sumConfig(s.problem, int(nodes), s.layout.length)
	config.Window = ewald.KaiserBessel

	rough, err := s.emptyLayers(panels, config, roughTolerance)
	if err != nil {
		return err
	}
	if err := s.agreeOnFault(ctx, rough.fixed.firstCrossing()); err != nil {
		return err
	}
	if s.system.coarse, err = newCoarseSpace(ctx, rough); err != nil {
		return err
	}
	if s.dropCount > 0 && s.isDriven() {
		exact, err := s.emptyLayers(panels, config, config.Tolerance)
		if err != nil {
			return err
		}
		if s.empty, err = s.workWithoutDrops(ctx, exact); err != nil {
			return err
		}
	}
	return nil
}

// emptyLayers returns the layers of the solids alone.
func (e *environment) emptyLayers(panels []panel, config ewald.Config, tolerance float64) (*layers, error) {
	l := newLayers(e, tolerance)
	l.hasSingle, l.hasDouble, config.Tolerance = true, true, tolerance
	if err := l.replan(config); err != nil {
		return nil, err
	}
	l.setFixed(panels)
	l.setPoints()
	return l, nil
}
