package integrator

import (
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

const (
	// tensionWeight turns the estimate of the stress's relative error into an error of a step that matters as much.
	tensionWeight = 2
	// The stress tightens the tolerance of a step by mostSensitive at most, since the solver's noise would otherwise set the step.
	// A viscous drop's stress feels its errors 1 + λ times as much, and its shape feels that noise less, so it gets up to mostViscous.
	mostSensitive, mostViscous = 20, 60
	// At the viscosity ratio unfelt a drop bears its tension inside, and its shape is noisy instead. The most falls to 1 there.
	unfelt = 1e4
	// The errors of about mostAlike steps have one sign. A soft drop's stress therefore feels them far less than c says.
	mostAlike = 5
)

// sensitivity is how much a small change of a drop's shape changes the stress, relative to its size (time-stepping.md,
// "Step and order"). At a small Ca, a shape that is right to the tolerance is not enough. It is zero for a particle.
type sensitivity struct {
	tension float64 // per length, for a change that elongates the drop
	most    float64 // the largest ratio of the error in the stress to that in the shape
}

// newSensitivity takes the body's speed. An elongation δ adds a stress δ/(Ca R²). The steps' errors add up until tension takes
// them back, in a time (1 + λ) Ca R, or until the flow has turned the drop. Each step takes about 1/c.
func newSensitivity(p *prediction, speed float64) sensitivity {
	if p.start.IsParticle() {
		return sensitivity{}
	}
	viscosity, capillary := 1+p.start.ViscosityRatio, p.problem.Surface(p.start).Capillary
	return sensitivity{
		tension: tensionWeight * p.c / (1/viscosity + 2*capillary*speed) / speed,
		most:    min(mostSensitive*max(viscosity/3, 1), mostViscous, unfelt/viscosity, mostAlike*viscosity/(capillary*speed)),
	}
}

// speedScale returns the speed that a solved body's errors are relative to. One at rest has the solver's error in its capillary speed.
func speedScale(p *prediction, solved *model.Drop, ambient model.Matrix) float64 {
	sheared := p.radius * (curve.Abs(ambient.Apply(1)) + curve.Abs(ambient.Apply(1i)))
	return max(curve.Largest(solved.Velocity), sheared, p.problem.Numerics.Tolerance/p.problem.Capillary)
}

// ratio returns the error in the stress over that in the shape, for moves of the points whose RMS is the given part of the radius.
// The elongation is ∮κ δ t² ds/2π, with the tangent t as a complex number.
func (s sensitivity) ratio(f curve.Frame, moves []complex128, size float64) float64 {
	if s.tension == 0 || size == 0 {
		return 0
	}
	var elongation complex128
	for j, t := range f.Tangent {
		elongation += curve.Scale(f.Curvature[j]*curve.Dot(moves[j], curve.Normal(t))*f.Speed[j], t*t)
	}
	return min(s.tension*curve.Abs(elongation)/float64(len(moves))/size, s.most)
}
