package motion

import (
	"dropflow/internal/accuracy"
	"dropflow/internal/geometry/curve"
)

const (
	// tensionWeight turns the estimate of the stress's relative error into an error of a step that matters as much.
	tensionWeight = 2
	// The errors of about mostAlike steps have one sign. A soft drop's stress therefore feels them far less than c says.
	mostAlike = 5
)

// sensitivity returns the relative error in the stress over that in the shape, for an error that is proportional to some moves of the points,
// on a drop of the given speed (time-stepping.md, "Step and order"). At a small Ca, a shape that is right to the tolerance is not enough.
//
// An elongation δ = ∮κ δ t² ds/2π, with the tangent t as a complex number, adds a stress δ/(Ca R²). The steps' errors add up
// until tension takes them back, in a time (1 + λ) Ca R, or until the flow has turned the drop. Each step takes about 1/c.
func (p *predictedDrop) sensitivity(moves []complex128, speed float64) float64 {
	f, size := p.frame, p.shapeSize(moves).Value
	if size == 0 {
		return 0
	}
	var elongation complex128
	for j, t := range f.Tangent {
		elongation += curve.Scale(f.Curvature[j]*curve.Dot(moves[j], curve.Normal(t))*f.Speed[j], t*t)
	}
	viscosity, capillary := 1+p.start.ViscosityRatio, p.problem.Surface(p.start).Capillary
	perLength := tensionWeight * p.C / (1/viscosity + 2*capillary*speed) / speed
	return min(perLength*curve.Abs(elongation)/float64(len(moves))/size, accuracy.MostSensitivity(p.start.ViscosityRatio), mostAlike*viscosity/(capillary*speed))
}
