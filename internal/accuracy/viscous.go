package accuracy

// A very viscous drop bears nearly all of the force on its surface inside, so that force is far larger than the velocity that it
// drives, and so are its errors (method.md, "Very viscous drops"). These are all the rules that follow from that.

// veryViscous is the ratio of such a drop's force to its velocity beyond which more digits are lost than the tolerance has to spare.
// It is also the least λ at which that can happen.
const veryViscous = Spare

// IsVeryViscous reports whether a drop of some viscosity ratio may creep.
func IsVeryViscous(lambda float64) bool { return lambda > veryViscous }

// Creeps reports whether a drop's deformation must be solved for by itself. speed is its last speed, and driven is
// its largest force times its radius: the speed that this force would give the bulk fluid.
func Creeps(lambda, speed, driven float64) bool {
	return IsVeryViscous(lambda) && driven > veryViscous*speed
}

// HidesRigidMotion reports whether the solver's error in a force would swamp the drop's rigid motion, where the force of a small displacement is
// so many times the velocity that it drives. That motion is then stepped explicitly. Below a ratio of 1,000 this would
// cost more than it gains, since contact and surfactant do resist the motion.
func (t Targets) HidesRigidMotion(ratio float64) bool { return ratio >= max(1e-4/t.solve, 1000) }

// VelocityShare returns the part of a mesh's allowed error that a drop's velocity may show. That of a very viscous one is smoother
// than the stress in its films.
func VelocityShare(lambda float64) float64 {
	if IsVeryViscous(lambda) {
		return 1. / 3
	}
	return 1
}

// MostSensitivity returns the most by which the stress may tighten the tolerance of a drop's step, before the solver's noise sets the step.
// A viscous drop's stress feels its errors 1 + λ times as much, and its shape feels that noise less. But the shape of one that creeps is noisy instead.
func MostSensitivity(lambda float64) float64 {
	const ordinary, viscous, unfelt = 20, 60, 1e4
	return min(ordinary*max((1+lambda)/3, 1), viscous, unfelt/(1+lambda))
}
