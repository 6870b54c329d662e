package snapshotfile

// The datasets with a row for each point of each drop, which [AtPoints] reads.
const (
	PositionPath      = "/drops/position"
	VelocityPath      = "/drops/velocity"
	CurvaturePath     = "/drops/curvature"
	ConcentrationPath = "/drops/concentration"
	pointsPath        = "/restart/drop_points"
)

// The rest that is both written and read, apart from the quantities.
const (
	stopReasonPath    = "/stop_reason"
	groupsPath        = "/groups"
	dropOffsetsPath   = "/drops/offsets"
	solidOffsetsPath  = "/solids/offsets"
	solidPositionPath = "/solids/position"

	jobPath          = "/restart/job"
	elasticityPath   = "/restart/elasticity"
	shapeOffsetsPath = "/restart/solid_offsets"
	shapePointsPath  = "/restart/solid_points"
	solidTablePath   = "/restart/solid_parameters"
)
