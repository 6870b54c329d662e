package measure

import (
	"cmp"
	"fmt"
	"math"

	"dropflow/internal/model"
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/output/quantity"
	"dropflow/internal/output/snapshotfile"
)

// A Kind is what a part of the plane is made of.
type Kind uint8

// The kinds.
const (
	Bulk Kind = iota
	Drop
	Particle
	Solid
)

func (k Kind) String() string { return [...]string{"bulk", "drop", "particle", "solid"}[k] }

// KindsIn returns the kinds of body by which the flow of a snapshot is labelled. Particles count only if it has some.
func KindsIn(f *snapshotfile.File) []Kind {
	if f.ParticleCount == 0 {
		return []Kind{Drop, Solid}
	}
	return []Kind{Drop, Solid, Particle}
}

// An ID names a body in every snapshot that has it. Each kind is numbered by itself.
type ID struct {
	Kind   Kind
	Number int
}

// IDOf returns the ID of one of the solver's bodies.
func IDOf(b model.Body) ID {
	if number, is := b.Particle(); is {
		return ID{Particle, number}
	}
	if number, is := b.Solid(); is {
		return ID{Solid, number}
	}
	number, _ := b.Drop()
	return ID{Drop, number}
}

func (id ID) String() string { return fmt.Sprint(id.Kind, " ", id.Number) }

// NumberAmong returns the body's number if it is of the given kind, and otherwise −1.
func (id ID) NumberAmong(kind Kind) int {
	if id.Kind != kind {
		return -1
	}
	return id.Number
}

// A Sample is the flow at a point. In a solid the velocity is the solid's own.
type Sample struct {
	Velocity            complex128
	Pressure, Vorticity float64
	Inside              ID // the zero value stands for the bulk
}

// Defined returns the sample with NaN for what has no meaning where it lies.
func (s Sample) Defined() Sample {
	switch s.Inside.Kind {
	case Particle:
		s.Pressure = math.NaN()
	case Solid:
		s.Pressure, s.Vorticity = math.NaN(), math.NaN()
	}
	return s
}

// A Flow solves a snapshot again, and samples it at any points. All is NaN in solids, and the pressure is in particles.
type Flow func(path string, points []complex128) ([]Sample, error)

// A Body is a drop or a particle at one time.
type Body struct {
	ID
	Group              int // counting from 1; 0 for none
	Centroid, Velocity complex128
	Area               float64
	Deformation        float64      // NaN for a particle
	Outline            []complex128 // nil unless it was asked for
}

// Radius returns that of the circle of the same area.
func (b *Body) Radius() float64 { return math.Sqrt(b.Area / math.Pi) }

// ReadBodies returns the drops in the order of their numbers, and then the particles.
func ReadBodies(f *snapshotfile.File) (all []Body, err error) {
	drops, err1 := f.Drops()
	particles, err2 := f.Particles()
	if err := cmp.Or(err1, err2); err != nil {
		return nil, err
	}
	add := func(kind Kind, table quantity.Table, folder string, numbers, velocities []float64) {
		centroids, areas := buffer.Complexes(table.Numbers(folder+"centroid")), table.Numbers(folder+"area")
		groups, deformations := table.Numbers(folder+"group"), table.Numbers(folder+"deformation")
		for k, velocity := range buffer.Complexes(velocities) {
			b := Body{ID: ID{kind, int(numbers[k])}, Centroid: centroids[k], Velocity: velocity, Area: areas[k], Deformation: math.NaN()}
			if groups != nil {
				b.Group = int(groups[k]) + 1
			}
			if deformations != nil {
				b.Deformation = deformations[k]
			}
			all = append(all, b)
		}
	}
	add(Drop, drops, "/drops/", drops.Numbers("/drops/id"), drops.Numbers("/drops/centroid_velocity"))
	add(Particle, particles, "/particles/", particles.Numbers("particle"), particles.Numbers("/particles/velocity"))
	return all, nil
}

// ReadOutlined is like [ReadBodies], with the outlines.
func ReadOutlined(f *snapshotfile.File) ([]Body, error) {
	all, err1 := ReadBodies(f)
	drops, err2 := snapshotfile.AtPoints[complex128](f, snapshotfile.PositionPath)
	particles, err3 := snapshotfile.ParticlePositions[complex128](f)
	if err := cmp.Or(err1, err2, err3); err != nil {
		return nil, err
	}
	for k, outline := range append(drops, particles...) {
		all[k].Outline = outline
	}
	return all, nil
}
