package integrator

import (
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

// A particle is stepped by its pose: two numbers, of which the first is its centroid and the second, which is real, its angle.

// poseRate returns the rate of a solved particle's pose.
func poseRate(d *model.Drop) []complex128 {
	return []complex128{d.Particle.Translation, complex(d.Particle.Spin, 0)}
}

// posed returns a particle whose pose has changed as given.
func posed(d model.Drop, change []complex128) model.Drop {
	d.Place(d.Origin+change[0], d.Particle.Angle+real(change[1]))
	return d
}

// displacements returns how far a small change of pose moves the material at each of a particle's points.
func displacements(d *model.Drop, change []complex128) []complex128 {
	moves := make([]complex128, len(d.Points))
	for j, arm := range d.Points {
		moves[j] = change[0] + complex(0, real(change[1]))*arm
	}
	return moves
}

// poseSize returns the RMS of those displacements, on a particle with frame f, and the point that moves most.
// Motion along the surface counts too, or a disc's angle would have no say in the step.
func poseSize(d *model.Drop, f curve.Frame, change []complex128) (rms float64, where int) {
	moves := displacements(d, change)
	return sizesOf(f, func(j int) float64 { return curve.Abs(moves[j]) })
}
