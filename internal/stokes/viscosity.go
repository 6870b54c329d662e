package stokes

import (
	"context"
	"math"
	"slices"

	"dropflow/internal/curve"
	"dropflow/internal/model"
)

// emptyWork is the rate of work on the same geometry without drops. In a fluid of viscosity μ the drives that
// fix a velocity do μ·moving + cross, and a given pressure gradient does pushing/μ − cross.
type emptyWork struct{ moving, pushing, cross float64 }

func (e *environment) solidsMove() bool {
	return slices.ContainsFunc(e.problem.Solids, func(s model.Solid) bool { return s.Spin != 0 || s.Slide != 0 })
}

// isDriven reports whether the fluid would shear without the drops.
func (e *environment) isDriven() bool {
	return len(e.problem.Solids) > 0 && e.problem.Drive.Value != 0 || e.solidsMove()
}

// work returns the rates at which the given velocities, and a given pressure gradient, work on the fluid.
func (e *environment) work(flow model.Flow) (byVelocity, byGradient float64) {
	p := e.problem
	byGradient = -curve.Dot(flow.PressureGradient, flow.MeanVelocity) * p.Box[0] * p.Box[1]
	if p.IsChannel() {
		byGradient = -real(flow.PressureGradient) * flow.FlowRate * p.Box[0]
	}
	for k, solid := range p.Solids {
		byVelocity -= flow.Torques[k]*solid.Spin + real(flow.Forces[k])*solid.Slide
	}
	if p.Drive.Kind != model.PressureGradient {
		return byVelocity + byGradient, 0
	}
	return byVelocity, byGradient
}

// workWithoutDrops solves on layers that hold only the solids: once, or twice if both kinds of drive work.
func (s *Solver) workWithoutDrops(ctx context.Context, l *layers) (emptyWork, error) {
	q := newEquations(l)
	q.coarse = s.system.coarse
	x, b := make([]complex128, q.size()), make([]complex128, q.size())
	q.rightSide(b)
	if _, err := s.iterate(ctx, q, x, b); err != nil {
		return emptyWork{}, err
	}
	byVelocity, byGradient := s.work(q.loads(x, nil))
	if byGradient == 0 || !s.solidsMove() {
		return emptyWork{moving: byVelocity, pushing: byGradient}, nil
	}
	b[len(b)-1] = 0 // no gradient
	if _, err := s.iterate(ctx, q, x, b); err != nil {
		return emptyWork{}, err
	}
	moving, _ := s.work(q.loads(x, nil))
	return emptyWork{moving, max(byGradient+byVelocity-moving, 0), byVelocity - moving}, nil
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
	e := s.empty
	excess := byVelocity - byGradient - 2*e.cross // μ·moving − pushing/μ
	root := math.Sqrt(excess*excess + 4*e.moving*e.pushing)
	switch {
	case e.pushing == 0 && e.moving > 0:
		return excess / e.moving
	case e.moving > 0 && excess > 0:
		return (excess + root) / (2 * e.moving)
	case e.moving > 0:
		return 2 * e.pushing / (root - excess)
	case excess != 0:
		return -e.pushing / excess
	}
	return 0
}
