package snapshotfile

// The datasets with a row for each point of each drop, which [AtPoints] reads.
const (
	PositionPath      = "/drops/position"
	VelocityPath      = "/drops/velocity"
	CurvaturePath     = "/drops/curvature"
	ConcentrationPath = "/drops/concentration"
	pointsPath        = "/restart/drop_points"
)

// What the report's columns depend on, apart from the quantities.
const (
	StopReasonPath  = "/stop_reason"
	DropOffsetsPath = "/drops/offsets"
	ElasticityPath  = "/restart/elasticity"
)

// The rest that is both written and read, apart from the quantities.
const (
	groupsPath        = "/groups"
	solidOffsetsPath  = "/solids/offsets"
	solidPositionPath = "/solids/position"

	jobPath          = "/restart/job"
	shapeOffsetsPath = "/restart/solid_offsets"
	shapePointsPath  = "/restart/solid_points"
	solidTablePath   = "/restart/solid_parameters"
)
