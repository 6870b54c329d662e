package stokes

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/numerics/krylov"
)

// unitFlows are the flows without drops of which that at any time is a linear combination (method.md, "Drives that depend on time").
type unitFlows struct {
	drive  [2]model.Flow                 // for a unit of each component of the drive
	solids map[model.SignalID]model.Flow // for a unit of each signal; under 0, for the solids that move steadily
}

// findUnitFlows solves once for each, on equations that hold only the solids.
func (s *Solver) findUnitFlows(ctx context.Context, q *equations) (*unitFlows, error) {
	p, units := s.Problem, &unitFlows{solids: map[model.SignalID]model.Flow{}}
	drive, solids := p.Drive.Value, slices.Clone(p.Solids)
	defer func() {
		p.Drive.Value = drive
		copy(p.Solids, solids)
	}()
	const none = -1
	solve := func(drive complex128, moving model.SignalID) (model.Flow, error) {
		p.Drive.Value = drive
		for k, solid := range solids {
			switch {
			case solid.Signal != moving:
				solid.Spin, solid.Slide = 0, 0
			case moving != 0:
				solid.Spin, solid.Slide = count(!solid.IsWall()), count(solid.IsWall())
			}
			p.Solids[k] = solid
		}
		x, b := make([]complex128, q.size()), make([]complex128, q.size())
		q.rightSide(b)
		_, err := s.iterate(ctx, q, q, x, b, nil, krylov.Goal{Tolerance: q.tolerance()})
		return q.loads(x, nil), err
	}
	var err error
	for i, part := range [...]float64{real(drive), imag(drive)} {
		if err == nil && (part != 0 || p.Drive.Signals[i] != 0) {
			units.drive[i], err = solve([...]complex128{1, 1i}[i], none)
		}
	}
	for _, solid := range solids {
		_, found := units.solids[solid.Signal]
		if err == nil && !found && (solid.Signal != 0 || solid.Spin != 0 || solid.Slide != 0) {
			units.solids[solid.Signal], err = solve(0, solid.Signal)
		}
	}
	return units, err
}

// referenceNow combines the unit flows for the values that the problem has in the solve in hand.
func (s *Solver) referenceNow(units *unitFlows) *referenceDissipation {
	p := s.Problem
	sum := model.Flow{Forces: make([]complex128, len(p.Solids)), Torques: make([]float64, len(p.Solids))}
	add := func(weight float64, unit model.Flow) {
		if unit.Forces == nil {
			return
		}
		sum.MeanVelocity += curve.Scale(weight, unit.MeanVelocity)
		sum.PressureGradient += curve.Scale(weight, unit.PressureGradient)
		sum.FlowRate += weight * unit.FlowRate
		cmplxs.AddScaled(sum.Forces, complex(weight, 0), unit.Forces)
		floats.AddScaled(sum.Torques, weight, unit.Torques)
	}
	for id := range model.SignalID(len(p.Signals) + 1) {
		add(p.Value(id, 1, s.instant), units.solids[id])
	}
	moving, _ := s.work(sum)
	add(real(p.Drive.Value), units.drive[0])
	add(imag(p.Drive.Value), units.drive[1])
	byVelocity, byGradient := s.work(sum)
	if byGradient == 0 || !s.solidsMove() {
		return &referenceDissipation{moving: byVelocity, pushing: byGradient}
	}
	return &referenceDissipation{moving: moving, pushing: max(byGradient+byVelocity-moving, 0), cross: byVelocity - moving}
}
