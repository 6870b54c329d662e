package motion

import (
	"gonum.org/v1/gonum/floats"

	"dropflow/internal/accuracy"
	"dropflow/internal/geometry/curve"
)

// rigidModes is the normal velocities of a drop's rigid motions, orthonormal over its points. It is empty
// for a drop whose whole motion is implicit.
type rigidModes [][]float64

// separateRigid returns the modes that are stepped explicitly, and the weight of the equation for δ. On a drop so viscous, with a tension
// so strong, that the solver's error hides its rigid motion, that motion is explicit, and the equation for the rest is scaled like the force.
func (p *predictedDrop) separateRigid() (modes rigidModes, weight float64) {
	weight = min(p.start.ViscosityRatio, 1/(p.problem.Surface(p.start).Capillary*p.C*p.radius))
	if !accuracy.Of(p.problem).HidesRigidMotion(weight) {
		return nil, 1
	}
	n := len(p.start.Points)
	turning := make([]complex128, n)
	for j, z := range p.predicted.Points {
		turning[j] = complex(0, 1/p.radius) * z
	}
	still := make([]complex128, n)
	motions := [][]complex128{curve.Shifted(still, 1), curve.Shifted(still, 1i), turning}
	if weight == p.start.ViscosityRatio {
		// Tension rounds the drop within the step. To turn so nearly round a shape is to elongate it another way, which tension does resist.
		motions = motions[:2]
	}
	for _, motion := range motions {
		mode := p.frame.NormalPart(motion)
		modes.takeOut(mode)
		// A circle's turning moves no normal.
		if size := floats.Norm(mode, 2); size > 1e-8 {
			modes = append(modes, curve.Scaled(1/size, mode))
		}
	}
	return modes, weight
}

// part returns the projection of a normal velocity on the modes.
func (modes rigidModes) part(normal []float64) []float64 {
	part := make([]float64, len(normal))
	for _, mode := range modes {
		floats.AddScaled(part, floats.Dot(mode, normal), mode)
	}
	return part
}

// takeOut subtracts that projection.
func (modes rigidModes) takeOut(normal []float64) {
	for _, mode := range modes {
		floats.AddScaled(normal, -floats.Dot(mode, normal), mode)
	}
}
