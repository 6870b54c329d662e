package model

// Material is what the drops of one section of a job share, where that is more than a drop itself holds.
type Material struct {
	BodyForce [2]SignalID
	Torque    SignalID // on particles
}

// Signals points to each of the material's signals.
func (m *Material) Signals() []*SignalID {
	return []*SignalID{&m.BodyForce[0], &m.BodyForce[1], &m.Torque}
}

// Material returns a drop's.
func (p *Problem) Material(d *Drop) Material {
	if d.Material == 0 {
		return Material{}
	}
	return p.Materials[d.Material-1]
}
