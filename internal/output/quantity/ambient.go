package quantity

import (
	"fmt"
	"slices"

	"dropflow/internal/geometry/spatial"
	"dropflow/internal/model"
)

// The attributes that tell the snapshots of a sheared box and of the unbounded plane from others.
const (
	StrainPath   = "/strain"
	GradientPath = "/velocity_gradient"
)

// WithAmbient returns the quantities of [System] as they are in the summary's domain.
func (s *Summary) WithAmbient(system Table) Table {
	drive := slices.IndexFunc(system, func(q Quantity) bool { return q.Path == "/mean_velocity" })
	switch {
	case s.Unbounded:
		return slices.Replace(system, drive, drive+2, // the mean velocity and the pressure gradient
			Quantity{Path: GradientPath, kind: tensor, inState: func(s *model.State) any { return &s.Flow.Gradient }})
	case s.Sheared:
		return slices.Concat(system[:drive], Table{
			{Path: "/shear_rate", inState: func(s *model.State) any { return &s.Flow.Gradient[0][1] }},
			{Path: "/shear_stress", inState: func(s *model.State) any { return &s.Flow.ShearStress }},
			{Path: StrainPath, inState: func(s *model.State) any { return &s.Strain }},
		}, system[drive:], strainPast())
	}
	return system
}

func strainPast() Table {
	table := Table{
		{Path: "/restart/strain_past_count", kind: count, unreported: true, inState: func(s *model.State) any { return &s.StrainPast.Count }},
		{Path: "/restart/strain_order", kind: count, unreported: true, inState: func(s *model.State) any { return &s.StrainPast.Order }},
	}
	for j := range model.MaxOrder {
		table = append(table, Quantity{Path: fmt.Sprint("/restart/strain_past_", j), kind: vector, unreported: true,
			inState: func(s *model.State) any { return &s.StrainPast.Rows[j] }})
	}
	return table
}

// Lattice returns the lattice at the summary's time.
func (s *Summary) Lattice() spatial.Lattice {
	return spatial.Lattice{Box: s.Box, Corner: complex(s.BoxCorner[0], s.BoxCorner[1]), Unbounded: s.Unbounded}.Strained(s.Strain)
}

// addAmbient makes a measured drop's velocities the fluid's own.
func (d *Drop) addAmbient(gradient model.Matrix) {
	carrying := gradient.Apply(d.Centroid)
	d.Velocity, d.centroidVelocity = slices.Clone(d.Velocity), d.centroidVelocity+carrying
	if d.IsParticle() {
		d.Particle.Translation += gradient.Apply(d.Origin)
	}
	for j := range d.Velocity {
		d.Velocity[j] += carrying
	}
}
