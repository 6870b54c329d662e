package snapshot

import (
	"cmp"

	"dropflow/internal/output/snapshotfile"
)

// Particle is a free rigid particle.
type Particle struct {
	// Centroid is never wrapped into the box, and Velocity is that of the centroid.
	Centroid, Velocity [2]float64
	// Angle is what it has turned anticlockwise since t = 0, not reduced by 2π, and Spin is the rate of that.
	Angle, Spin     float64
	Area, Perimeter float64
	// BodyForce and Torque are those applied at the snapshot's time.
	BodyForce [2]float64
	Torque    float64
	// Position is its boundary, as for an [Interface].
	Position [][2]float64
}

// Particles returns the rigid particles, in the order of their numbers.
func (f *File) Particles() (particles []Particle, err error) {
	table, err1 := f.stored.Particles()
	positions, err2 := snapshotfile.ParticlePositions[[2]float64](f.stored)
	if err = cmp.Or(err1, err2); err != nil {
		return nil, err
	}
	for k, position := range positions {
		particles = append(particles, Particle{Position: position})
		table.Fill(&particles[k], k)
	}
	return particles, nil
}
