package quantity

import (
	"math"
	"slices"

	"dropflow/internal/model"
)

// The paths that are read by themselves.
const (
	GroupPath      = "/drops/group"
	CoveredPath    = "/drops/covered"
	StopReasonPath = "/stop_reason"
)

// System returns the quantities of the system as a whole, in the order of the report's columns.
// Each is an attribute of a snapshot.
func System(domain model.DomainKind) Table {
	return slices.Concat(Table{
		{Path: "/time", inState: func(s *model.State) any { return &s.Time }},
		{Path: "/step", kind: count, inState: func(s *model.State) any { return &s.Step }},
	}, drive(domain), Table{
		{Path: "/relative_viscosity", inState: func(s *model.State) any { return &s.Flow.RelativeViscosity },
			of: func(s *system) any { return finiteOr(s.Flow.RelativeViscosity, 0) }},
		{Path: "/drop_stress", kind: tensor, inState: func(s *model.State) any { return &s.Flow.DropStress }},
		{Path: "/mean_deformation", of: func(s *system) any { return s.mean(deformation, one) }},
		{Path: "/max_deformation", of: func(s *system) any { return s.largest(deformation) }},
		{Path: "/mean_drop_velocity", kind: vector, of: func(s *system) any {
			return complex(s.mean(func(d *Drop) float64 { return real(d.centroidVelocity) }, area),
				s.mean(func(d *Drop) float64 { return imag(d.centroidVelocity) }, area))
		}},
		{Path: "/area_fraction", of: func(s *system) any { return (s.sum(area) + s.overParticles(area)) / s.freeArea }},
		{Path: "/capillary", of: func(s *system) any { return s.problem.Capillary }},
		{Path: "/min_gap", inState: func(s *model.State) any { return &s.Flow.MinGap },
			of: func(s *system) any { return finiteOr(s.Flow.MinGap, slices.Max(s.lattice.Box[:])) }},
		{Path: "/area_drift", of: func(s *system) any { return s.largest(func(d *Drop) float64 { return drift(d.Area, d.InitialArea) }) }},
		{Path: "/mass_drift", of: func(s *system) any { return s.largest(s.massDrift) }},
		{Path: "/drop_count", kind: count, of: func(s *system) any { return s.sum(one) }},
		{Path: "/drop_points", kind: count, of: func(s *system) any { return s.sum(points) }},
		{Path: "/solid_points", kind: count, of: func(s *system) any { return s.total(len(s.Flow.Panels) * model.PanelNodes) }},
		{Path: "/step_size", inState: func(s *model.State) any { return &s.StepSize }},
		{Path: "/velocity_solves", kind: count, inState: func(s *model.State) any { return &s.Counters.VelocitySolves }},
		{Path: "/gmres_iterations", kind: count, inState: func(s *model.State) any { return &s.Counters.GMRESIterations }},
		{Path: "/rejected_steps", kind: count, inState: func(s *model.State) any { return &s.Counters.RejectedSteps }},
		{Path: "/area_correction", IfAbsent: zero, of: func(s *system) any { return s.largest(func(d *Drop) float64 { return d.AreaCorrection }) }},
		{Path: "/min_neck", IfAbsent: zero, of: func(s *system) any { return finiteOr(s.MinNeck, slices.Max(s.lattice.Box[:])) }},
		{Path: "/restart/next_drop_id", kind: count, unreported: true, IfAbsent: zero, inState: func(s *model.State) any { return &s.NextID }},
		{Path: "/restart/aftermath", kind: count, unreported: true, IfAbsent: zero, inState: func(s *model.State) any { return &s.Aftermath }},
		{Path: "/restart/stresses", kind: stresses, unreported: true, IfAbsent: zero, inState: func(s *model.State) any { return &s.Stresses }},
		{Path: "/box", kind: vector, unreported: true, of: func(s *system) any { return s.lattice.Box }},
		{Path: "/box_corner", kind: vector, unreported: true, of: func(s *system) any { return s.lattice.Corner }},
		{Path: "/restart/last_error", unreported: true, inState: func(s *model.State) any { return &s.LastError }},
		{Path: "/restart/mesh_wear", unreported: true, IfAbsent: zero, inState: func(s *model.State) any { return &s.MeshWear }},
		{Path: "/particle_count", kind: count, unreported: true, IfAbsent: zero, of: func(s *system) any { return s.overParticles(one) }},
		{Path: "/particle_points", kind: count, unreported: true, IfAbsent: zero, of: func(s *system) any { return s.overParticles(points) }},
		{Path: "/restart/outline_points", kind: count, unreported: true, IfAbsent: zero, of: func(s *system) any { return s.overParticles(outlinePoints) }},
	})
}

// PerSolid returns the quantities that have a row for each solid and wall. Each is a dataset, and has
// columns in the system's report for each row.
func PerSolid() Table {
	return Table{
		{Path: "/solids/force", kind: vector, inState: func(s *model.State) any { return &s.Flow.Forces }},
		{Path: "/solids/torque", inState: func(s *model.State) any { return &s.Flow.Torques }},
		{Path: "/solids/contact_force", kind: vector, IfAbsent: zero, inState: func(s *model.State) any { return &s.Flow.ContactForces }},
	}
}

// PerDrop returns the quantities that have a row for each drop, in the order of the report's columns.
// Each is a dataset. Some are there only if the problem has a surfactant, or has materials.
func PerDrop(surfactant, materials bool, groups []string) Table {
	var ofSurfactant, ofMaterial Table
	if surfactant {
		ofSurfactant = Table{{Path: "/drops/concentration_range", kind: vector, columns: []string{"concentration_min", "concentration_max"},
			inDrop: func(d *Drop) any { return &d.concentrationRange }}}
	}
	if materials {
		ofMaterial = Table{
			{Path: "/drops/tension", inDrop: func(d *Drop) any { return &d.tension }},
			{Path: "/drops/surface_viscosity", inDrop: func(d *Drop) any { return &d.surfaceViscosity }},
			{Path: GroupPath, kind: group, groups: groups, inDrop: func(d *Drop) any { return &d.Group }},
			{Path: CoveredPath, kind: count, unreported: true, inDrop: func(d *Drop) any { return &d.Covered }},
		}
	}
	return slices.Concat(Table{
		{Path: "/drops/id", kind: count, columns: []string{"drop"}, IfAbsent: rowNumber, inDrop: func(d *Drop) any { return &d.ID }},
		{Path: "/drops/centroid", kind: vector, inDrop: func(d *Drop) any { return &d.Centroid }},
		{Path: "/drops/centroid_velocity", kind: vector, inDrop: func(d *Drop) any { return &d.centroidVelocity }},
		{Path: "/drops/deformation", inDrop: func(d *Drop) any { return &d.Deformation }},
		{Path: "/drops/inclination", inDrop: func(d *Drop) any { return &d.Inclination }},
		{Path: "/drops/area", inDrop: func(d *Drop) any { return &d.Area }},
		{Path: "/drops/perimeter", inDrop: func(d *Drop) any { return &d.Perimeter }},
		{Path: "/drops/surfactant_mass", unreported: !surfactant, inDrop: func(d *Drop) any { return &d.mass }},
	}, ofSurfactant, Table{
		{Path: "/drops/viscosity_ratio", inDrop: func(d *Drop) any { return &d.ViscosityRatio }},
		{Path: "/drops/body_force", kind: vector, unreported: true, inDrop: func(d *Drop) any { return &d.BodyForce }},
		{Path: "/restart/drop_origin", kind: vector, unreported: true, inDrop: func(d *Drop) any { return &d.Origin }},
		{Path: "/restart/drop_spacing", unreported: true, inDrop: func(d *Drop) any { return &d.Spacing }},
		{Path: "/restart/drop_initial_area", unreported: true, inDrop: func(d *Drop) any { return &d.InitialArea }},
		{Path: "/restart/drop_area_correction", unreported: true, IfAbsent: zero, inDrop: func(d *Drop) any { return &d.AreaCorrection }},
		{Path: "/restart/drop_mesh_age", kind: count, unreported: true, IfAbsent: zero, inDrop: func(d *Drop) any { return &d.MeshAge }},
		{Path: "/restart/drop_material", kind: count, unreported: true, IfAbsent: zero, inDrop: func(d *Drop) any { return &d.Material }},
		{Path: "/restart/drop_generation", kind: count, unreported: true, IfAbsent: zero, inDrop: func(d *Drop) any { return &d.Generation }},
		{Path: "/restart/drop_initial_mass", unreported: true, inDrop: func(d *Drop) any { return &d.InitialMass }},
	}, ofMaterial)
}

// PerParticle is like [PerDrop], for the rigid particles.
func PerParticle(groups []string) Table {
	return Table{
		{Path: "/particles/centroid", kind: vector, inDrop: func(d *Drop) any { return &d.Origin }},
		{Path: "/particles/velocity", kind: vector, inDrop: func(d *Drop) any { return &d.Particle.Translation }},
		{Path: "/particles/angle", inDrop: func(d *Drop) any { return &d.Particle.Angle }},
		{Path: "/particles/spin", inDrop: func(d *Drop) any { return &d.Particle.Spin }},
		{Path: "/particles/area", inDrop: func(d *Drop) any { return &d.Area }},
		{Path: "/particles/perimeter", inDrop: func(d *Drop) any { return &d.Perimeter }},
		{Path: "/particles/body_force", kind: vector, inDrop: func(d *Drop) any { return &d.BodyForce }},
		{Path: "/particles/torque", inDrop: func(d *Drop) any { return &d.Particle.Torque }},
		{Path: "/particles/group", kind: group, groups: groups, inDrop: func(d *Drop) any { return &d.Group }},
		{Path: "/restart/particle_first", unreported: true, inDrop: func(d *Drop) any { return &d.Particle.First }},
		{Path: "/restart/particle_initial_area", unreported: true, inDrop: func(d *Drop) any { return &d.InitialArea }},
		{Path: "/restart/particle_spacing", unreported: true, inDrop: func(d *Drop) any { return &d.Spacing }},
		{Path: "/restart/particle_mesh_age", kind: count, unreported: true, inDrop: func(d *Drop) any { return &d.MeshAge }},
		{Path: "/restart/particle_material", kind: count, unreported: true, inDrop: func(d *Drop) any { return &d.Material }},
		{Path: "/restart/particle_order", kind: count, unreported: true, inDrop: func(d *Drop) any { return &d.Order }},
	}
}

// Counts returns a column that no dataset holds, such as the bodies' numbers of points.
func Counts(column string, rows int, of func(row int) int) Quantity {
	q := Quantity{Path: column, kind: count}
	for row := range rows {
		q.Numbers = append(q.Numbers, float64(of(row)))
	}
	return q
}

// These are what a quantity reads as from a snapshot that lacks it.
func zero(int) float64          { return 0 }
func rowNumber(row int) float64 { return float64(row) }

func one(*Drop) float64             { return 1 }
func points(d *Drop) float64        { return float64(len(d.Points)) }
func outlinePoints(d *Drop) float64 { return float64(len(d.Particle.Outline)) }
func area(d *Drop) float64          { return d.Area }
func deformation(d *Drop) float64   { return d.Deformation }

func drift(now, initial float64) float64 {
	if initial == 0 {
		return 0
	}
	return math.Abs((now - initial) / initial)
}

// massDrift is relative to the mass that a drop should have, unless exchange has left it next to none.
func (s *system) massDrift(d *Drop) float64 {
	if surfactant := s.problem.SurfactantOn(&d.Drop); surfactant != nil && surfactant.ExchangeRate > 0 {
		return (d.mass - d.InitialMass) / (d.Perimeter * surfactant.Level(d.InitialMass/d.Perimeter))
	}
	return drift(d.mass, d.InitialMass)
}

func finiteOr(value, otherwise float64) float64 {
	if math.Abs(value) <= math.MaxFloat64 {
		return value
	}
	return otherwise
}
