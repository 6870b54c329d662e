package stokes

import (
	"context"
	"math"
	"slices"

	"dropflow/internal/model"
	"dropflow/internal/numerics/krylov"
	"dropflow/internal/stokes/layers"
)

// referenceDissipation is the rate of work on the same geometry without drops. In a fluid of viscosity μ the drives that
// fix a velocity do μ·moving + cross, and a given pressure gradient does pushing/μ − cross.
type referenceDissipation struct {
	moving, pushing, cross float64
	units                  *unitFlows // in place of those, if the drives depend on time
}

func (s *Solver) solidsMove() bool {
	return slices.ContainsFunc(s.Problem.Solids, func(s model.Solid) bool { return s.Spin != 0 || s.Slide != 0 })
}

// isDriven reports whether the fluid would shear without the drops.
func (s *Solver) isDriven() bool {
	return len(s.Problem.Solids) > 0 && s.Problem.Drive.Value != 0 || s.solidsMove()
}

// work returns the rates at which the given velocities, and a given pressure gradient, work on the fluid.
func (s *Solver) work(flow model.Flow) (byVelocity, byGradient float64) {
	p := s.Problem
	byGradient = s.domain.GradientWork(flow)
	for k, solid := range p.Solids {
		byVelocity -= flow.Torques[k]*solid.Spin + real(flow.Forces[k])*solid.Slide
	}
	if p.Drive.Kind != model.PressureGradient {
		return byVelocity + byGradient, 0
	}
	return byVelocity, byGradient
}

// findReference solves on layers that hold only the solids: once, or twice if both kinds of drive work.
func (s *Solver) findReference(ctx context.Context, l *layers.Potentials) (*referenceDissipation, error) {
	q := newEquations(l, s.mesh)
	q.coarse = s.system.coarse
	between, _ := q.Films()
	if _, err := q.tighten(between); err != nil {
		return nil, err
	}
	q.fixedFilms.Build(q.Panels, between)
	if len(s.Problem.Signals) > 0 {
		units, err := s.findUnitFlows(ctx, q)
		if err != nil {
			return nil, err
		}
		return &referenceDissipation{units: units}, nil
	}
	x, b := make([]complex128, q.size()), make([]complex128, q.size())
	q.rightSide(b)
	if _, err := s.iterate(ctx, q, q, x, b, nil, krylov.Goal{Tolerance: q.tolerance()}); err != nil {
		return nil, err
	}
	byVelocity, byGradient := s.work(q.loads(x, nil))
	if byGradient == 0 || !s.solidsMove() {
		return &referenceDissipation{moving: byVelocity, pushing: byGradient}, nil
	}
	b[len(b)-1] = 0 // no gradient
	if _, err := s.iterate(ctx, q, q, x, b, nil, krylov.Goal{Tolerance: q.tolerance()}); err != nil {
		return nil, err
	}
	moving, _ := s.work(q.loads(x, nil))
	return &referenceDissipation{moving: moving, pushing: max(byGradient+byVelocity-moving, 0), cross: byVelocity - moving}, nil
}

// relativeViscosity returns the μ at which the geometry without drops has the same difference of the two
// kinds of work, which rises with μ. It is 0 if nothing shears the fluid without the drops.
func (s *Solver) relativeViscosity(flow model.Flow) float64 {
	if !s.isDriven() {
		return 0
	}
	if s.dropCount == 0 {
		return 1
	}
	byVelocity, byGradient := s.work(flow)
	ref := s.reference
	if ref.units != nil {
		ref = s.referenceNow(ref.units)
	}
	excess := byVelocity - byGradient - 2*ref.cross // μ·moving − pushing/μ
	root := math.Sqrt(excess*excess + 4*ref.moving*ref.pushing)
	switch {
	case ref.pushing == 0 && ref.moving > 0:
		return excess / ref.moving
	case ref.moving > 0 && excess > 0:
		return (excess + root) / (2 * ref.moving)
	case ref.moving > 0:
		return 2 * ref.pushing / (root - excess)
	case excess != 0:
		return -ref.pushing / excess
	}
	return 0
}
