// Package dissipation finds the relative viscosity of a flow among solids or walls, by comparing the work of its drives
// with that on the same geometry without drops (method.md, "Drives that depend on time").
package dissipation

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/stokes/domain"
)

// Reference holds the flows without drops of which that at any time is a linear combination.
type Reference struct {
	problem *model.Problem
	domain  domain.Domain
	// There is a flow for a unit of each signal of the solids, and of the drive. The one under no signal is for all that is steady.
	ofSolids, ofDrive []unitFlow
}

type unitFlow struct {
	signal model.SignalID
	model.Flow
}

func moves(s model.Solid) bool { return s.Spin != 0 || s.Slide != 0 }

// IsDriven reports whether the fluid would shear without the drops, at the problem's present time.
func IsDriven(p *model.Problem) bool {
	return len(p.Solids) > 0 && p.Drive.Value != 0 || slices.ContainsFunc(p.Solids, moves)
}

// NewReference calls solve for the flow without drops, once for each unit. Meanwhile it gives the problem that unit's drives.
func NewReference(p *model.Problem, d domain.Domain, solve func() (model.Flow, error)) (r *Reference, err error) {
	r = &Reference{problem: p, domain: d}
	drive, solids := p.Drive, p.Solids
	defer func() { p.Drive, p.Solids = drive, solids }()
	// unit returns what a number with a signal is in the flow for a unit of another.
	unit := func(value float64, own, signal model.SignalID) float64 {
		switch {
		case own != signal:
			return 0
		case own != 0:
			return 1
		}
		return value
	}
	add := func(flows []unitFlow, signal model.SignalID) []unitFlow {
		if err == nil && IsDriven(p) {
			flows = append(flows, unitFlow{signal: signal})
			flows[len(flows)-1].Flow, err = solve()
		}
		return flows
	}
	p.Solids = slices.Clone(solids)
	for signal := range model.SignalID(len(p.Signals) + 1) {
		p.Drive.Value = 0
		for k, s := range solids {
			p.Solids[k].SetSpeed(unit(s.Speed(), s.Signal, signal))
		}
		r.ofSolids = add(r.ofSolids, signal)
		for k := range solids {
			p.Solids[k].SetSpeed(0)
		}
		p.Drive.Value = complex(unit(real(drive.Value), drive.Signals[0], signal), unit(imag(drive.Value), drive.Signals[1], signal))
		r.ofDrive = add(r.ofDrive, signal)
	}
	return r, err
}

// work returns the rates at which the given velocities, and a given pressure gradient, work on the fluid.
func (r *Reference) work(flow *model.Flow) (byVelocity, byGradient float64) {
	byGradient = r.domain.GradientWork(*flow)
	for k, solid := range r.problem.Solids {
		byVelocity -= flow.Torques[k]*solid.Spin + real(flow.Forces[k])*solid.Slide
	}
	if r.problem.Drive.Kind != model.PressureGradient {
		return byVelocity + byGradient, 0
	}
	return byVelocity, byGradient
}

// at returns the rates of work without drops at an instant. In a fluid of viscosity μ the drives that
// fix a velocity do μ·moving + cross, and a given pressure gradient does pushing/μ − cross.
func (r *Reference) at(instant model.Instant) (moving, pushing, cross float64) {
	sum := model.Flow{Forces: make([]complex128, len(r.problem.Solids)), Torques: make([]float64, len(r.problem.Solids))}
	add := func(flows []unitFlow) {
		for _, unit := range flows {
			weight := r.problem.Value(unit.signal, 1, instant)
			sum.MeanVelocity += curve.Scale(weight, unit.MeanVelocity)
			sum.PressureGradient += curve.Scale(weight, unit.PressureGradient)
			sum.FlowRate += weight * unit.FlowRate
			cmplxs.AddScaled(sum.Forces, complex(weight, 0), unit.Forces)
			floats.AddScaled(sum.Torques, weight, unit.Torques)
		}
	}
	add(r.ofSolids)
	moving, _ = r.work(&sum)
	add(r.ofDrive)
	byVelocity, byGradient := r.work(&sum)
	if byGradient == 0 || !slices.ContainsFunc(r.problem.Solids, moves) {
		return byVelocity, byGradient, 0
	}
	return moving, max(byGradient+byVelocity-moving, 0), byVelocity - moving
}

// RelativeViscosity returns the μ at which the geometry without drops has the same difference of the two kinds of work as a flow
// at an instant, which the problem has been set to. That difference rises with μ.
func (r *Reference) RelativeViscosity(flow *model.Flow, instant model.Instant) float64 {
	byVelocity, byGradient := r.work(flow)
	moving, pushing, cross := r.at(instant)
	excess := byVelocity - byGradient - 2*cross // μ·moving − pushing/μ
	root := math.Sqrt(excess*excess + 4*moving*pushing)
	switch {
	case pushing == 0 && moving > 0:
		return excess / moving
	case moving > 0 && excess > 0:
		return (excess + root) / (2 * moving)
	case moving > 0:
		return 2 * pushing / (root - excess)
	case excess != 0:
		return -pushing / excess
	}
	return 0
}
