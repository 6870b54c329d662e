package snapshotfile

// The datasets that are both written and read.
const (
	dropOffsetsPath        = "/drops/offsets"
	positionPath           = "/drops/position"
	velocityPath           = "/drops/velocity"
	concentrationPath      = "/drops/concentration"
	curvaturePath          = "/drops/curvature"
	areaPath               = "/drops/area"
	massPath               = "/drops/surfactant_mass"
	deformationPath        = "/drops/deformation"
	centroidPath           = "/drops/centroid"
	centroidVelocityPath   = "/drops/centroid_velocity"
	concentrationRangePath = "/drops/concentration_range"
	bodyForcePath          = "/drops/body_force"
	viscosityRatioPath     = "/drops/viscosity_ratio"
	perimeterPath          = "/drops/perimeter"
	inclinationPath        = "/drops/inclination"

	solidOffsetsPath  = "/solids/offsets"
	solidPositionPath = "/solids/position"
	forcePath         = "/solids/force"
	torquePath        = "/solids/torque"

	jobPath          = "/restart/job"
	originPath       = "/restart/drop_origin"
	pointsPath       = "/restart/drop_points"
	spacingPath      = "/restart/drop_spacing"
	initialAreaPath  = "/restart/drop_initial_area"
	initialMassPath  = "/restart/drop_initial_mass"
	shapeOffsetsPath = "/restart/solid_offsets"
	shapePointsPath  = "/restart/solid_points"
	solidTablePath   = "/restart/solid_parameters"
	lastErrorPath    = "/restart/last_error"
)
