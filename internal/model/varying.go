package model

import "slices"

// Value returns the value of a signal at an instant, or the constant if id is 0.
func (p *Problem) Value(id SignalID, constant float64, at Instant) float64 {
	if id == 0 {
		return constant
	}
	return p.Signals[id-1].At(at)
}

// vectorValue is Value for the two components of a vector.
func (p *Problem) vectorValue(ids [2]SignalID, constant complex128, at Instant) complex128 {
	return complex(p.Value(ids[0], real(constant), at), p.Value(ids[1], imag(constant), at))
}

// DropsAt returns the drops with the body forces and torques that they have at an instant.
func (p *Problem) DropsAt(drops []Drop, at Instant) []Drop {
	if len(p.Signals) == 0 {
		return drops
	}
	drops = slices.Clone(drops)
	for k := range drops {
		d := &drops[k]
		d.BodyForce = p.vectorValue(p.Material(d).BodyForce, d.BodyForce, at)
		d.Particle.Torque = p.Value(p.Material(d).Torque, d.Particle.Torque, at)
	}
	return drops
}
