package quantity

import (
	"math"
	"slices"

	"dropflow/internal/model"
)

// System returns the quantities of the system as a whole, in the order of the report's columns.
// Each is an attribute of a snapshot.
func System(channel bool) Table {
	drive := Table{
		{Path: "/mean_velocity", kind: vector, inState: func(s *model.State) any { return &s.Flow.MeanVelocity }},
		{Path: "/pressure_gradient", kind: vector, inState: func(s *model.State) any { return &s.Flow.PressureGradient }},
	}
	if channel {
		drive = Table{
			{Path: FlowRatePath, inState: func(s *model.State) any { return &s.Flow.FlowRate }},
			{Path: "/pressure_gradient", inState: func(s *model.State) any { return &s.Flow.PressureGradient }},
		}
	}
	return slices.Concat(Table{
		{Path: "/time", inState: func(s *model.State) any { return &s.Time }},
		{Path: "/step", kind: count, inState: func(s *model.State) any { return &s.Step }},
	}, drive, Table{
		{Path: "/relative_viscosity", inState: func(s *model.State) any { return &s.Flow.RelativeViscosity },
			of: func(s *system) any { return finiteOr(s.Flow.RelativeViscosity, 0) }},
		{Path: "/drop_stress", kind: tensor, inState: func(s *model.State) any { return &s.Flow.DropStress }},
		{Path: "/mean_deformation", of: func(s *system) any { return s.mean(deformation, one) }},
		{Path: "/max_deformation", of: func(s *system) any { return s.largest(deformation) }},
		{Path: "/mean_drop_velocity", kind: vector, of: func(s *system) any {
			return complex(s.mean(func(d *Drop) float64 { return real(d.centroidVelocity) }, area),
				s.mean(func(d *Drop) float64 { return imag(d.centroidVelocity) }, area))
		}},
		{Path: "/area_fraction", of: func(s *system) any { return (s.sum(area) + s.ofParticles(area)) / s.freeArea }},
		{Path: "/capillary", of: func(s *system) any { return s.problem.Capillary }},
		{Path: "/min_gap", inState: func(s *model.State) any { return &s.Flow.MinGap },
			of: func(s *system) any { return finiteOr(s.Flow.MinGap, slices.Max(s.lattice.Box[:])) }},
		{Path: "/area_drift", of: func(s *system) any { return s.largest(func(d *Drop) float64 { return drift(d.Area, d.InitialArea) }) }},
		{Path: "/mass_drift", of: func(s *system) any { return s.largest(s.massDrift) }},
		{Path: "/drop_count", kind: count, of: func(s *system) any { return s.sum(one) }},
		{Path: "/drop_points", kind: count, of: func(s *system) any { return s.sum(func(d *Drop) float64 { return float64(len(d.Points)) }) }},
		{Path: "/solid_points", kind: count, of: func(s *system) any { return s.total(len(s.Flow.Panels) * model.PanelNodes) }},
		{Path: "/step_size", inState: func(s *model.State) any { return &s.StepSize }},
		{Path: "/velocity_solves", kind: count, inState: func(s *model.State) any { return &s.Counters.VelocitySolves }},
		{Path: "/gmres_iterations", kind: count, inState: func(s *model.State) any { return &s.Counters.GMRESIterations }},
		{Path: "/rejected_steps", kind: count, inState: func(s *model.State) any { return &s.Counters.RejectedSteps }},
		{Path: "/area_correction", IfAbsent: Zero, of: func(s *system) any { return s.largest(func(d *Drop) float64 { return d.AreaCorrection }) }},
		{Path: "/min_neck", IfAbsent: Zero, of: func(s *system) any { return finiteOr(s.MinNeck, slices.Max(s.lattice.Box[:])) }},
		{Path: "/restart/next_drop_id", kind: count, unreported: true, IfAbsent: Zero, inState: func(s *model.State) any { return &s.NextID }},
		{Path: "/box", kind: vector, unreported: true, of: func(s *system) any { return s.lattice.Box }},
		{Path: "/box_corner", kind: vector, unreported: true, of: func(s *system) any { return s.lattice.Corner }},
		{Path: "/restart/last_error", unreported: true, inState: func(s *model.State) any { return &s.LastError }},
		{Path: "/restart/mesh_wear", unreported: true, IfAbsent: Zero, inState: func(s *model.State) any { return &s.MeshWear }},
	}, particleCounts())
}

// A Difference is a column that no snapshot stores: one component of a quantity of [System], less another.
type Difference struct {
	Column, Path string
	Components   [2]int
}

// Differences returns the columns that follow those of [System] in the report.
func Differences() []Difference {
	return []Difference{{"normal_stress_difference", "/drop_stress", [2]int{0, 3}}}
}

// FlowRatePath is the attribute that tells a channel's snapshot from a box's.
const FlowRatePath = "/flow_rate"

// PerSolid returns the quantities that have a row for each solid and wall. Each is a dataset, and has
// columns in the system's report for each row.
func PerSolid() Table {
	return Table{
		{Path: "/solids/force", kind: vector, inState: func(s *model.State) any { return &s.Flow.Forces }},
		{Path: "/solids/torque", inState: func(s *model.State) any { return &s.Flow.Torques }},
		{Path: "/solids/contact_force", kind: vector, IfAbsent: Zero, inState: func(s *model.State) any { return &s.Flow.ContactForces }},
	}
}

// PerDrop returns the quantities that have a row for each drop, in the order of the report's columns.
// Each is a dataset.
func PerDrop(surfactant bool) Table {
	var covered Table
	if surfactant {
		covered = Table{{Path: "/drops/concentration_range", kind: vector, columns: []string{"concentration_min", "concentration_max"},
			ofDrop: func(d *Drop) any {
				if d.Concentration == nil {
					return complex(0, 0)
				}
				return complex(slices.Min(d.Concentration), slices.Max(d.Concentration))
			}}}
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
	}, covered, Table{
		{Path: "/drops/viscosity_ratio", inDrop: func(d *Drop) any { return &d.ViscosityRatio }},
		{Path: "/drops/body_force", kind: vector, unreported: true, inDrop: func(d *Drop) any { return &d.BodyForce }},
		{Path: "/restart/drop_origin", kind: vector, unreported: true, inDrop: func(d *Drop) any { return &d.Origin }},
		{Path: "/restart/drop_spacing", unreported: true, inDrop: func(d *Drop) any { return &d.Spacing }},
		{Path: "/restart/drop_initial_area", unreported: true, inDrop: func(d *Drop) any { return &d.InitialArea }},
		{Path: "/restart/drop_area_correction", unreported: true, IfAbsent: Zero, inDrop: func(d *Drop) any { return &d.AreaCorrection }},
		{Path: "/restart/drop_mesh_age", kind: count, unreported: true, IfAbsent: Zero, inDrop: func(d *Drop) any { return &d.MeshAge }},
		{Path: "/restart/drop_material", kind: count, unreported: true, IfAbsent: Zero, inDrop: func(d *Drop) any { return &d.Material }},
		{Path: "/restart/drop_generation", kind: count, unreported: true, IfAbsent: Zero, inDrop: func(d *Drop) any { return &d.Generation }},
		{Path: "/restart/drop_initial_mass", unreported: true, inDrop: func(d *Drop) any { return &d.InitialMass }},
	})
}

// PointCounts returns each drop's number of points, which a snapshot holds only as its offsets.
func PointCounts(offsets []int) Quantity {
	q := Quantity{Path: "points", kind: count}
	for k, end := range offsets[1:] {
		q.Numbers = append(q.Numbers, float64(end-offsets[k]))
	}
	return q
}

// Zero is the IfAbsent of a quantity that reads as 0 from older snapshots.
func Zero(int) float64 { return 0 }

func rowNumber(row int) float64 { return float64(row) }

func one(*Drop) float64           { return 1 }
func area(d *Drop) float64        { return d.Area }
func deformation(d *Drop) float64 { return d.Deformation }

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
