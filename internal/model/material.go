package model

import (
	"slices"

	"dropflow/internal/model/surface"
)

// Material is what the drops of one section of a job share, where that is more than a drop itself holds.
type Material struct {
	BodyForce        [2]SignalID
	Torque           SignalID // on particles
	Tension          float64  // multiplies σ
	SurfaceViscosity float64
	Surfactant       *surface.Surfactant // nil for the problem's
	Clean            bool                // even if the problem has a surfactant
	Group            int                 // which of the problem's, counting from 1; 0 for none
}

// Signals points to each of the material's signals.
func (m *Material) Signals() []*SignalID {
	return []*SignalID{&m.BodyForce[0], &m.BodyForce[1], &m.Torque}
}

// Material returns a drop's.
func (p *Problem) Material(d *Drop) Material {
	if d.Material == 0 {
		return Material{Tension: 1}
	}
	return p.Materials[d.Material-1]
}

// HasSurfactant reports whether any drop may carry some.
func (p *Problem) HasSurfactant() bool {
	return p.Surfactant != nil || slices.ContainsFunc(p.Materials, func(m Material) bool { return m.Surfactant != nil })
}

// HasSurfaceViscosity reports whether any drop may have one.
func (p *Problem) HasSurfaceViscosity() bool {
	return slices.ContainsFunc(p.Materials, func(m Material) bool { return m.SurfaceViscosity > 0 })
}
