package snapshot

import "dropflow/io/internal/hdf5"

// Summary is what a snapshot says of the system as a whole.
type Summary struct {
	Time       float64
	Step       int
	StepSize   float64 // proposed for the next step; 0 before the first
	StopReason string  // empty unless the run ended or was stopped here

	Box, BoxCorner [2]float64 // the periods, and the lower left corner as it is drawn
	Channel        bool       // if so, the last two solids are the bottom and top walls
	Surfactant     bool
	Capillary      float64

	MeanVelocity      [2]float64 // in a box
	FlowRate          float64    // in a channel
	PressureGradient  [2]float64 // in a channel, y is 0
	RelativeViscosity float64
	DropStress        [2][2]float64
	MinGap            float64
	Forces            [][2]float64 // on each solid and wall
	Torques           []float64

	DropCount, DropPoints, SolidPoints int
	AreaFraction                       float64    // of the space that solids and walls leave free
	MeanDropVelocity                   [2]float64 // of the centroids, weighted by area
	MeanDeformation, MaxDeformation    float64
	AreaDrift, MassDrift               float64 // the largest relative change of any drop since t = 0

	VelocitySolves, GMRESIterations, RejectedSteps int // totals since t = 0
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
