// Package report turns a run, a sweep or a snapshot into rows of named numbers.
// docs/analysis.md defines the columns, and the Python package gives the same ones.
package report

import (
	"strconv"

	"dropflow/internal/output/snapshotfile"
)

// A Cell holds a float64 for a quantity, an int for a count or a number, or a string.
type Cell struct {
	Name  string
	Value any
}

// Row is one line of a report.
type Row []Cell

// Get returns the value in a column, or nil if the row has none.
func (r Row) Get(name string) any {
	for _, cell := range r {
		if cell.Name == name {
			return cell.Value
		}
	}
	return nil
}

// Names returns the row's columns.
func (r Row) Names() []string {
	names := make([]string, len(r))
	for i, cell := range r {
		names[i] = cell.Name
	}
	return names
}

func (r Row) withVector(name string, v [2]float64) Row {
	return append(r, Cell{name + "_x", v[0]}, Cell{name + "_y", v[1]})
}

func systemRow(s *snapshotfile.Summary) Row {
	r := Row{{"time", s.Time}, {"step", s.Step}}
	if s.Channel {
		r = append(r, Row{{"flow_rate", s.FlowRate}, {"pressure_gradient", s.PressureGradient[0]}}...)
	} else {
		r = r.withVector("mean_velocity", s.MeanVelocity).withVector("pressure_gradient", s.PressureGradient)
	}
	r = append(r, Row{
		{"relative_viscosity", s.RelativeViscosity},
		{"drop_stress_xx", s.DropStress[0][0]}, {"drop_stress_xy", s.DropStress[0][1]},
		{"drop_stress_yx", s.DropStress[1][0]}, {"drop_stress_yy", s.DropStress[1][1]},
		{"mean_deformation", s.MeanDeformation}, {"max_deformation", s.MaxDeformation},
	}...).withVector("mean_drop_velocity", s.MeanDropVelocity)
	r = append(r, Row{
		{"area_fraction", s.AreaFraction}, {"capillary", s.Capillary}, {"min_gap", s.MinGap},
		{"area_drift", s.AreaDrift}, {"mass_drift", s.MassDrift},
		{"drop_count", s.DropCount}, {"drop_points", s.DropPoints}, {"solid_points", s.SolidPoints}, {"step_size", s.StepSize},
		{"velocity_solves", s.VelocitySolves}, {"gmres_iterations", s.GMRESIterations}, {"rejected_steps", s.RejectedSteps},
	}...)
	for k, force := range s.Forces {
		number := strconv.Itoa(k)
		r = append(r.withVector("force_"+number, force), Cell{"torque_" + number, s.Torques[k]})
	}
	return append(r, Cell{"stop_reason", s.StopReason})
}

func dropRow(s *snapshotfile.Summary, k int, d *snapshotfile.Drop) Row {
	r := Row{{"time", s.Time}, {"step", s.Step}, {"drop", k}}.withVector("centroid", d.Centroid).withVector("centroid_velocity", d.CentroidVelocity)
	r = append(r, Row{{"deformation", d.Deformation}, {"inclination", d.Inclination}, {"area", d.Area}, {"perimeter", d.Perimeter}}...)
	if s.Surfactant {
		r = append(r, Row{
			{"surfactant_mass", d.SurfactantMass},
			{"concentration_min", d.ConcentrationRange[0]}, {"concentration_max", d.ConcentrationRange[1]},
		}...)
	}
	return append(r, Row{{"viscosity_ratio", d.ViscosityRatio}, {"points", d.Points}}...)
}
