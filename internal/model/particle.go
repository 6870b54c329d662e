package model

import (
	"math"
	"math/cmplx"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/ranks"
)

// RigidRatio is a particle's λ. Since λ ± 1 round to λ, its row of the integral equation is that of λ = ∞ to the last bit.
const RigidRatio = 0x1p60

// Particle is what a [Drop] that is a free rigid particle has besides. The drop's Origin is its centroid, and its
// Points and Velocity follow from these (method.md, "Rigid particles").
type Particle struct {
	// Outline is its shape at t = 0, about the centroid. It never changes, and every mesh is cut from it.
	Outline []complex128
	// Unturned is the present mesh on the outline, and First the part of the perimeter that lies before its first point.
	Unturned []complex128
	First    float64
	// Round says that it is a disc. A disc's points do not turn with it, so that they stay at the gaps that they resolve.
	Round bool

	Angle, Spin float64    // turned since t = 0, anticlockwise, and its rate
	Translation complex128 // the velocity of the centroid, less any ambient flow's there
	Torque      float64    // applied
	// Density is the solver's unknown at the points, which the mesh must resolve. It is nil until solved for on this mesh.
	Density []complex128
}

// NewParticle returns the particle of the given number and shape, with no force on it.
func NewParticle(w *curve.Workspace, number int, shape curve.Curve) Drop {
	// The centroid is the integral of a cubic in the points, which four times as many samples give exactly.
	fine := curve.Curve{Points: w.Resample(shape.Points, 4*len(shape.Points))}
	measures := w.Frame(fine).Measure(fine)
	outline, round := curve.Shifted(shape.Points, -measures.Centroid), true
	for _, z := range fine.Points {
		round = round && math.Abs(curve.Abs(z-measures.Centroid)/measures.Radius()-1) < 1e-13
	}
	d := Drop{ID: ParticleID(number), ViscosityRatio: RigidRatio, Particle: Particle{Outline: outline, Unturned: outline, Round: round}}
	d.Place(shape.Origin+measures.Centroid, 0)
	return d
}

// RestoreParticle completes a particle of which only the ID, the Origin and the Particle have been set.
func (d *Drop) RestoreParticle() {
	d.ViscosityRatio = RigidRatio
	d.Place(d.Origin, d.Particle.Angle)
}

// Restarted returns a particle, with the forces on it, as the start of another run: its angle counts from where it now lies.
func (d *Drop) Restarted() Drop {
	outline := d.Particle.Turned(d.Particle.Outline)
	fresh := Drop{ID: d.ID, BodyForce: d.BodyForce, Material: d.Material, Curve: curve.Curve{Origin: d.Origin},
		Particle: Particle{Outline: outline, Unturned: outline, Round: d.Particle.Round, Torque: d.Particle.Torque}}
	fresh.RestoreParticle()
	return fresh
}

// Place puts a particle's centroid at a point, turned by an angle from its outline. It keeps its motion.
func (d *Drop) Place(centroid complex128, angle float64) {
	d.Origin, d.Particle.Angle = centroid, angle
	d.Points = d.Particle.Turned(d.Particle.Unturned)
	d.SetMotion(d.Particle.Translation, d.Particle.Spin)
}

// Turned returns points of the outline as they lie at the present angle.
func (p *Particle) Turned(points []complex128) []complex128 {
	if p.Round {
		return points
	}
	turned, turn := make([]complex128, len(points)), cmplx.Rect(1, p.Angle)
	for j, z := range points {
		turned[j] = turn * z
	}
	return turned
}

// SetMotion gives a particle's centroid a velocity, and the particle a spin.
func (d *Drop) SetMotion(translation complex128, spin float64) {
	d.Particle.Translation, d.Particle.Spin = translation, spin
	d.Velocity = make([]complex128, len(d.Points))
	for j, arm := range d.Points {
		d.Velocity[j] = translation + complex(0, spin)*arm
	}
}

func (p *Particle) code(c *ranks.Codec) {
	if c.Complexes(&p.Outline); len(p.Outline) == 0 { // a drop has none of the rest
		return
	}
	round := 0
	if p.Round {
		round = 1
	}
	ranks.Whole(c, &round)
	p.Round = round == 1
	c.Float(&p.First, &p.Angle, &p.Spin, &p.Torque)
	c.Complex(&p.Translation)
	c.Complexes(&p.Unturned)
	c.Complexes(&p.Density)
}
