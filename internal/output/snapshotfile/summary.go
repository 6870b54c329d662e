package snapshotfile

import "dropflow/internal/output/hdf5"

// Summary converts to io/snapshot's, which describes the fields.
type Summary struct {
	Time       float64
	Step       int
	StepSize   float64
	StopReason string

	Box, BoxCorner [2]float64
	Channel        bool
	Surfactant     bool
	Capillary      float64

	MeanVelocity      [2]float64
	FlowRate          float64
	PressureGradient  [2]float64
	RelativeViscosity float64
	DropStress        [2][2]float64
	MinGap            float64
	Forces            [][2]float64
	Torques           []float64

	DropCount, DropPoints, SolidPoints int
	AreaFraction                       float64
	MeanDropVelocity                   [2]float64
	MeanDeformation, MaxDeformation    float64
	AreaDrift, MassDrift               float64

	VelocitySolves, GMRESIterations, RejectedSteps int
}

// Attributes that are not always there.
const (
	stopReasonPath = "/stop_reason"
	flowRatePath   = "/flow_rate"
	elasticityPath = "/restart/elasticity"
)

// attributes ties the fields to the file, for reading and for writing. Channel must be set.
func (s *Summary) attributes() []hdf5.Attribute {
	drive := bind(attributes{{"/mean_velocity", &s.MeanVelocity}, {"/pressure_gradient", &s.PressureGradient}})
	if s.Channel {
		drive = bind(attributes{{flowRatePath, &s.FlowRate}, {"/pressure_gradient", &s.PressureGradient[0]}})
	}
	return append(bind(attributes{
		{"/time", &s.Time},
		{"/step", &s.Step},
		{"/step_size", &s.StepSize},
		{"/box", &s.Box},
		{"/box_corner", &s.BoxCorner},
		{"/capillary", &s.Capillary},
		{"/relative_viscosity", &s.RelativeViscosity},
		{"/drop_stress", &s.DropStress},
		{"/min_gap", &s.MinGap},
		{"/drop_count", &s.DropCount},
		{"/drop_points", &s.DropPoints},
		{"/solid_points", &s.SolidPoints},
		{"/area_fraction", &s.AreaFraction},
		{"/mean_drop_velocity", &s.MeanDropVelocity},
		{"/mean_deformation", &s.MeanDeformation},
		{"/max_deformation", &s.MaxDeformation},
		{"/area_drift", &s.AreaDrift},
		{"/mass_drift", &s.MassDrift},
		{"/velocity_solves", &s.VelocitySolves},
		{"/gmres_iterations", &s.GMRESIterations},
		{"/rejected_steps", &s.RejectedSteps},
	}), drive...)
}

// attributes is a table of paths and values.
type attributes []struct {
	path  string
	value any
}

func bind(table attributes) []hdf5.Attribute {
	bound := make([]hdf5.Attribute, len(table))
	for i, row := range table {
		bound[i] = hdf5.Attribute{Path: row.path, Value: row.value}
	}
	return bound
}

func pair(z complex128) [2]float64 { return [2]float64{real(z), imag(z)} }

func point(p [2]float64) complex128 { return complex(p[0], p[1]) }
