// Package bodies reads the drops and the rigid particles of a snapshot alike, each with its lasting number.
package bodies

import (
	"cmp"
	"fmt"
	"math"

	"dropflow/internal/output/quantity"
	"dropflow/internal/output/snapshotfile"
)

// An ID names a body in every snapshot that has it. Drops and particles are each numbered by themselves.
type ID struct {
	Number int
	Rigid  bool
}

func (id ID) String() string {
	if id.Rigid {
		return fmt.Sprint("particle ", id.Number)
	}
	return fmt.Sprint("drop ", id.Number)
}

// A Body is a drop or a particle at one time.
type Body struct {
	ID
	Group              int // counting from 1; 0 for none
	Centroid, Velocity complex128
	Area, Deformation  float64
	Outline            []complex128 // nil unless it was asked for
}

// Radius returns that of the circle of the same area.
func (b *Body) Radius() float64 { return math.Sqrt(b.Area / math.Pi) }

// Read returns the drops in the order of their numbers, and then the particles.
func Read(f *snapshotfile.File) ([]Body, error) {
	drops, err1 := f.Drops()
	particles, err2 := f.Particles()
	if err := cmp.Or(err1, err2); err != nil {
		return nil, err
	}
	all := make([]Body, 0, f.DropCount+f.ParticleCount)
	for k := range f.DropCount {
		r := row{drops, k}
		all = append(all, Body{ID: ID{Number: int(r.number("/drops/id"))}, Group: r.group(quantity.GroupPath),
			Centroid: r.vector("/drops/centroid"), Velocity: r.vector("/drops/centroid_velocity"),
			Area: r.number("/drops/area"), Deformation: r.number("/drops/deformation")})
	}
	for k := range f.ParticleCount {
		r := row{particles, k}
		all = append(all, Body{ID: ID{k, true}, Group: r.group(quantity.ParticleGroupPath),
			Centroid: r.vector("/particles/centroid"), Velocity: r.vector("/particles/velocity"), Area: r.number("/particles/area")})
	}
	return all, nil
}

// ReadOutlined is like [Read], with the outlines.
func ReadOutlined(f *snapshotfile.File) ([]Body, error) {
	all, err1 := Read(f)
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

type row struct {
	table quantity.Table
	index int
}

func (r row) number(path string) float64 { return r.table.Numbers(path)[r.index] }

func (r row) vector(path string) complex128 {
	numbers := r.table.Numbers(path)
	return complex(numbers[2*r.index], numbers[2*r.index+1])
}

func (r row) group(path string) int {
	if r.table.Numbers(path) == nil {
		return 0
	}
	return int(r.number(path)) + 1
}
