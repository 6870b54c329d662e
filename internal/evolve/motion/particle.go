package motion

import (
	"dropflow/internal/evolve/integrator"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/numerics/buffer"
)

// A particle is stepped by its pose: two numbers, of which the first is its centroid and the second, which is real, its angle.
type particle struct{}

// centroid is a particle's Origin.
func (particle) centroid(*curve.Workspace, *model.Drop) complex128 { return 0 }

// stiffness is 0, since a particle has no waves.
func (particle) stiffness(*curve.Workspace, Body) float64 { return 0 }

func (particle) unsteadiness(_ *curve.Workspace, b Body, _ complex128) float64 {
	if b.Particle.Round {
		return 0 // a disc's spin would otherwise show through the error in its normals
	}
	return curve.Largest(curve.Complex(b.Frame.NormalPart(curve.Shifted(b.Velocity, -b.Particle.Translation))))
}

// poseRate returns the rate of a solved particle's pose.
func poseRate(d *model.Drop) []complex128 {
	return []complex128{d.Particle.Translation, complex(d.Particle.Spin, 0)}
}

// posed returns a particle whose pose has changed as given.
func posed(d model.Drop, change []complex128) model.Drop {
	d.Place(d.Origin+change[0], d.Particle.Angle+real(change[1]))
	return d
}

// displacements returns how far a small change of pose moves the material at each of a particle's points, and the size of that for
// its frame f and its radius. Motion along the surface counts too, or a disc's angle would have no say in the step.
func displacements(d *model.Drop, f curve.Frame, radius float64, change []complex128) ([]complex128, integrator.Size) {
	moves := make([]complex128, len(d.Points))
	for j, arm := range d.Points {
		moves[j] = change[0] + complex(0, real(change[1]))*arm
	}
	return moves, rms(f, radius, func(j int) float64 { return curve.Abs(moves[j]) })
}

// stagedParticle takes a pose through the stages of a step.
type stagedParticle struct{ Body }

func (particle) stages(_ *curve.Workspace, b Body) stagedKind { return stagedParticle{b} }

func (stagedParticle) rates(_ *curve.Workspace, solved *model.Drop, carrying complex128) (explicit, stiff []float64) {
	rate := poseRate(solved)
	rate[0] += carrying
	return buffer.Floats(rate), nil
}

func (p stagedParticle) stage(w *curve.Workspace, change []float64, _ float64) model.Drop {
	return p.finish(w, change)
}

func (p stagedParticle) finish(_ *curve.Workspace, change []float64) model.Drop {
	return posed(*p.Drop, buffer.Complexes(change))
}

func (p stagedParticle) norm(estimate []float64) integrator.Size {
	_, size := displacements(p.Drop, p.Frame, p.Measures().Radius(), buffer.Complexes(estimate))
	return size
}
